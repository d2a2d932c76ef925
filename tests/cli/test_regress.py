import json

import pytest
from click.testing import CliRunner

import pybsgof as bg
from pybsgof.cli.app import app
from pybsgof.syntax import command_syntax
from tests.regression.helpers import fatigue

FORMULA = "cycles ~ log(stress)"


def run(*arguments, **options):
    return CliRunner().invoke(app, ["regress", *map(str, arguments)], **options)


def run_json(*arguments, **options):
    result = run(*arguments, "--json", **options)
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


@pytest.fixture(scope="module")
def model():
    return bg.regress(FORMULA, bg.datasets.load("aluminium"))


def test_the_summary_is_the_models(model):
    assert run("aluminium", FORMULA).stdout.startswith(model.summary())
    assert run("aluminium", "--formula", FORMULA, "--level", 0.9).stdout.startswith(
        model.summary(0.9)
    )


def test_json_holds_the_model_and_what_was_asked(model):
    asked = ["--at", "stress=24", "--quantile", 0.1, "--reliability", 400, "--test-alpha", 0.2]
    content = run_json("aluminium", FORMULA, *asked, "--profile", "severini", "--compare-kernels")
    assert (content["kind"], content["params"]) == ("regression", model.params)
    expected = model.predict({"stress": 24}, quantile=0.1).iloc[0].to_dict()
    assert content["predictions"] == [{"at": "stress=24", "quantile": 0.1, **expected}]
    lower = model.reliability({"stress": 24}, time=400)["lower"].item()
    assert content["reliability"][0]["lower"] == lower
    assert content["test"]["pvalue"] == model.profile("severini").test(0.2).pvalue
    assert len(content["kernels"]) == 4


def test_predictions_default_to_the_covariates_of_the_data():
    text = run("aluminium", FORMULA, "--quantile", 0.1).stdout
    assert [text.count(f"stress={stress}") for stress in (21, 26, 31)] == [1, 1, 1]
    assert len(run_json("aluminium", "cycles ~ 1", "--quantile", 0.1)["predictions"]) == 1


def test_a_seed_repeats_the_simulations(model):
    options = ["--gof", "--method", "bootstrap", "--n-resamples", 99, "--seed", 5]
    content = run_json("aluminium", FORMULA, *options)
    assert content["gof"]["pvalue"] == model.gof(n_resamples=99, rng=5).pvalue
    expected = model.confint(method="bootstrap", n_resamples=99, rng=5)
    assert [row["lower"] for row in content["intervals"]] == expected["lower"].tolist()


def test_censored_data_from_standard_input_and_new_units_from_a_file(tmp_path):
    data, new = fatigue(failures=18), tmp_path / "new.csv"
    new.write_text("g,x\nb,0.5\n")
    options = ["--event", "e", "--kernel", "t", "--df", 5, "--predict", new, "--at", "x=0.5, g=b"]
    content = run_json("-", "t ~ x + g", *options, input=data.to_csv(index=False))
    model = bg.regress("Surv(t, e) ~ x + g", data, kernel="t5")
    assert content["loglik"] == pytest.approx(model.loglik)
    assert (content["design"], content["fixed"]) == ("type2", {"df": 5})
    expected = model.predict({"x": 0.5, "g": "b"}, quantile=[0.1, 0.5])["estimate"].tolist()
    assert [row["estimate"] for row in content["predictions"]] == pytest.approx(expected * 2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Give one formula"),
        (["cycles ~ stres"], "Did you mean 'stress'"),
        ([FORMULA, "--kernel", "laplace"], "not smooth"),
        ([FORMULA, "--at", "24"], "name=value"),
        ([FORMULA, "--at", "stress=high"], "name=number"),
        ([FORMULA, "--at", "load=3"], "Unknown column 'load'"),
        (["cycles ~ C(stress)", "--at", "stress=24"], "knows only the categories 21"),
        ([FORMULA, "--quantile", 10], "between 0 and 1"),
        ([FORMULA, "--profile", "severini", "--test-alpha", 1e-9], "undefined at alpha"),
    ],
)
def test_bad_input_is_one_message(arguments, message):
    result = run("aluminium", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_the_gof_options_are_those_of_the_call(model):
    options = ("--statistic", "ks,cvm", "--resolution", 0, "--n-resamples", 19, "--seed", 1)
    with command_syntax():
        expected = model.gof(["ks", "cvm"], resolution=0, n_resamples=19, rng=1)
    assert run_json("aluminium", FORMULA, "--gof", *options)["gof"] == expected.to_dict()
