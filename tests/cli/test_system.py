import json
import math

import numpy as np
import pytest
from click.testing import CliRunner

import pybsgof as bg
from pybsgof.cli.app import app
from pybsgof.cli.laws import parse_law
from tests.systems.samples import reference_lifetimes

WEIBULL = "weibull(shape=2, scale=1)"


def run(*arguments):
    return CliRunner().invoke(app, ["system", *map(str, arguments)])


def answer(*arguments):
    """The JSON of a command whose text form works too."""
    text, result = run(*arguments), run(*arguments, "--json")
    assert (text.exit_code, result.exit_code) == (0, 0), text.output
    assert text.stdout.strip()
    return json.loads(result.stdout)


@pytest.fixture
def lives(tmp_path):
    path = tmp_path / "lives (lot 2).csv"
    np.savetxt(path, reference_lifetimes(2), header="time", comments="")
    return path


@pytest.mark.parametrize(
    ("text", "law"),
    [
        (WEIBULL, bg.Weibull(2)),
        (" BS(0.5, beta=1e3) ", bg.BirnbaumSaunders(0.5, 1000)),
        ("exponential", bg.Exponential()),
        ("gev_min(shape=-0.5)", bg.GEVMin(shape=-0.5)),
        ("BirnbaumSaundersT(alpha=1.0, beta=2.0, df=4.0)", bg.BirnbaumSaundersT(1, 2, 4)),
    ],
)
def test_parse_law(text, law):
    assert parse_law(text) == law


def test_parse_law_reads_scipy_laws_and_the_printed_form_of_a_system():
    system = parse_law("series(parallel(scipy.stats.uniform(0, 2), copies=2), exponential)")
    assert system.sf(1) == pytest.approx(0.75 / math.e)
    assert parse_law(repr(system)).sf(1) == system.sf(1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "Cannot read"),
        ("weibull(2", "Cannot read"),
        ("weibul(2)", "Did you mean 'weibull'"),
        ("weibull", "shape is missing"),
        ("weibull(-1)", "shape must be"),
        ("weibull(shape=1, shape=2)", "twice"),
        ("weibull(1 + 1)", "not a plain number"),
        ("weibull(print(1))", "not a plain number"),
        ("weibull(2).mean()", "not a distribution"),
        ("print(1)", "Unknown family"),
        ("3", "not a distribution"),
        ("scipy.stats.poisson(1)", "Unknown continuous SciPy distribution"),
        ("scipy.stats.gamma()", "wrong parameters"),
        ("scipy.stats.gamma(-1)", "out of range"),
        ("parallel_series(weibull(2), n=3)", "wrong parameters"),
        ("weibull(" + "-" * 1900 + "1)", "Cannot read"),
        ("weibull(2)" + " " * 2000, "limited to"),
    ],
    ids=lambda value: value[:30],
)
def test_parse_law_refuses(text, message):
    with pytest.raises(bg.DataError, match=message):
        parse_law(text)


def test_exact():
    found = answer("exact", WEIBULL, "--n", "1e9", "--l", "1e9", "--at", "1e-4,3e-4")
    assert found["table"][1]["logsf"] == pytest.approx(-69.2767341631)
    assert found["quantiles"][2]["time"] == pytest.approx(1.452232032e-4)
    groups = ["exponential", WEIBULL, "bs(0.5)", "--n", "3,2,1", "--l", "2,5,4", "--at", 0.5]
    found = answer("exact", *groups, "--layout", "series-parallel")
    assert found["table"][0]["sf"] == pytest.approx(0.6030784602)
    assert answer("exact", "exponential", "--layout", "series", "--n", 4)["mean"] == pytest.approx(
        0.25
    )
    assert answer("exact", "parallel(exponential, copies=2)")["mean"] == pytest.approx(1.5)


def test_a_component_fitted_to_data():
    found = answer("exact", "aluminium_31kpsi", "--family", "weibull", "--n", 3, "--l", 20)
    fit = bg.fit(bg.datasets.load("aluminium_31kpsi"), "weibull")
    assert found["mean"] == pytest.approx(bg.systems.parallel_series(fit, n=3, l=20).mean())
    assert "taken as exact" in found["notes"][0]


def test_draw():
    found = answer("draw", WEIBULL, "--n", 20, "--size", 3, "--seed", 1)
    assert found["time"] == list(bg.systems.parallel(bg.Weibull(2), copies=20).rvs(3, rng=1))


def test_limit_and_its_warning():
    options = [WEIBULL, "--layout", "series_parallel", "--n", 100, "--l", 10]
    assert answer("limit", *options)["shape"] == pytest.approx(-0.179094, abs=1e-6)
    far = run("limit", "bs(0.5)", "--n", 1e4, "--l", 100, "--constants", "thesis", "--json")
    assert "Warning: The limit model is far" in far.stderr
    assert json.loads(far.stdout)["distance"] > 0.99


def test_groups_size_domain_and_condition():
    assert answer("groups", "exponential", WEIBULL, "--n", "30,70", "--l", 10)["dominant"] == 1
    assert answer("size", WEIBULL, "--at", 0.5, "--reliability", 0.99, "--l", 4)["n"] == 11
    assert answer("domain", WEIBULL, "--extreme", "min", "--n", 100)["loc"] == pytest.approx(0.1)
    assert answer("condition", WEIBULL, "--n", 100, "--l", 2)["error"] == 0


def test_tail_and_index(lives):
    assert answer("tail", lives, "--k", 40)["statistic"] == pytest.approx(0.24782626)
    assert [row["k"] for row in answer("tail", lives, "--k", "20,40")["path"]] == [20, 40]
    assert "No test at k = 3" in run("tail", lives, "--k", "3,40", "--statistic", "t").stdout
    assert "There are ties" in answer("tail", "aluminium_31kpsi")["notes"][-1]
    assert answer("index", lives, "--k", 40)["estimate"] == pytest.approx(-0.40912635)


def test_gumbel_and_fit(lives):
    assert answer("gumbel", lives, "--n-resamples", 99)["statistic"] == pytest.approx(0.20991881)
    assert answer("fit", lives)["params"]["shape"] == pytest.approx(-0.115166, abs=1e-6)
    mirror = bg.fit(-reference_lifetimes(2), "gev").params["shape"]
    assert answer("fit", lives, "--extreme", "min")["params"]["shape"] == pytest.approx(mirror)


def test_power_runs_the_study():
    options = ("--size", 200, "--k", "10,20", "--replicates", 100, "--seed", 1)
    rows = answer("power", WEIBULL, "--n", 20, "--l", 3, *options)["table"]
    system = bg.systems.parallel_series(bg.Weibull(2), n=20, l=3)
    table = bg.studies.extreme_value_power(system, n=200, k=[10, 20], replicates=100, rng=1)
    assert rows == table.to_dict("records")


def test_the_gumbel_test_takes_workers(lives):
    options = ("--n-resamples", 19, "--seed", 1)
    assert answer("gumbel", lives, *options, "--workers", 1) == answer("gumbel", lives, *options)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["exact", WEIBULL, "--n", 0], "at least 1"),
        (["exact", WEIBULL, "--n", "many"], "--n takes numbers"),
        (["exact", WEIBULL, "--layout", "series", "--l", 2], "--n alone"),
        (["exact", WEIBULL, "--layout", "bridge"], "Unknown layout"),
        (["exact", "weibull(2"], "Cannot read"),
        (["exact", "absent (2).csv"], "absent (2).csv"),
        (["exact", WEIBULL, "--time", 2], "mission time with --at"),
        (["draw", WEIBULL, "--size", 0], "size must be"),
        (["tail", "aluminium_31kpsi", "--k", 500], "k must be"),
        (["tail", "aluminium_31kpsi", "--k", 20, "--extreme", "min"], "must be positive"),
        (["tail", "aluminium_31kpsi", "--check-r"], "single --k"),
    ],
)
def test_bad_input_is_one_message(arguments, message):
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_a_family_beside_a_law_is_refused():
    result = run("exact", WEIBULL, "--family", "gamma")
    assert result.exit_code == 2
    assert "is a distribution already" in result.stderr
