"""``pybsgof report``."""

import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

from pybsgof.cli.app import app
from tests.report.reading import Page

LIVES = "Tempo <i>h;Estado\n" + "".join(
    f"{time};{'FS'[time > '6']}\n"
    for time in ("12,5", "18,1", "23", "31,4", "40", "47", "61", "70")
)
QUICK = ("--families", "bs,weibull", "--n-resamples", "99")


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("lives.csv").write_text(LIVES)


def run(*arguments, content=None):
    return CliRunner().invoke(app, ["report", *map(str, arguments)], input=content)


def test_the_printed_command_repeats_the_page(tmp_path):
    Path("lives.csv").rename(data := tmp_path / "-lot A&B.csv")
    options = ("--time", "Tempo <i>h", "--header", "--unit", "h", "--csv", tmp_path / "t.csv")
    result = run(data, "-o", tmp_path / "r.html", *options, *QUICK)
    assert result.exit_code == 0, result.output
    assert result.stdout.startswith("Verdict:") and "B10 life:" in result.stdout
    page = Page("r.html")
    assert page.texts["h1"] == ["Life data report: -lot A&B.csv"]
    assert "Read 6 failures and 2 censored units" in page.text and "Tempo <i>h" in page.text
    assert "<i>" not in page.source and str(tmp_path) not in page.source
    table = pd.read_csv("t.csv").set_index("family")
    assert table.loc["bs", "params"].startswith("alpha=")
    assert (table["b10_lower"] < table["b10"]).all()

    os.remove("r.html")
    assert run(*shlex.split(page.texts["pre"][0])[2:]).exit_code == 0
    assert Page("r.html").source == page.source


def test_standard_input_and_json():
    options = ("--family", "weibull", "--seed", 7, "--json")
    result = run("-", "-o", "r.html", *options, *QUICK, content=LIVES)
    content = json.loads(result.stdout)
    assert (content["kind"], content["family"], content["seed"]) == ("report", "weibull", 7)
    assert Page("r.html").texts["pre"][0].startswith("pybsgof report - -o r.html --family weibull")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["lives.csv", "-o", "lives.csv"], "is the data file"),
        (["lives.csv", "-o", "r.html", "--csv", "./lives.csv"], "is the data file"),
        (["lives.csv", "-o", "link.html"], "is the data file"),
        (["lives.csv", "-o", "r.html", "--csv", "r.html"], "the same file"),
        (["lives.csv", "-o", "r.html", "--csv", "no/t.csv"], "folder does not exist"),
        (["absent.csv", "-o", "no/r.html"], "folder does not exist"),
        (["absent.csv", "-o", "r.html"], "no file 'absent.csv'"),
        (["lives.csv", "-o", "r.html", "--families", "beta"], "needs values above 0 and below 1"),
    ],
)
def test_a_failed_run_is_one_message_and_changes_nothing(arguments, message):
    Path("r.html").write_text("old")
    os.link("lives.csv", "link.html")
    result = run(*arguments)
    assert result.exit_code == 2 and message in result.stderr and result.stderr.count("\n") == 1
    assert sorted(os.listdir()) == ["link.html", "lives.csv", "r.html"]
    assert Path("r.html").read_text() == "old" and Path("lives.csv").read_text() == LIVES


def test_a_file_on_standard_input_is_not_overwritten():
    command = [sys.executable, "-m", "pybsgof", "report", "-", "-o", "r.html", "--csv", "lives.csv"]
    with open("lives.csv") as data:
        result = subprocess.run(command, stdin=data, capture_output=True, text=True, check=False)
    assert result.returncode == 2 and "is the data file" in result.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "line"),
    [
        (["--by", "volts"], "B1 life, volts = 10:"),
        (["--mode", "cause"], "B1 life, All modes together:"),
        (["--formula", "~ volts", "--at", "volts=5", "--at", "volts=8"], "B1 life, volts = 8:"),
    ],
)
def test_each_kind_of_report_is_repeated_by_its_command(options, line):
    causes = ["seal", "gear", "gear", "seal", "seal", "gear", "seal", "gear"]
    hours = [120, 310, 450, 800, 95, 230, 330, 610]
    table = pd.DataFrame({"hours": hours, "volts": [10] * 4 + [20] * 4, "cause": causes})
    table.to_csv("lives.csv", index=False)
    wanted = ("--quantile", 0.01, "--quantile", 0.2, "--reliability", 50, "--n-resamples", 99)
    result = run("lives.csv", "-o", "r.html", "--families", "exponential", *wanted, *options)
    assert result.exit_code == 0, result.output
    assert line in result.stdout and "Reliability at 50" in result.stdout
    page = Page("r.html")
    assert run(*shlex.split(page.texts["pre"][-1])[2:]).exit_code == 0
    assert Page("r.html").source == page.source


@pytest.mark.parametrize("folder", ["lab", "my lab"])
def test_a_warning_stands_above_the_verdict_and_names_no_folder(folder, tmp_path):
    (tmp_path / folder).mkdir()
    table = pd.DataFrame({"hours": [*range(1, 13), *range(101, 113)], "volts": [9] * 12 + [5] * 12})
    table.to_csv(data := tmp_path / folder / "pooled.csv", index=False)
    run(data, "-o", "r.html", "--families", "exponential", "--n-resamples", 99)
    page = Page("r.html")
    assert page.source.index("Warning:") < page.source.index('class="verdict')
    assert "pooled.csv" in page.texts["pre"][0] and str(tmp_path) not in page.source
