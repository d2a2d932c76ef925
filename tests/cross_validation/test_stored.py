"""The library against R's stored answers, and the cases against the library's registries."""

import dataclasses
import itertools
import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import pybsgof as bg
from pybsgof.distributions.kernels import KERNELS
from pybsgof.distributions.registry import FAMILIES
from pybsgof.estimation.distances import DISTANCES
from pybsgof.estimation.intervals.table import INTERVALS
from pybsgof.estimation.methods import METHODS, Estimator
from pybsgof.goodness.statistics import statistics_for
from pybsgof.r import installation, recorded
from pybsgof.r.cases import CASES, inputs, linear
from pybsgof.r.checks.linear import SIMULATED
from pybsgof.regression import goodness
from pybsgof.regression.log_bs import adjusted
from pybsgof.samples.declared import DESIGNS
from pybsgof.samples.designs import Design
from pybsgof.systems import layouts, limits, observed
from tests.cross_validation import store

VERSIONS, ANSWERS = store.load()
GROUPS = list(dict.fromkeys(name.split("/")[0] for name in CASES))


@cache
def check(name):
    return CASES[name]()


def answer(name):
    return ANSWERS.get(name) or check(name).recording()


def calls(function):
    """The arguments of each case that calls this R function."""
    return [check(name).arguments for name in store.LIVE if check(name).function == function]


@cache
def designs():
    """One design of each kind of censoring, by the name that R is told."""
    found = (inputs.sample("bs", name).design for name in inputs.DESIGNS)
    return {design._traits.censoring: design for design in found}


def test_the_stored_answers_are_those_of_the_cases():
    assert list(ANSWERS) == store.LIVE, "run python -m tests.cross_validation.store"
    assert len(CASES) >= 200
    assert list(VERSIONS) == ["R", *installation.PACKAGES, *installation.OPTIONAL_PACKAGES]


@pytest.mark.parametrize("group", GROUPS)
def test_python_agrees_with_the_stored_answers(group):
    names = [name for name in CASES if name.split("/")[0] == group]
    tables = {name: check(name).judge(answer(name)) for name in names}
    failed = {name: t[~t["passed"]] for name, t in tables.items() if not t["passed"].all()}
    assert not failed, "\n".join(f"{name}\n{rows.to_string()}" for name, rows in failed.items())
    assert all(len(table) and np.isfinite(table["tolerance"]).all() for table in tables.values())


def test_the_cases_know_every_design():
    tests = calls("check_gof") + calls("check_interval_gof")
    public = [item for item in map(vars(bg).get, bg.samples.__all__) if isinstance(item, type)]
    assert {item for item in public if issubclass(item, Design)} == {Design, *DESIGNS.values()}
    named = {call["design"]["name"] for call in tests}
    assert named | {"rounded"} == {kind.name for kind in DESIGNS.values()}
    inspections = (call["design"].get("inspections") for call in tests if call["n_resamples"])
    kinds = {found["kind"] for found in inspections if found}
    assert kinds == {"planned", "common", "single", "irregular"}


def test_every_family_has_a_law_a_test_and_a_fit_under_each_design():
    assert {call["family"] for call in calls("check_law")} >= set(FAMILIES)
    assert {call["model"]["family"] for call in calls("check_gof")} == set(FAMILIES)
    fits = {(c["model"]["family"], c["design"]["name"]) for c in calls("check_fit")}
    assert fits >= set(itertools.product(FAMILIES, designs()))


def test_every_method_has_a_case_under_each_design_that_it_supports():
    needed = {
        (name, kind)
        for (name, method), (kind, design) in itertools.product(METHODS.items(), designs().items())
        if any(method.applies(Estimator.of(family, "cvm").space, design) for family in FAMILIES)
    }
    assert {name for name, _ in needed} == set(METHODS)
    assert {(c["model"]["method"], c["design"]["name"]) for c in calls("check_fit")} == needed


def test_every_family_has_a_distance_fit():
    models = [call["model"] for call in calls("check_fit")]
    assert {model["family"] for model in models if model["method"] in DISTANCES} == set(FAMILIES)


def test_every_interval_has_a_case_under_each_design():
    """Calibrated limits take R too long, so they are set beside exact ones where those exist."""
    found = {
        (method, call["design"]["name"])
        for call in calls("check_intervals")
        for method in call["methods"].values()
    }
    needed = set(itertools.product(set(INTERVALS) - {"calibrated"}, designs()))
    assert found - {("none", name) for name in designs()} == needed - {("exact", "interval")}
    assert {call["name"] for call in calls("check_exact_limits")} >= {"lognormal", "exponential"}


def test_every_answer_of_the_outside_packages_is_a_case():
    names = {name.removeprefix("outside/") for name in CASES if name.startswith("outside/")}
    assert names == set(recorded.outside_cases())


def test_most_cases_have_an_outside_reference_and_the_manual_says_so():
    outside = []
    for name in CASES:
        rows = check(name).judge(answer(name))
        outside.append(rows["established"].any())
    page = (Path(__file__).parents[2] / "vignettes" / "validation.md").read_text(encoding="utf-8")
    (stated,) = re.findall(r"a reference in (\d+) % of the cases", " ".join(page.split()))
    assert np.mean(outside) >= 0.65
    assert abs(100 * np.mean(outside) - int(stated)) < 1


def test_survreg_witnesses_each_of_its_families_under_each_kind_of_data():
    kinds = ("right", "left", "interval", "right/weights", "right/strata")
    for family, kind in itertools.product(linear.IN_SURVREG, kinds):
        if (family, kind) != ("exponential", "right/strata"):  # It has no scale to stratify.
            assert "survival::survreg" in ANSWERS[f"linear/{family}/{kind}"]["reference"]


@pytest.mark.parametrize("rounded", [False, True])
def test_every_statistic_has_a_simulated_case_under_each_design_that_it_supports(rounded):
    found = {
        (part["name"], call["design"]["name"])
        for call in calls("check_gof") + calls("check_interval_gof")
        if call["n_resamples"] and ("rounding" in call["design"]) == rounded
        for part in call["parts"]
    }
    kinds = designs() | {"hybrid": inputs.field_sample("hybrid_first").design}
    assert found >= {
        (name, kind)
        for kind, design in kinds.items()
        for family in (bg.Weibull, bg.Gumbel)
        for name in statistics_for(family, design)
        if not rounded or kind in inputs.RIGHT_CENSORED
    }


def test_every_regression_kernel_and_method_has_a_case_under_each_design():
    def found(function, value):
        return {(value(call), call["model"]["censoring"]) for call in calls(function)}

    def under_each_design(names):
        return set(itertools.product(names, SIMULATED))

    kernels = set(KERNELS) - {"laplace"}  # It is never smooth, so it has no regression.
    assert found("check_regression", lambda c: c["model"]["kernel"]) == under_each_design(kernels)
    profiles = itertools.product(adjusted.METHODS, (True, False))
    assert found("check_profile", lambda c: (c["method"], c["refit"])) == under_each_design(
        profiles
    )
    intervals = under_each_design(("wald", "adjusted", "bootstrap"))
    assert found("check_regression_intervals", lambda c: c["method"]) == intervals
    assert found("check_diagnostics", lambda c: c["names"]) == under_each_design(
        [goodness.RESIDUAL_STATISTICS]
    )


def test_every_layout_limit_model_and_tail_test_has_a_case():
    exported = {name: getattr(bg.systems, name) for name in bg.systems.__all__}
    built = {name for name, item in exported.items() if item.__module__ == layouts.__name__}
    assert built == {name.split("/")[1] for name in CASES if name.startswith("system/")} - {
        "nested"
    }
    models = {(c["system"]["kind"], c["model"], c["constants"]) for c in calls("check_limit")}
    assert models == set(itertools.product(("series", "parallel"), limits.MODELS, limits.CONSTANTS))
    tests = {(call["name"], call["sign"]) for call in calls("check_tail_test")}
    assert tests == set(itertools.product(set(observed._STATISTICS) - {"auto"}, (1, -1)))
    assert {call["method"] for call in calls("check_tail_index")} == {"moment", "mle"}


def test_a_wrong_value_is_caught_in_any_row():
    """Off by a thousandth, or by twice the tolerance of a simulated value."""
    for name in ("fit/bs/mle/complete", "law/gamma", "regression/t/type2", "gof/bs/type2"):
        right = check(name)
        for quantity, ours in right.expected.items():
            shift = max(1e-3 * abs(ours.value), 2 * ours.tolerance)
            wrong = {quantity: ours._replace(value=ours.value + shift)}
            table = dataclasses.replace(right, expected=wrong).judge(ANSWERS[name])
            assert not table["passed"].any(), (name, quantity)


def test_a_slightly_wrong_density_is_caught(monkeypatch):
    original = bg.Gamma.log_density
    monkeypatch.setattr(bg.Gamma, "log_density", lambda law, x: original(law, x) + 1e-7)
    table = CASES["law/gamma"]().judge(ANSWERS["law/gamma"])
    assert not table.loc[table["quantity"].str.startswith("logpdf"), "passed"].any()
    assert table.loc[table["quantity"].str.startswith("logcdf"), "passed"].all()


def test_a_test_that_forgets_to_refit_is_caught():
    data = inputs.sample("bs", "complete")
    with pytest.warns(bg.CalibrationWarning):
        wrong = bg.gof(data, bg.fit(data).distribution, statistic="ad", n_resamples=3999, rng=1)
    right = check("gof/bs/complete")
    ours = right.expected["pvalue ad"]._replace(value=wrong.pvalue)
    table = dataclasses.replace(right, expected={"pvalue ad": ours}).judge(
        ANSWERS["gof/bs/complete"]
    )
    assert not table["passed"].any()


@pytest.mark.parametrize("value", [0.5, np.nan])
def test_a_value_that_r_does_not_give_fails(value):
    right = check("law/gamma")
    extra = {"median": right.expected["ppf 1"]._replace(value=value)}
    row = dataclasses.replace(right, expected=extra).judge(ANSWERS["law/gamma"]).iloc[0]
    assert (row["passed"], row["reference"]) == (False, "no answer")
