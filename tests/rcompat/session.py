"""Evaluates R code in an environment of its own."""

import warnings

import numpy as np


def r_session(setup=""):
    """Return a function from R code to its value, as a flat array."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Start-up remarks of rpy2.
        from rpy2 import robjects
    # rpy2 sets its converter only in the thread that first imports it, which may be another test's.
    robjects.conversion.set_conversion(robjects.default_converter)
    environment = robjects.r("new.env()")
    run = robjects.r(
        "function(code, env) suppressMessages(suppressWarnings(eval(parse(text = code), env)))"
    )
    run(f"{setup}\nNULL", environment)
    return lambda code: np.array(run(f"as.numeric(unlist({code}))", environment))


def r_vector(values):
    return f"c({', '.join('NA' if np.isnan(v) else repr(float(v)) for v in np.ravel(values))})"
