"""Sheets in the words of laboratories: which column is the life, and what their codes mean."""

import pytest

import pybsgof as bg
from tests.io.helpers import notes, read, read_table, rows, workbook

FAILED = [(100, 1), (200, 1), (300, 1)]
CENSORED = [(100, 1), (200, 0), (300, 1)]


def sheet(name, cells, above="", below=""):
    return above + "id;Horas;{}\na;100;{}\nb;200;{}\nc;300;{}\n".format(name, *cells) + below


@pytest.mark.parametrize(
    ("life", "other"),
    [
        ("Cycles to failure", "Test time (h)"),
        ("Hours to failure", "Downtime"),
        ("Ciclos até a falha", "Tempo de cura (h)"),
        ("Survival time", "Age"),
        ("Hours", "Failure number"),
        ("N", "Specimen"),
    ],
)
def test_the_life_beside_another_column(life, other):
    cells = (1, 2, 3) if "number" in other else (4, 9, 7)
    text = "{};{}\n100;{}\n200;{}\n300;{}\n".format(life, other, *cells)
    assert rows(read(text)) == FAILED


@pytest.mark.parametrize(
    "header",
    [
        "Operating hours;Repair time (h)",
        "Horímetro;Tempo de reparo",
        "Hours;Failure month",
        "Cycles to failure;Duration (h)",
        "N;S (MPa)",
    ],
)
def test_two_possible_lives_are_asked_about(header):
    text = f"{header}\n200;4\n100;9\n300;7\n"
    with pytest.raises(bg.DataError, match="may be in any of the columns"):
        read(text)
    assert sorted(rows(read(text, time=1))) == FAILED


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("Observação", ("Rompeu", "Não rompeu", "Rompeu")),
        ("Resultado", ("Rota", "No rota", "Rota")),
        ("Obs.", ("", "sem falha", "")),
        ("Notes", ("", "Runout", "")),
        ("Rompeu?", "SNS"),
        ("Status (1 if censored)", "010"),
        ("Status (1 = still running)", "010"),
        ("Status (1 se censurado, 0 caso contrário)", "010"),
        ("Status (0=quebrou 1=ok)", "010"),
        ("Status (0 = not censored)", "010"),
        ("Censura (1 = sim, 0 = não)", "010"),
        ("Event (1=yes 2=no)", "121"),
        ("Status (0-1)", "101"),
    ],
)
def test_statuses(name, cells):
    assert rows(read(sheet(name, cells))) == CENSORED


def test_sim_in_every_row_is_not_suspended():
    assert rows(read(sheet("Falhou", "SSS"))) == FAILED


@pytest.mark.parametrize(
    "text",
    [
        sheet("Status", "010", above="Status: 0 = failed, 1 = suspended\n"),
        sheet("Status", "010", below="\nNota: 0 - falha, 1 - censura\n"),
        "Hours,Status\n(h),(1=censored)\n100,0\n200,1\n300,0\n",
        "Horas;Status;;Legenda\n100;0;;0 = falha\n200;1;;1 = suspensão\n300;0;;\n",
        sheet("Status", "101", above="Table 1: Censored data\n"),
        sheet("Status", "101", above="Censored = 1\n"),
    ],
)
def test_a_legend_around_the_table(text):
    assert rows(read(text)) == CENSORED


@pytest.mark.parametrize(
    ("name", "cells", "options"),
    [
        ("Status (0=trinca, 1=inteiro)", "010", {"failure": 0}),
        ("Result", "FPF", {"event": 3, "failure": "F"}),
        ("Resultado", ("Reprovado", "Aprovado", "Reprovado"), {"event": 3, "failure": "reprovado"}),
        ("Modo de falla", ("Grieta", "-", "Desgaste"), {"event": 3, "failure": "grieta,desgaste"}),
        ("Tipo", ("Corretiva", "Preventiva", "Corretiva"), {"censored": 3}),
        ("Obs", ("trinca", "sem falha", ""), {"censored": 3}),
        ("Comments", ("crack at weld", "did not fail", "grip"), {"censored": 3}),
        ("Observaciones", ("", "ensayo interrumpido", ""), {"censored": 3}),
    ],
)
def test_a_possible_status_is_asked_about(name, cells, options):
    with pytest.raises(bg.DataError, match=r"--(event|failure)"):
        read(sheet(name, cells))
    assert rows(read(sheet(name, cells), **options)) == CENSORED


def test_a_gap_among_outcomes_is_not_taken_for_a_failure():
    with pytest.raises(bg.DataError, match="gives no status"):
        read(sheet("Notes", ("failed", "runout", "")), censored=3)


def test_a_remark_on_the_longest_times_alone_is_asked_about():
    text = "Cycles,Notes\n100,\n900,taken off\n300,\n900,taken off\n"
    with pytest.raises(bg.DataError, match="'Notes' may say which units were censored"):
        read(text)
    assert read(text, censored="Notes").event.tolist() == [True, False, True, False]
    assert read(text.replace("900", "200")).n_failures == 4


@pytest.mark.parametrize(
    "name",
    ["Nº de falhas", "No. of failures", "Failure count", "Cantidad de fallas", "Número no Estado"],
)
def test_counts_of_failures(name):
    assert read(sheet(name, "251")).n_failures == 8


@pytest.mark.parametrize("name", ["fi", "Piezas falladas", "No. failed"])
def test_possible_counts_are_not_ignored(name):
    with pytest.raises(bg.DataError, match="--count"):
        read(sheet(name, "251"))


@pytest.mark.parametrize(
    "text",
    [
        "CP;Tempo\n1;100\n2;200\n3;300\n;\nMédia;200\nDesvio padrão;100\nCV (%);50\n",
        "Unit,Hours\na,100\nb,200\nc,300\nMean,200\nSD,100\nN,3\n",
        "Unit,Hours\n1,100\n2,200\n3,300\n\nBeta,2.1\nB10,90\n",
        "CP;Tempo\n1;100\n2;200\n3;300\nTempo médio;200\n",
        "CP;Tempo\na;100\nb;200\nc;300\n\nResponsável:;Ana\nData:;02/01/2024\n",
        "Carga;Horas\nBaja;100\nMedia;200\nMedia;300\n",
        "Operator,Hours\nAna,100\nMax,200\nBob,300\n",
        "Unit,Hours\na,100\nb,200\n\nc,300\nMean,200\n",
    ],
)
def test_where_the_data_end(text):
    assert rows(read(text)) == FAILED


def test_an_unlabelled_mean_is_pointed_out():
    assert "row 6 is the mean" in notes(read("Hours\n100\n200\n600\n700\n400\n"))


@pytest.mark.parametrize(
    "content",
    [
        "Placa,Km\nA,125.300\nB,950\nC,98.750\n",
        workbook(lives=[["Ciclos"], [125300], [950], ["98.750"]]),
    ],
    ids=["text", "workbook"],
)
def test_thousands_among_whole_numbers_are_not_taken_for_decimals(content):
    with pytest.raises(bg.DataError, match="--decimal"):
        read(content)
    assert read(content, decimal=",").time.tolist() == [125300, 950, 98750]


@pytest.mark.parametrize("text", ["370 706 990 1 016\n1 055 1 085\n", "370 706 990 1 102\n1 250\n"])
def test_a_pasted_list_with_spaces_in_its_thousands_is_refused(text):
    with pytest.raises(bg.DataError, match="may be the thousands of 1 "):
        read(text)


@pytest.mark.parametrize(("encoding", "end"), [("cp850", "\r\n"), ("mac_roman", "\r")])
@pytest.mark.parametrize(
    "text", [sheet("Falló", ("Sí", "No", "Sí")), sheet("Situação", ("Falha", "Suspensão", "Falha"))]
)
def test_excels_csv_for_dos_and_macintosh(text, encoding, end):
    assert rows(read(text.replace("\n", end).encode(encoding))) == CENSORED


@pytest.mark.parametrize(
    ("name", "cells", "expected"),
    [
        ("Falhou", ("Sim", "Não", "Sim"), [1, 0, 1]),
        ("Runout", ("no", "yes", "no"), [0, 1, 0]),
        ("Obs", ("Rompeu", "Não rompeu", "Rompeu"), [1, 0, 1]),
        ("Notes", ("", "runout", ""), [1, 0, 1]),
        ("Coated", ("yes", "no", "yes"), ["yes", "no", "yes"]),
        ("Line", "FSF", ["F", "S", "F"]),
    ],
)
def test_a_table_has_its_status_ready_for_a_regression(name, cells, expected):
    assert read_table(sheet(name, cells))[name].tolist() == expected


def test_a_table_points_out_a_legend_that_makes_zero_a_failure():
    frame = read_table(sheet("Status", "010", above="0 = falha, 1 = censura\n"))
    assert frame["Status"].tolist() == [0, 1, 0]
    assert "status == 0" in frame.attrs["notes"][-1]
