import json

import pytest
from click.testing import CliRunner

import pybsgof as bg
from pybsgof.cli.app import app
from pybsgof.r import bridge, installation


def run(*arguments):
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


@pytest.fixture
def wrong_gamma(monkeypatch):
    original = bg.Gamma.log_density
    monkeypatch.setattr(bg.Gamma, "log_density", lambda law, x: original(law, x) + 1e-4)


def test_the_cases_are_listed_without_r():
    result = run("validate", "--list", "--only", "fit/weibull/*le/type2", "--only", "law/gamma")
    assert result.stdout.split() == ["law/gamma", "fit/weibull/mle/type2"]


def test_an_unknown_case_is_one_message():
    result = run("validate", "--only", "nothing")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "No case matches 'nothing'" in result.stderr


@pytest.mark.r
def test_agreement_exits_with_0():
    result = run("validate", "--only", "law/gamma", "--verbose")
    assert result.exit_code == 0
    assert "stats::dgamma, pgamma, qgamma *" in result.stdout
    assert result.stdout.endswith("agree on all 20 values.\n")


@pytest.mark.r
def test_a_disagreement_is_shown_and_exits_with_1(wrong_gamma):
    result = run("validate", "--only", "law/gamma", "--only", "law/weibull")
    assert result.exit_code == 1
    assert "DIFFERS" in result.stdout
    assert "law/gamma" in result.stdout and "law/weibull" not in result.stdout
    result = run("validate", "--only", "law/gamma", "--json")
    content = json.loads(result.stdout)
    assert (result.exit_code, content["passed"]) == (1, False)
    assert content["rows"][0]["difference"] == pytest.approx(1e-4)
    assert "VGAM" in content["versions"]


@pytest.mark.r
@pytest.mark.parametrize(
    "arguments",
    [
        ("fit", "wood_beams"),
        ("fit", "wood_beams", "--fixed", "alpha=0.3,beta=90"),
        ("fit", "wood_beams", "--family", "pareto", "--fixed", "scale=5", "--reliability", "1"),
        ("gof", "pareto_failure_times", "--family", "pareto", "--seed", "1"),
        ("regress", "aluminium", "cycles ~ log(stress)"),
        ("system", "exact", "weibull(shape=2)", "--n", "100", "--l", "10", "--at", "0.7"),
    ],
)
def test_check_r_shows_both(arguments):
    result = run(*arguments, "--check-r")
    assert result.exit_code == 0, result.output
    assert result.stdout.startswith(run(*arguments).stdout.rstrip())
    assert "Python and R agree" in result.stdout


def checked(*arguments):
    """Whether each quantity passed, and the warnings."""
    result = run(*arguments, "--seed", "1", "--check-r", "--json")
    rows = {row["quantity"]: row["passed"] for row in json.loads(result.stdout)["r"]}
    assert result.exit_code == (not all(rows.values()))
    return rows, result.stderr


@pytest.mark.r
def test_check_r_catches_a_wrong_limit_of_a_prediction(monkeypatch):
    original = bg.Fit.quantile

    def wrong(*arguments, **options):
        return original(*arguments, **options).assign(lower=lambda table: table["lower"] * 1.001)

    monkeypatch.setattr(bg.Fit, "quantile", wrong)
    options = ("--reliability", "60", "--level", "0.9", "--interval", "profile")
    rows, _ = checked("fit", "wood_beams", *options)
    assert [name for name, passed in rows.items() if not passed] == ["lower quantile(0.1)"]
    assert {"lower alpha", "quantile(0.1)", "upper reliability(60)"} <= set(rows)


@pytest.mark.r
@pytest.mark.parametrize(
    ("options", "what"),
    [
        (("--interval", "bootstrap", "--n-resamples", "99"), "the bootstrap limits"),
        (("--interval", "wald", "--method", "cvm"), "the Wald limits"),
    ],
)
def test_check_r_says_what_it_leaves_out(options, what):
    rows, warned = checked("fit", "lindley_glass_fibres", "--family", "weibull", *options)
    assert f"R does not recompute {what}" in warned
    assert all(rows.values()) and not any(name.startswith("lower") for name in rows)


@pytest.mark.r
def test_check_r_covers_all_that_regress_prints(tmp_path, monkeypatch):
    monkeypatch.setattr("pybsgof.cli.options.RESAMPLES", 99)
    bg.datasets.load("aluminium").iloc[::12].to_csv(tmp_path / "lives.csv", index=False)
    options = "--at stress=24 --at stress=30 --reliability 500 --method wald --test-alpha 0.2 "
    options += "--level 0.9 --gof --resolution 10 --n-resamples 199 --compare-kernels"
    rows, _ = checked("regress", str(tmp_path / "lives.csv"), "cycles ~ stress", *options.split())
    assert all(rows.values()), rows
    assert {
        *("lower stress, adjusted", "upper alpha, fraser_reid", "lower stress, wald"),
        *("upper quantile(0.5) at stress=30, wald", "lower reliability(500) at stress=24, wald"),
        *("fraser_reid pvalue", "statistic ad", "pvalue combined", "aic, kernel t(df=8)"),
    } <= set(rows)


@pytest.mark.r
def test_check_r_agrees_on_adjusted_intervals_from_few_failures(tmp_path):
    lives = bg.datasets.load("aluminium").iloc[::30]
    time, event = bg.regression.censor_type2(lives["cycles"], 6)
    lives.assign(cycles=time, event=event).to_csv(tmp_path / "lives.csv", index=False)
    rows, _ = checked(
        "regress",
        str(tmp_path / "lives.csv"),
        "Surv(cycles, event) ~ stress",
        "--method",
        "adjusted",
        "--n-resamples",
        "39",
    )
    assert rows["upper stress, adjusted"] and all(rows.values()), rows


@pytest.mark.r
def test_check_r_exits_with_1_on_a_disagreement(wrong_gamma):
    result = run("fit", "aluminium_31kpsi", "--family", "gamma", "--check-r", "--json")
    rows = {row["quantity"]: row["passed"] for row in json.loads(result.stdout)["r"]}
    assert (result.exit_code, rows["shape"], rows["loglik"]) == (1, True, False)


@pytest.mark.parametrize("arguments", [("validate",), ("fit", "wood_beams", "--check-r")])
def test_without_r_there_is_one_message_and_exit_2(arguments, monkeypatch, tmp_path):
    monkeypatch.setenv("R_HOME", str(tmp_path))
    monkeypatch.setattr(bridge, "require", installation.check_installed)
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.count("\n") == 1 and "unset R_HOME" in result.stderr


@pytest.mark.r
def test_check_r_agrees_when_it_leaves_a_whole_table_out():
    options = ["--method", "bootstrap", "--n-resamples", "99", "--check-r"]
    result = run("regress", "aluminium", "cycles ~ stress", *options)
    assert result.exit_code == 0 and "Python and R agree on all" in result.stdout


@pytest.mark.r
@pytest.mark.parametrize("terms", ["C(voltage)", "log(voltage)"])
def test_a_reference_that_diverges_is_left_out(terms, reference_data, tmp_path):
    fluid = bg.io.read_table(reference_data / "field/data/reliability.rda", sheet="ifluid")
    fluid.to_csv(tmp_path / "fluid.csv", index=False)
    result = run("regress", str(tmp_path / "fluid.csv"), f"time ~ {terms}", "--check-r")
    assert result.exit_code == 0, result.output
    assert "VGAM::vglm is left out" in result.stderr


@pytest.mark.r
def test_a_result_that_r_cannot_check_is_printed_and_called_unchecked(monkeypatch):
    def stop(function, **arguments):
        raise bg.r.RError("R stopped: no finite value")

    monkeypatch.setattr(bridge, "call", stop)
    result = run("fit", "wood_beams", "--check-r")
    assert result.exit_code == 2
    assert result.stdout.startswith(run("fit", "wood_beams").stdout.rstrip())
    assert "no finite value" in result.stdout and "agree" not in result.stdout


@pytest.mark.r
def test_calibrated_limits_are_called_unchecked():
    result = run(
        "fit", "wood_beams", "--interval", "calibrated", "--n-resamples", "199", "--check-r"
    )
    assert result.exit_code == 0
    assert "Unchecked: R does not recompute the calibrated limits" in result.stdout
    assert result.stdout.endswith("the rest is unchecked.\n")
