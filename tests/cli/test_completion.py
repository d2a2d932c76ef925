"""Completion in the shell, through the protocol that bash uses."""

import pytest
from click.testing import CliRunner

from pybsgof.cli.app import app


def offered(line):
    place = str(line.count(" ") + 1)
    env = {"_PYBSGOF_COMPLETE": "bash_complete", "COMP_WORDS": f"pybsgof {line}"}
    result = CliRunner().invoke(app, env=env | {"COMP_CWORD": place}, prog_name="pybsgof")
    return [item.removeprefix("plain,") for item in result.output.split()]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("gof wood_beams --family expo", ["exponential"]),
        ("compare wood_beams --families bs,gam", ["bs,gamma"]),
        ("fit wood_beams --method mod", ["modified_moments"]),
        ("gof wood_beams --statistic ku", ["kuiper"]),
        ("system index wood_beams --method mo", ["moment"]),
        ("system exact wood_beams --family expo", ["exponential"]),
        ("fit wood_beams --family weibull", ["weibull", "weibull3"]),
        ("regress aluminium --method cal", ["calibrated"]),
        ("fit woo", ["wood_beams"]),
        ("fit data/liv", ["file,data/liv"]),
        ("power --csv po", ["file,po"]),
    ],
)
def test_values_complete(line, expected):
    assert offered(line) == expected


def test_a_data_set_does_not_hide_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "wool.csv").touch()
    assert offered("fit woo") == ["file,woo"]
