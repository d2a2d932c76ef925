"""The SciPy and R expressions in the families' docstrings are run as they are written."""

import re
import subprocess

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from tests.distributions.cases import TYPICAL

FRACTIONS = np.array([0.02, 0.4, 0.9])


def expression(distribution, language):
    found = re.search(rf"- {language}: ``(.+)``", type(distribution).__doc__)
    return found and found[1]


def variables(distribution):
    values = distribution.params | {"x": distribution.ppf(FRACTIONS)}
    if formula := re.search(r"^ *z = (.+?) (has|is standard) ", type(distribution).__doc__, re.M):
        code = formula[1].replace(") sinh", ") * sinh")
        values["z"] = eval(code, {"sqrt": np.sqrt, "sinh": np.sinh}, values)
    return values


@pytest.mark.parametrize("distribution", TYPICAL, ids=repr)
def test_the_scipy_equivalent(distribution):
    if code := expression(distribution, "SciPy"):
        theirs = eval(code, {"stats": stats, "np": np}, variables(distribution))
        assert_allclose(theirs, distribution.cdf(distribution.ppf(FRACTIONS)), rtol=1e-9)
    else:
        assert re.search("SciPy.* no equivalent", type(distribution).__doc__)


@pytest.mark.r
def test_the_r_equivalents():
    lines = []
    for distribution in TYPICAL:
        if code := expression(distribution, "R"):
            values = variables(distribution).items()
            given = ", ".join(f"{k} = c({str(np.ravel(v).tolist())[1:-1]})" for k, v in values)
            lines.append(f'cat(format(with(list({given}), {code}), digits = 15), "\\n")')
    run = subprocess.run(["Rscript", "-"], input="\n".join(lines), capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert len(lines) > 30
    assert_allclose(np.loadtxt(run.stdout.splitlines()), [FRACTIONS] * len(lines), rtol=1e-8)
