"""Evaluates R code in an environment of its own."""

import os
import warnings

import numpy as np
import pytest


def r_session(setup=""):
    """Return a function from R code to its value, as a flat array."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            from rpy2 import robjects
    except Exception as error:  # Without a usable R, the import raises more than ImportError.
        if os.environ.get("CI"):
            raise
        pytest.skip(f"R is not usable: {error}")
    environment = robjects.r("new.env()")
    run = robjects.r(
        "function(code, env) suppressMessages(suppressWarnings(eval(parse(text = code), env)))"
    )
    run(f"{setup}\nNULL", environment)
    return lambda code: np.array(run(f"as.numeric(unlist({code}))", environment))


def r_vector(values):
    return f"c({', '.join('NA' if np.isnan(v) else repr(float(v)) for v in np.ravel(values))})"
