"""Layouts of engineers' own sheets that must not be taken for something else."""

from datetime import timedelta

import pytest

import pybsgof as bg
from tests.io.helpers import notes, read, rows, workbook

FAILED = [(100, 1), (200, 1), (300, 1)]


@pytest.mark.parametrize("name", ["Frequency (Hz)", "freq_hz", "Frequência [Hz]", "Freq (rpm)"])
def test_a_loading_frequency_is_not_a_count(name):
    assert rows(read(f"cycles,{name}\n100,10\n200,10\n300,20\n")) == FAILED


def test_a_constant_frequency_is_asked_about():
    text = "cycles,Frequency\n100,10\n200,10\n300,10\n"
    with pytest.raises(bg.DataError, match="--count none"):
        read(text)
    assert (read(text, count="none").n, read(text, count="Frequency").n) == (3, 30)


@pytest.mark.parametrize(
    "label", ["Std dev", "Std. Deviation", "Desvio padrão", "MTBF", "Mean life (h)", "Variance"]
)
def test_summaries_below_the_table_are_not_lifetimes(label):
    assert rows(read(f"id,time\na,100\nb,200\nc,300\nMean,200\n{label},90\n")) == FAILED


def test_a_summary_among_the_data_is_pointed_out():
    sample = read("id,time\na,100\nb,200\nMean,150\nc,300\nd,400\n")
    assert "labelled like a summary: row 4 ('Mean 150')" in notes(sample)


@pytest.mark.parametrize(
    "text",
    [
        "Hours,Failed,Suspended\n100,2,0\n200,1,1\n300,,2\n",
        "Tempo;Falhas;Suspensões\n100;2;0\n200;1;1\n300;0;2\n",
        "Hours,Number of failures,Number censored\n100,2,0\n200,1,1\n300,0,2\n",
        "Failures,Suspensions\n100,200\n100,300\n200,\n,300\n",
        "Unit,Time to failure,Time to suspension\n1,100,\n2,,200\n3,100,\n4,200,\n5,,300\n6,,300\n",
    ],
)
def test_a_column_of_failures_and_one_of_suspensions(text):
    assert rows(read(text)) == [(100, 1), (100, 1), (200, 1), (200, 0), (300, 0), (300, 0)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Hours,Failed,Suspended\n100,2,0\n200,1,1.5\n300,1,1\n", "row 3, column 'Suspended'"),
        ("Failure time,Censored time\n100,500\n,500\n200,400\n", "two times for each unit"),
        ("Cycles,Failed,Runout\n100,1,900\n900,0,900\n300,1,900\n", "compete for one role"),
        ("Hours,Failed\n100,2\n200,1\n300,1\n", "numbers of units, use --count"),
        ("Hours,Failure mode\n100,crack\n200,\n300,wear\n", "may say which units were censored"),
        ("Hours,Failure mode\n100,crack\n200,none\n300,wear\n", "may say which units"),
        ("time,unit\n100,h\n200,hours\n30,days\n", "row 4, column 'unit': 'days' is another unit"),
    ],
)
def test_doubtful_sheets_are_refused(text, message):
    with pytest.raises(bg.DataError, match=message):
        read(text)


@pytest.mark.parametrize(
    "name", ["Number of units", "No. of units", "Quantity of parts", "Unit count", "Nº de unidades"]
)
def test_counts_named_in_several_words(name):
    assert read(f"Hours,Status,{name}\n100,F,2\n200,F,1\n300,S,20\n").n == 23
    with pytest.raises(bg.DataError, match="--count none"):  # They may be the units at risk.
        read(f"Hours,Status,{name}\n100,F,20\n200,F,18\n300,S,11\n")


@pytest.mark.parametrize("name", ["Unit number", "Part no.", "Specimen No"])
def test_a_units_number_is_no_count(name):
    assert rows(read(f"{name},Hours\n7,100\n3,200\n9,300\n")) == FAILED


@pytest.mark.parametrize(
    ("name", "cells", "options"),
    [
        ("Runout", ("", "x", ""), {}),
        ("Runout", ("", "yes", ""), {}),
        ("Failed", ("X", "", "x"), {}),
        ("Broken", ("x", "", "x"), {"event": "Broken"}),
        ("Comment", ("", "suspended", ""), {"censored": "Comment"}),
        ("Failure mode", ("crack", "", "wear"), {"event": 3, "failure": "crack,wear"}),
    ],
)
def test_one_kind_of_unit_is_marked(name, cells, options):
    text = "id,Hours,{}\na,100,{}\nb,200,{}\nc,300,{}\n".format(name, *cells)
    sample = read(text, **options)
    assert rows(sample) == [(100, 1), (200, 0), (300, 1)]
    assert "empty = " in notes(sample)


@pytest.mark.parametrize(
    ("cells", "options"),
    [(("x", "", "x"), {}), (("1", "", "1"), {}), (("F", "", "S"), {"failure": "F"})],
)
def test_a_gap_in_a_status_is_still_refused(cells, options):
    with pytest.raises(bg.DataError, match=r"row 3.*gives no status"):
        read("Hours,Status\n100,{}\n200,{}\n300,{}\n".format(*cells), **options)


@pytest.mark.parametrize("power", [" x 10^5", "\u00d710\u2075", "*10**5", " \u00b7 10^+5"])
def test_powers_of_ten_as_papers_print_them(power):
    assert rows(read(f"Cycles\n1.2{power}\n3.5{power}\n")) == [(120000, 1), (350000, 1)]


def test_durations_are_blamed_and_not_a_missing_column():
    content = workbook(test=[["Unit", "Hours"], [1, timedelta(hours=100)], [2, timedelta(hours=3)]])
    with pytest.raises(bg.DataError, match="row 2, column 'Hours'"):
        read(content)


@pytest.mark.parametrize("name", ["Cumulative failures", "Survivors"])
def test_a_running_total_is_not_ignored(name):
    with pytest.raises(bg.DataError, match="looks like a running total"):
        read(f"Hours,{name}\n100,3\n200,11\n300,20\n")
    assert rows(read(f"Hours,{name}\n100,3\n200,4\n300,5\n")) == FAILED


def test_naming_one_of_a_pair_as_the_time_reads_it_alone():
    text = "Failure times,Suspension times\n100,150\n200,\n300,\n"
    assert rows(read(text, time="Failure times", event="none")) == FAILED
    assert read(text, time="all").n_failures == 4
