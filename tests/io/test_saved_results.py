"""JSON results of format 1 keep opening, and new results keep every key that those have.

The files of format_1/ are never rewritten. To add those of new kinds:
python -m tests.io.test_saved_results
"""

import json
import os
import re
import shlex
import tempfile
from functools import cache
from pathlib import Path

import pytest
from click.testing import CliRunner

import pybsgof as bg
from pybsgof.cli.app import app

FOLDER = Path(__file__).parent / "format_1"
FEW = "--n-resamples 99 --seed 1"
PLAN = f"power --family exponential --alternative weibull(3) --statistic ad --replicates 100 {FEW}"
SYSTEM = "weibull(2) --n 20 --l 3"
COMMANDS = {
    "fit": "fit insulating_fluid --family weibull",
    "group_fits": f"fit aluminium --by stress --interval wald {FEW}",
    "mode_fits": "fit aluminium --mode stress --family exponential --interval wald",
    "gof": f"gof insulating_fluid {FEW}",
    "compare": f"compare insulating_fluid --families bs,weibull {FEW}",
    "report": f"report insulating_fluid -o PAGE --families exponential {FEW}",
    "regression": "regress aluminium cycles~log(stress) --at stress=24",
    "power": f"{PLAN} --n 10",
    "sample_size": f"{PLAN} --power 0.5",
    "rank_schemes": f"{PLAN} --scheme 2,0*5",
    "system_life": f"system exact {SYSTEM} --at 1",
    "system_draws": f"system draw {SYSTEM} --size 3 --seed 1",
    "limit_model": f"system limit {SYSTEM}",
    "dominance": "system groups exponential weibull(2) --n 30,70 --l 10",
    "redundancy": "system size weibull(2) --at 0.5 --reliability 0.99",
    "domain_of_attraction": "system domain weibull(2) --n 100",
    "thesis_condition": f"system condition {SYSTEM}",
    "extreme_value_power": f"system power {SYSTEM} --size 100 --replicates 100 --seed 1",
    "extreme_value_test": "system tail aluminium_21kpsi --k 20",
    "extreme_value_path": "system tail aluminium_21kpsi --k 15,20",
    "extreme_value_index": "system index aluminium_21kpsi --k 20",
    "validation_cases": "validate --list --only law/bs_cauchy",
    "validation": "validate --only law/bs_cauchy",
}
CALLS = {
    "curve": lambda: bg.kaplan_meier(bg.Sample([3, 5, 8], [1, 0, 1])),
    "turnbull": lambda: bg.turnbull(bg.Sample.interval([0, 2, 3], [2, 5, None])),
    "sample": lambda: bg.Sample([3, 5, 8], [1, 0, 1], entry=[0, 1, 2]),
    "shape_profile": lambda: model().profile("fraser_reid"),
    "likelihood_ratio_test": lambda: model().profile("fraser_reid").test(0.3),
    "regression_gof": lambda: model().gof(n_resamples=99, rng=1),
    "residual_envelope": lambda: model().envelope(n_resamples=99, rng=1),
    "htest": lambda: bg.r.HTest("A test", "lives", {"A": 0.4}, {"n": 9}, {"alpha": 0.5}, 0.3),
}
KINDS = [*COMMANDS, *CALLS]


@cache
def model():
    return bg.regress("cycles ~ log(stress)", bg.datasets.load("aluminium").iloc[::35])


def written_today(kind):
    if kind in CALLS:
        return CALLS[kind]().to_dict()
    with tempfile.TemporaryDirectory() as folder:
        page = os.path.join(folder, "report.html")
        words = [page if word == "PAGE" else word for word in shlex.split(COMMANDS[kind])]
        run = CliRunner().invoke(app, [*words, "--json"])
    assert run.exit_code == 0, run.output
    return json.loads(run.stdout)


def layout(value, path=""):
    """The path of each key and, where it has a value, the type of that."""
    if isinstance(value, dict):
        return {path}.union(*(layout(item, f"{path}.{key}") for key, item in value.items()))
    if isinstance(value, list):  # Any list may be empty, as one of notes often is.
        items = (layout(item, f"{path}[]") for item in value if not isinstance(item, str))
        return {f"{path}[]"}.union(*items)
    number = type(value) in (int, float) or value in ("inf", "-inf")
    kind = "number" if number else type(value).__name__
    return {path} if value is None else {path, f"{path}: {kind}"}


@pytest.mark.parametrize(
    "kind", [pytest.param(k, marks=[pytest.mark.r] * (k == "validation")) for k in KINDS]
)
def test_a_saved_result_opens_and_a_new_one_has_its_keys(kind):
    saved = bg.read_result(FOLDER / f"{kind}.json")
    today = written_today(kind)
    assert (saved["kind"], saved["format"]) == (today["kind"], today["format"]) == (kind, 1)
    assert layout(saved) - layout(today) == set()


def test_saved_parameters_keep_their_meaning():
    saved = bg.read_result(FOLDER / "fit.json")
    fit = bg.fit(bg.datasets.load("insulating_fluid"), saved["family"])
    assert bg.Weibull(**saved["params"]).ppf(0.1) == pytest.approx(fit.distribution.ppf(0.1))
    assert saved["loglik"] == pytest.approx(fit.loglik)


def test_every_kind_in_the_package_has_a_saved_result():
    pattern = r'^    kind(?:: ClassVar\[str\])? = "(\w+)"$|\brecord\(\s*"(\w+)"'
    sources = (path.read_text("utf-8") for path in Path(bg.__file__).parent.rglob("*.py"))
    found = {a or b for text in sources for a, b in re.findall(pattern, text, re.M)}
    assert {"fit", "compare"} <= found <= set(KINDS)
    assert {path.stem for path in FOLDER.iterdir()} == set(KINDS)


if __name__ == "__main__":
    for KIND in KINDS:
        if not (PATH := FOLDER / f"{KIND}.json").exists():
            PATH.write_text(json.dumps(written_today(KIND)) + "\n")
