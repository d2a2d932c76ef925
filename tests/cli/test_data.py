"""The DATA argument, through the commands that use it."""

import inspect
import json
import pickle

import click
import pytest
from click.testing import CliRunner

import pybsgof as bg
from pybsgof.cli.app import app
from pybsgof.cli.data import data_options, load_sample, table_options

CLEAN = "time,event\n12.5,1\n31,1\n40,0\n18,1\n"


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*arguments, content=None):
    return CliRunner().invoke(app, arguments, input=content)


def fitted(*arguments, content=None):
    result = run("fit", *arguments, "--json", content=content)
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


@pytest.mark.parametrize(
    ("decorator", "reader"), [(data_options, bg.read), (table_options, bg.read_table)]
)
def test_every_keyword_of_a_reader_is_an_option(decorator, reader):
    command = click.command("any")(decorator(lambda **source: None))
    keywords = set(inspect.signature(reader).parameters) - {"path", "row_numbers"}
    assert {parameter.name for parameter in command.params} - {"design"} == keywords | {"data"}


def test_a_file_and_standard_input_agree(tmp_path):
    (tmp_path / "lives.csv").write_text(CLEAN)
    piped = "Ensaio\nDuração;cens\n12,5;0\n31;0\n40;1\n18;0\n".encode("utf-16")
    expected = bg.fit(bg.Sample([12.5, 31, 40, 18], [1, 1, 0, 1])).params
    assert fitted("lives.csv")["params"] == expected
    assert fitted("-", "--censored", "cens", content=piped)["params"] == expected


def test_the_output_says_what_was_read():
    output = " ".join(run("fit", "-", content=CLEAN).output.split())
    assert "Read 3 failures and 1 censored unit from standard input: times from column" in output


@pytest.mark.parametrize("name", [name for name in bg.datasets.names() if name != "aluminium"])
def test_a_data_set_by_name(name):
    sample = load_sample(name)
    assert bg.fit(sample).params == bg.fit(bg.datasets.load(name)).params
    assert f"the data set {name}" in sample.notes[0]


def test_a_file_goes_before_a_data_set_of_its_name(tmp_path):
    (tmp_path / "wood_beams").write_text(CLEAN)
    assert load_sample("wood_beams").n == 4


@pytest.mark.parametrize(
    ("data", "content", "message"),
    [
        ("wood_beam", None, "Did you mean 'wood_beams'"),
        ("absent.csv", None, "no file 'absent.csv'"),
        ("-", "", "standard input is empty"),
        ("-", "Rig 2\ntime\n5\n\n0\n7\n", "row 5, column 'time': the time is zero"),
        ("-", "t,removed\n5,0\n-2,3\n7,1\n", "row 3, column 't': the time is negative (-2)"),
        ("-", "lower,upper\n1,2\n-3,4\n", "row 3, column 'lower': the time is negative (-3)"),
        ("-", "5 6 7\n8 -9\n", "row 2, column 2: the time is negative (-9)"),
    ],
)
def test_bad_data_give_one_message_with_the_place(data, content, message):
    result = run("fit", data, content=content)
    assert result.exit_code == 2
    assert message in result.stderr
    assert len(result.stderr.splitlines()) == 1


def test_a_regression_names_the_row_of_the_file():
    result = run("regress", "-", "life ~ x", content="Rig 2\nlife,x\n5,1\n\n0,2\n7,3\n")
    assert "negative in row 5" in result.stderr


def test_a_sample_from_a_file_keeps_its_places_when_pickled(tmp_path):
    (tmp_path / "lives.csv").write_text("time\n5\n0\n7\n")
    with pytest.raises(bg.DataError, match=r"lives\.csv, row 3"):
        bg.fit(pickle.loads(pickle.dumps(bg.read("lives.csv"))))


def test_printed_json_opens_again(tmp_path):
    (tmp_path / "fit.json").write_text(run("fit", "wood_beams", "--json").stdout)
    assert bg.read_result("fit.json")["params"] == bg.fit(bg.datasets.load("wood_beams")).params
