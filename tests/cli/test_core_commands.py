"""The commands gof, fit and compare."""

import json

import pytest
from click.testing import CliRunner

import pybsgof as bg
from pybsgof.cli.app import app


def run(*arguments, **options):
    return CliRunner().invoke(app, [str(argument) for argument in arguments], **options)


def test_the_main_job():
    result = run("gof", "aluminium_31kpsi", "--seed", 1)
    assert result.exit_code == 0
    for text in (
        *("alpha = 0.170385", "beta = 131.819", "complete sample of 101", "Monte Carlo error"),
        *("Kullback-Leibler", "Anderson-Darling", "Verdict: The data do not reject"),
    ):
        assert text in result.stdout


@pytest.mark.filterwarnings("ignore::pybsgof.CalibrationWarning")
@pytest.mark.parametrize(
    ("text", "design"),
    [
        ("time\n1\n2.5\n3\n7\n", "complete"),
        ("time,event\n1,1\n2.5,1\n3,1\n7,1\n7,0\n", "type2"),
        ("time,event\n1,1\n2,0\n2.5,1\n3,1\n7,1\n", "random"),
        ("time,removed\n1,1\n2.5,0\n3,0\n7,1\n", "progressive"),
        ("time,count\n1,2\n2,5\n3,3\n4,1\n", "complete"),
    ],
)
def test_json_is_the_librarys_result(tmp_path, text, design):
    path = tmp_path / "my.csv"
    path.write_text(text)
    printed = json.loads(run("gof", path, "--json", "--seed", 1, "--n-resamples", 99).stdout)
    assert printed["design"] == design
    assert printed == bg.gof(bg.read(path), n_resamples=99, rng=1).to_dict()


def test_options_carry_the_keywords_names():
    options = ["--statistic", "kl", "--window", 7, "--resolution", 0, "--json"]
    printed = json.loads(run("gof", "aluminium_31kpsi", *options).stdout)
    assert printed["statistic"] == pytest.approx(0.947764, abs=1e-6)


def test_fit_prints_intervals_and_the_b10_life():
    arguments = ["fit", "wood_beams", "--family", "bs_t", "--fixed", "df=4", "--reliability", 80]
    fit = bg.fit(bg.datasets.load("wood_beams"), "bs_t", fixed={"df": 4})
    printed = json.loads(run(*arguments, "--json", "--n-resamples", 99).stdout)
    assert printed["params"] == fit.params
    assert printed["quantile"][0]["lower"] == fit.quantile(0.1, n_resamples=99).lower.iloc[0]
    text = run(*arguments, "--interval", "bootstrap", "--n-resamples", 99, "--seed", 5).stdout
    assert all(word in text for word in ("B10 life", "reliability at 80", "seed 5"))


def test_compare_prints_every_row_and_reason():
    arguments = ["compare", "wood_beams", "--families", "bs,weibull,beta", "--n-resamples", 99]
    assert "beta: " in run(*arguments).stdout
    rows = json.loads(run(*arguments, "--json").stdout)["table"]
    assert [row["family"] for row in rows] == ["weibull", "bs", "beta"]
    assert rows[2]["aic"] is None


@pytest.mark.parametrize(
    ("arguments", "text", "message"),
    [
        (["gof", "aluminum_31kpsi"], None, "aluminium_31kpsi"),
        (["gof", "-"], "time\n1\n0\n3\n", "zero"),
        (["fit", "-"], "time\n2\n2\n2\n", "constant"),
        (["gof", "wood_beams", "--window", "wide"], None, "window must be"),
        (["gof", "wood_beams", "--seed", "-1"], None, "seed"),
        (["fit", "wood_beams", "--fixed", "alpha"], None, "name=number"),
        (["compare", "wood_beams", "--families", "gama"], None, "Did you mean 'gamma'"),
    ],
)
def test_bad_input_is_one_message_and_status_2(arguments, text, message):
    result = run(*arguments, input=text)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert len(result.stderr.splitlines()) == 1


def test_repeated_statistics_are_joined():
    common = ("gof", "wood_beams", "--n-resamples", 99, "--seed", 1)
    repeated = run(*common, "--statistic", "kl", "--statistic", "ad")
    assert repeated.stdout == run(*common, "--statistic", "kl,ad").stdout
    assert "Kullback-Leibler" in repeated.stdout


def test_a_note_that_families_share_is_printed_once():
    text = "left,right\n0,1\n1,2\n1,2\n2,\n"
    result = run("compare", "-", "--families", "weibull,gamma", input=text)
    assert result.stdout.count("Too few cells") == 1
    assert "Every family: " in result.stdout


def test_output_that_cannot_be_written(monkeypatch):
    def full(*arguments, **options):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("pybsgof.cli.options.show", full)
    result = run("fit", "wood_beams")
    assert result.exit_code == 2
    assert "No space left" in result.stderr


@pytest.mark.parametrize("command", ["fit", "gof", "compare"])
def test_a_design_is_taken_and_checked(command):
    text = "time,event,count\n1,1,1\n2,1,1\n3.5,1,1\n4.1,1,1\n5,0,6\n"
    options = ["-", "--family", "weibull", "--n-resamples", "99", "--design"]
    result = run(command, *options, "hybrid failures=6 time=5", input=text)
    assert "Design: hybrid censoring, 10 units stopped at failure 6 or time 5" in result.stdout
    refused = run(command, *options, "type1 time=9", input=text)
    assert refused.exit_code and "The data contradict the design" in refused.output
