"""On published data sets, where Python is known to be right, --check-r raises no false alarm."""

import json

import pytest
from click.testing import CliRunner

from pybsgof.cli.app import app
from tests.cli.test_field_jobs import JOBS, REGRESSIONS, SOURCES, VARYING_SCATTER

pytestmark = [
    pytest.mark.r,
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore::pybsgof.PybsgofWarning"),
]

FURTHER = {
    "AlloyT7987": [("--family", "weibull3"), ("--family", "lognormal3")],
    "bofors_steel": [("--family", "weibull3"), ("--family", "normal")],
    "LFP1370": [("--family", "limited_weibull")],
    "BleedSystem": [("--family", "weibull", "--by", "Base", "--n-resamples", "19")],
    "DeviceG": [("--family", "weibull", "--mode", "Failure Mode")],
}


def commands(name):
    """The usual analysis, with limits that R can recompute."""
    if name not in REGRESSIONS:
        yield "fit", "--family", "weibull", "--interval", "profile"
        yield from (("fit", *options, "--interval", "wald") for options in FURTHER.get(name, ()))
        return
    right, at = REGRESSIONS[name]
    regress = ("regress", f"~ {right}", "--at", at, "--method", "wald")
    yield *regress, "--family", "weibull"
    if family := VARYING_SCATTER.get(name):
        yield *regress, "--family", family, "--formulas", f"shape=~ {right.split(' + ')[0]}"


@pytest.mark.parametrize("name", JOBS)
def test_r_agrees(name, reference_data):
    file, *reading = SOURCES.get(name, [f"{name}.csv"])
    for command, *options in commands(name):
        words = [command, reference_data / "field/data" / file, *options, *reading]
        result = CliRunner().invoke(app, [*map(str, words), "--check-r", "--json"])
        rows = json.loads(result.stdout or "{}").get("r", [])
        assert result.exit_code == 0, (options, result.stderr, [r for r in rows if not r["passed"]])
        assert any(row["quantity"].endswith("loglik") for row in rows)
