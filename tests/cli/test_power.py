import io
import json

import pandas as pd
import pytest
from click.testing import CliRunner

import pybsgof as bg
from pybsgof.cli.app import app

QUICK = {"replicates": 200, "n_resamples": 99, "rng": 1}
WEIBULL = {"weibull(2)": bg.Weibull(2)}


def run(*arguments):
    common = ["--family", "exponential", "--alternative", "weibull(2)", "--seed", 1]
    sizes = ["--replicates", 200, "--n-resamples", 99]
    return CliRunner().invoke(app, ["power", *map(str, [*common, *sizes, *arguments])])


def table(*arguments):
    """The table in the JSON of a command whose text shows the same powers."""
    text, result = run(*arguments), run(*arguments, "--json")
    assert (text.exit_code, result.exit_code) == (0, 0), text.output
    rows = pd.DataFrame(json.loads(result.stdout)["table"])
    assert all(f"{power:.4f}" in text.stdout for power in rows.power)
    return rows


def test_power_is_that_of_the_library():
    found = table(
        "--n", "10,20", "--censored", "0,0.3", "--statistic", "ks", "--statistic", "kl,ad"
    )
    options = {"n": [10, 20], "censored": [0, 0.3], "statistic": ["ks", "kl+ad"]}
    expected = bg.studies.power("exponential", WEIBULL, **options, **QUICK)
    assert found.power.tolist() == expected.power.tolist()


def test_a_repeated_option_adds_to_its_list():
    assert table("--n", "10,12", "--n", 15).n.tolist() == [10, 12, 15]


def test_other_designs_and_calibrations():
    found = table(
        "--n", 20, "--stop-time", 1.5, "--resolution", 0.1, "--calibration", "exponential"
    )
    assert (found.design[0], found.calibration[0]) == ("type I at 1.5, rounded to 0.1", "fixed")


def test_sample_size():
    expected = bg.studies.sample_size("exponential", WEIBULL, power=0.9, censored=0.2, **QUICK)
    assert table("--power", 0.9, "--censored", 0.2).n.item() == expected.n.item()
    assert "do not reach" in run("--power", 0.99, "--max-n", 5).stdout


def test_schemes():
    assert len(table("--n", 12, "--failures", 6)) == 5
    found = table("--scheme", "5,0*9", "--scheme", "0*9, 5")
    assert set(found.scheme) == {"5,0*9", "0*9,5"}
    assert found.n.tolist() == [15, 15]


def test_csv_and_checkpoint(tmp_path):
    printed = run("--n", 10, "--csv", "-", "--checkpoint", tmp_path / "study").stdout
    run("--n", 10, "--csv", tmp_path / "power.csv", "--checkpoint", tmp_path / "study")
    assert pd.read_csv(io.StringIO(printed)).equals(pd.read_csv(tmp_path / "power.csv"))
    assert "another study" in run("--n", 11, "--checkpoint", tmp_path / "study").stderr
    both = run("--n", 10, "--csv", tmp_path / "study", "--checkpoint", tmp_path / "study")
    assert "would overwrite" in both.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Give --n"),
        (["--n", "ten"], "n must be a whole number"),
        (["--n", 10, "--power", 0.8], "--n cannot be used with --power"),
        (["--n", "10,20", "--failures", 5], "one value"),
        (["--n", 10, "--censored", 0.2, "--stop-time", 1], "Choose one"),
        (["--n", 10, "--resolution", -1], "positive"),
        (["--n", 10, "--alternative", "weibul(2)"], "Did you mean"),
        (["--n", 10, "--json", "--csv", "-"], "Choose one"),
        (["--scheme", "5,x"], "--scheme lists"),
        (["--scheme", "0*9999999"], "--scheme lists"),
    ],
)
def test_bad_input_gives_one_message(arguments, message):
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
