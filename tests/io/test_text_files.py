"""Every way of saving a sample gives that sample, or a message that names the cause."""

import gzip

import pytest

import pybsgof as bg
from pybsgof.io import source
from tests.io.helpers import notes, read, rows

CENSORED = [(1234.5, 1), (70.25, 1), (2100, 0), (96.5, 1)]
BODY = "1234.5,1\n70.25,1\n2100,0\n96.5,1\n"
CLEAN = "time,event\n" + BODY
PACKED = gzip.compress(CLEAN.encode(), mtime=0)
PORTUGUESE = "Duração (h);Situação\n1.234,5;Falha\n70,25;falha\n2.100;Suspensão\n96,5;Falha\n"

CENSORED_FILES = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "portuguese": PORTUGUESE,
    "code page": PORTUGUESE.encode("cp1252"),
    "cyrillic title": ("Испытания на усталость, образцы из стали\n" + CLEAN).encode("cp1251"),
    "decomposed accents": PORTUGUESE.replace("çã", "c\u0327a\u0303"),
    "spanish": "Tiempo de falla;Censurado\n1 234,5;No\n70,25;no\n2\u00a0100;Sí\n96,5;No\n",
    "gzip": PACKED,
    "windows line ends": CLEAN.replace("\n", "\r\n") + "\x1a",
    "doubled line ends": CLEAN.replace("\n", "\r\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "excel hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "thousands": 'time,event\n"1,234.5",1\n70.25,1\n"2,100",0\n96.5,1\n',
    "swiss thousands": "time;event\n1'234.5;1\n70.25;1\n2'100;0\n96.5;1\n",
    "quoted decimal commas": 'time,event\n"1234,5",1\n"70,25",1\n2100,0\n"96,5",1\n',
    "exponents": "time,event\n1.2345E+03,1.0\n7.025e1,1.0\n2.1e3,0.0\n9.65e1,1.0\n",
    "full-width digits": CLEAN.replace("70", "\uff17\uff10"),
    "title": "Fatigue life, batch 7\n\n" + CLEAN,
    "title that names a column": "Time to failure,\n,\n" + CLEAN,
    "settings": "Temperature,25\nLoad,3.5\nOperator,AB\n" + CLEAN,
    "comments": "# Exported: 2020-01-05\ntime,event\n1234.5,1\n# restarted\n" + BODY[9:],
    "numpy header": "# time event\n" + BODY.replace(",", " "),
    "units row": "time,event\n(h),-\n" + BODY,
    "bare units row": "time,event\nhours,\n" + BODY,
    "empty rows": "\n" + CLEAN.replace("2100", "\n,\n  \n2100") + ",\n",
    "total": "unit,time,event\nA,1234.5,1\nB,70.25,1\nC,2100,0\nD,96.5,1\nTotal,3501.25,3\n",
    "footnote": CLEAN + "\nSource: rig 2\n",
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "no header": BODY,
    "title and no header": "Rig 2 results\n" + BODY,
    "write.csv": '"","time","status"\n"1",1234.5,2\n"2",70.25,2\n"3",2100,1\n"7",96.5,2\n',
    "write.table": '"time" "status"\n"1" 1234.5 1\n"2" 70.25 1\n"3" 2100 0\n"7" 96.5 1\n',
    "printed frame": "    time event\n1 1234.5  TRUE\n2  70.25  TRUE\n3   2100 FALSE\n4 96.5 TRUE",
    "spaces with units": "Time (h)  Status\n1234.5 F\n70.25 F\n2100 S\n96.5 F\n",
    "markdown": "| time | event |\n|---|--:|\n" + "".join(f"| {t} | {e} |\n" for t, e in CENSORED),
    "fenced": f"```csv\n{CLEAN}```\n",
    "plus sign": "time\n1234.5\n70.25\n2100+\n96.5\n",
    "plus sign in a list": "1234.5, 70.25, 2100+, 96.5",
    "greater than": "life\n1234.5\n70.25\n>2100\n96.5\n",
    "units in cells": "time\n1234.5 h\n70.25 h\n2100 h+\n96.5 h\n",
    "censored column": "TIME_H, Is Censored\n1234.5, 0\n70.25, 0\n2100, 1\n96.5, 0\n",
    "censored as T/F": "time,censored\n1234.5,F\n70.25,F\n2100,T\n96.5,F\n",
    "censored as F/S": "time,censored\n1234.5,F\n70.25,F\n2100,S\n96.5,F\n",
    "sim and não": "tempo,falhou\n1234.5,S\n70.25,S\n2100,N\n96.5,S\n",
    "legend": "time,Status (1=censored)\n1234.5,0\n70.25,0\n2100,1\n96.5,0\n",
    "reversed legend": "time;cens (falha: 1; censura: 0)\n".replace("; ", " / ")
    + BODY.replace(",", ";"),
    "words under any name": "x,how\n1234.5,failed\n70.25,Failed\n2100,run-out\n96.5,failed\n",
    "two agreeing columns": "time,event,censored\n1234.5,1,0\n70.25,1,0\n2100,0,1\n96.5,1,0\n",
    "remarks": 'time,event,note\n1234.5,1,a;b\n70.25,1,"two\nlines"\n2100,0,c;d\n96.5,1,e;f\n',
    "on its side": "time,1234.5,70.25,2100,96.5\nevent,1,1,0,1\n",
    "long names": "State F or S,Time to F or S (hr)\nF,1234.5\nF,70.25\nS,2100\nF,96.5\n",
}


@pytest.mark.parametrize("content", CENSORED_FILES.values(), ids=CENSORED_FILES)
def test_censored_sample_as_people_save_it(content):
    sample = read(content)
    assert rows(sample) == CENSORED
    assert sample.notes[0].startswith("Read 3 failures and 1 censored unit from lab.csv")


@pytest.mark.parametrize(
    ("content", "times"),
    [
        ("12.5\n7\n30\n", [12.5, 7, 30]),
        ("strength\n1.014\n1.081\n2.100\n", [1.014, 1.081, 2.1]),
        ("tempo\n12,5\n7,25\n30,2\n", [12.5, 7.25, 30.2]),
        ("Time, h\n12,5\n7,25\n30,2\n", [12.5, 7.25, 30.2]),
        ("12,5\n7\n30\n", [12.5, 7, 30]),
        ("time\n1 234\n70\n2 100\n", [1234, 70, 2100]),
        ('time\n"1,234"\n70\n"2,100.5"\n', [1234, 70, 2100.5]),
        ('"x"\n"1" 12\n"2" 7\n"3" 30\n', [12, 7, 30]),
        (",0\n0,12\n1,7\n2,30\n", [12, 7, 30]),
        ("specimen,y\n11,12\n14,7\n15,30\n", [12, 7, 30]),
        ("time,sex\n12,1\n7,0\n30,1\n", [12, 7, 30]),
        ("1 12\n2 7\n3 30\n", [12, 7, 30]),
        ("time\n-1.5\n\u22122\n0\n", [-1.5, -2, 0]),
        ("70 90 96 97\n99 100 103\n104\n", [70, 90, 96, 97, 99, 100, 103, 104]),
        ("70, 190, 96,\n99, 10, 103,\n14.\n", [70, 190, 96, 99, 10, 103, 14]),
        ("0,19 0,78 0,96\n1,31 2,78\n", [0.19, 0.78, 0.96, 1.31, 2.78]),
        ("0,19, 0,78, 0,96,\n1,31, 2,78\n", [0.19, 0.78, 0.96, 1.31, 2.78]),
        ("0,19; 0,78; 0,96", [0.19, 0.78, 0.96]),
        ("70,90,96,97", [70, 90, 96, 97]),
        ("100 103 104\n105 107 108\n", [100, 103, 104, 105, 107, 108]),
        ("[1] 70 90 96\n[4] 97 99\n", [70, 90, 96, 97, 99]),
        ("Table 1. Fatigue lives at 31,000 psi\n70 90 96\n97 99\n", [70, 90, 96, 97, 99]),
        ("Bearing life data\n70 90 96\n97 99 100\n", [70, 90, 96, 97, 99, 100]),
        ("Failures\n12\n7\n", [12, 7]),
        ("time,status\n12,2\n7,2\n", [12, 7]),
        ("time\n70 90 96\n97 99\n", [70, 90, 96, 97, 99]),
    ],
)
def test_complete_sample_as_people_save_it(content, times):
    assert rows(read(content)) == [(time, 1) for time in times]


@pytest.mark.parametrize("name", ["removed", "Withdrawn", "R", "R_i", "Retirados"])
def test_progressive_scheme(name):
    assert read(f"time,{name}\n1,0\n2,3\n5,1\n").design == bg.Progressive([0, 3, 1])


def test_a_progressive_scheme_as_a_paper_prints_it():
    sample = read("i 1 2 3 4\nx 0.19 0.78 0.96 1.31\nR 0 0 3 1\n")
    assert sample.failures.tolist() == [0.19, 0.78, 0.96, 1.31]
    assert sample.design == bg.Progressive([0, 0, 3, 1])


@pytest.mark.parametrize("name", ["count", "Qty", "n", "Number in State", "Frequência"])
def test_counts(name):
    sample = read(f"time,event,{name}\n1,1,2\n2,1,1\n5,0,3\n")
    assert rows(sample) == [(1, 1), (1, 1), (2, 1), (5, 0), (5, 0), (5, 0)]


def test_a_column_of_failures_is_not_read_as_r_coding():
    assert rows(read("time,failures\n1,2\n2,1\n")) == [(1, 1), (1, 1), (2, 1)]


@pytest.mark.parametrize("header", ["left,right,count", "Lower limit (h),Upper limit (h),Freq"])
def test_intervals(header):
    sample = read(f"{header}\nNA,5,1\n5,10,4\n7,7,1\n10,,2\n12,Inf,1\n")
    inf = float("inf")
    assert sample.time.tolist() == [-inf, 5, 7, 10, 12]
    assert sample.right.tolist() == [5, 10, 7, inf, inf]
    assert (sample.n_failures, sample.n_censored) == (6, 3)


AMBIGUOUS = [
    ("time;event\n1.234;1\n70;0\n", "--decimal", {"decimal": ","}, [(1234, 1), (70, 0)]),
    ("time\n1.234\n70\n96\n", "--decimal", {"decimal": "."}, [(1.234, 1), (70, 1), (96, 1)]),
    ('time,event\n"1,234",1\n"2,100",0\n', "--decimal", {"decimal": "."}, [(1234, 1), (2100, 0)]),
    ("ciclos\n1.234\n2.100\n", "--decimal", {"decimal": ","}, [(1234, 1), (2100, 1)]),
    ("12,5\n7,25\n", "--decimal", {"decimal": ","}, [(12.5, 1), (7.25, 1)]),
    ("time\n12,1\n7,0\n", "--decimal", {"decimal": ","}, [(12.1, 1), (7, 1)]),
    ("120 130\n140\n", "--delimiter", {"delimiter": "space"}, [(120, 1), (130, 1), (140, 1)]),
    ("time,cens\n5,1\n7,0\n", "--censored cens", {"censored": "cens"}, [(5, 0), (7, 1)]),
    ("tempo,censura\n5,1\n7,0\n", "--event censura", {"event": "censura"}, [(5, 1), (7, 0)]),
    ("time,d\n5,1\n7,0\n", "--event d", {"event": "D"}, [(5, 1), (7, 0)]),
    ("time,d\n5,1\n7,0\n", "--event none", {"event": "none"}, [(5, 1), (7, 1)]),
    ("time,result\n5,pass\n7,fail\n", "--event", {"event": 2, "failure": "fail"}, [(5, 0), (7, 1)]),
    ("time,note\n5,a\n7,a run-out\n8,b", "'note' may", {"event": "none"}, [(5, 1), (7, 1), (8, 1)]),
    ("time,mark\n5,\n7,*\n", "--event", {"event": "none"}, [(5, 1), (7, 1)]),
    ("time,status\n5,A\n7,B\n", "--failure", {"failure": "a"}, [(5, 1), (7, 0)]),
    ("time,status\n5,0\n7,1\n8,2\n", "--failure", {"failure": [1, 2]}, [(5, 0), (7, 1), (8, 1)]),
    ("time,event,censored\n5,1,1\n7,0,0\n", "--event", {"event": 2}, [(5, 1), (7, 0)]),
    ("time,n\n5,2\n7,2\n", "--count n", {"count": "n"}, [(5, 1), (5, 1), (7, 1), (7, 1)]),
    ("a,b\n5,6.5\n7,8\n", "--time a", {"time": "b"}, [(6.5, 1), (8, 1)]),
    ("a,b\n5,6.5\n7,8\n", "--time all", {"time": "all"}, [(5, 1), (6.5, 1), (7, 1), (8, 1)]),
    ("21 37.5\n26 40\n31 50\n", "--time 1", {"time": 2}, [(37.5, 1), (40, 1), (50, 1)]),
    ("time,time\n5,6\n7,8\n", "--time", {"time": "2"}, [(6, 1), (8, 1)]),
    (
        "5.5,0\n7.5,3\n9,0\n",
        "--removed",
        {"removed": 2},
        [(5.5, 1), (7.5, 1), (9, 1)] + [(7.5, 0)] * 3,
    ),
]


@pytest.mark.parametrize(("content", "hint", "options", "expected"), AMBIGUOUS)
def test_an_ambiguous_file_names_the_option_that_settles_it(content, hint, options, expected):
    with pytest.raises(bg.DataError, match=hint):
        read(content)
    assert rows(read(content, **options)) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Title\n\ntime,event\n5,1\n6o,1\n7,0\n", "row 5, column 'time': '6o' is not a number"),
        ("time,event\nabout 5,1\n6,1\n", "row 2, column 'time': 'about 5'"),
        ("unit,time,status\nA,n/a,failed\nB,5,failed\n", "row 2, column 'time': 'n/a'"),
        ("unit,y,status\nA,,failed\nB,5,failed\n", "row 2, column 'y': the empty cell"),
        ("time\nn/a\n5\n6\n", "row 2, column 'time': 'n/a' is a missing time"),
        ("x\n#DIV/0!\n5\n6\n", "row 2, column 'x': '#DIV/0!'"),
        ("time\n5\n6\n7\n\nabout 8\n", "row 6, column 'time'"),
        ("time\n500\n1.2 million\n700\n900\n", "row 3, column 'time'"),
        ("time\n500\n1.2 million\n", "row 3"),
        ("t,5,x,7\nevent,1,0,1\n", "row 1, column 3: 'x'"),
        ("5,6,7,8,9\n1,0,1,1,1\n", "may be in any of the columns"),
        ("time\nbroken\n5\n6\n", "row 2, column 'time': 'broken'"),
        ("time\n5\n6\nbroken\n", "row 4, column 'time': 'broken'"),
        ("5x\n6\n7\n", "row 1, column 1: '5x'"),
        ("time,event\n5,1\n,1\nNA,0\n", "row 3, column 'time': the empty cell .* also row 4"),
        ("time,event\n5,1\ninf,1\n", "row 3, column 'time': 'inf' is not a finite"),
        ("time,event\n5,1\n6,\n", "row 3, column 'event': the empty cell gives no status"),
        ("time,event\n5,\n6,\n", "row 2, column 'event'"),
        ("time,event\n5,1\n6,0\n7,3\n", "row 4, column 'event': '3'"),
        ("time,event\n5+,1\n6,0\n", r"row 2, column 'time': '5\+' is marked as censored"),
        ("time;event\n5,5;1\n6.5;1\n7,5;0\n", "row 3, column 'time': '6.5' .* decimal comma"),
        ("time,event\n5,1\n6,5,1\n7,0\n", "row 3: 3 cells stand under a header of 2"),
        ("time,event\n5,5,1\n6,5,1\n7,5,0\n", "row 2: 3 cells stand under a header of 2"),
        ('time,event,note\n5,1,"a\n6,1,b\n7,0,c\n', "row 2: a quotation mark is not closed"),
        ("time\n5 h\n6 min\n", "row 3, column 'time': '6 min'"),
        ("time\n5\n10\u00b2\n", "row 3, column 'time'"),
        ("time\n12:30\n13:45\n", "row 2, column 'time': '12:30' is a date or a clock time"),
        ("time,removed\n5,0\n6,1.5\n", "row 3, column 'removed': '1.5' is not a number of units"),
        ("time,count\n5,-1\n6,1\n", "row 2, column 'count'"),
        ("time,event,removed\n5,1,0\n6,0,1\n", "row 3, column 'time'"),
        ("left,right\n1,2\n4,3\n", "row 3, column 'left': '4' is above"),
        ("left,right,status\n1,2,1\n3,4,0\n", "both describe the lifetimes"),
        ("70 90 96\n97 9g 100\n101\n", "row 2, column 2: '9g'"),
        ("time,event\n5,1\ntime,event\n6,1\n", "row 3, column 'time'"),
        ("stress,event\n5,1\n6,1\n", "no column of lifetimes"),
        ("time,event\n", "no rows of data"),
        ("time,x\n5,ação\n6,ação\n".encode() + b"7,a\xe7o\n", "not utf-8 text at row 4"),
        ("", "is empty"),
        (" \n,\n", "is empty"),
        ('{"kind": "fit"}', "read_result"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", r"\.xls"),
        (b"\x89PNG\r\n\x1a\n\x00\x01", "is not"),
        (PACKED[:-9], "cut short"),
    ],
)
def test_a_fault_is_reported_with_its_place(content, message):
    with pytest.raises(bg.DataError, match=f"lab.csv.*{message}"):
        read(content)


def test_the_notes_say_what_was_read_passed_over_and_guessed():
    content = "Ensaio nº 4\n\nid;tempo;censurado\n1;1,234;0\n\n2;2,500;1\n3;3,125;0\nTotal;6,859;\n"
    assert read(content.encode("cp1252")).notes == (
        "Read 2 failures and 1 censored unit from lab.csv: times from column 'tempo'; status from "
        "column 'censurado' (0 = failure, 1 = censored). Ignored column 'id'.",
        "The file is not UTF-8, and was read as cp1252; --encoding (encoding= in Python) "
        "overrides that.",
        "Passed over 1 row above the table: 1 ('Ensaio nº 4').",
        "Passed over 1 row below the table: 8 ('Total 6,859').",
        "Passed over empty row 5.",
        "In column 'tempo', '1,234' was read as 1.234; --decimal (decimal= in Python) "
        "overrides that.",
    )


def test_guesses_about_a_bare_file_are_noted():
    assert "taken to mark the failures" in notes(read(BODY))
    assert "sum of all the others" in notes(read("5\n6\n7\n9\n27\n"))


def test_header_and_skip_override_the_search():
    assert rows(read("2019\n5\n6\n", header=True)) == [(5, 1), (6, 1)]
    assert rows(read("4\n\n5\n6\n", skip=2)) == [(5, 1), (6, 1)]
    with pytest.raises(bg.DataError, match="row 3, column 1: 'x'"):
        read("a\nb\nx\n6\n7\n", skip=2, header=False)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"time": "hours"}, "no column 'hours' for time. Its columns are: 'time', 'event'"),
        ({"time": [1, 2]}, "name or number"),
        ({"time": 1, "event": 1}, "cannot serve twice"),
        ({"left": 1}, "both a left and a right"),
        ({"failure": "yes"}, "never holds"),
        ({"decimal": ";"}, "decimal must be"),
        ({"delimiter": "ab"}, "delimiter must be"),
        ({"encoding": "klingon"}, "Unknown encoding"),
        ({"sheet": 2}, "no sheet"),
        ({"header": 0}, "True or False"),
        ({"skip": -1}, "skip must be"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(bg.DataError, match=message):
        read(CLEAN, **options)


def test_paths(tmp_path):
    (tmp_path / "lives.csv").write_text(CLEAN)
    assert rows(bg.read(tmp_path / "lives.csv")) == CENSORED
    with (tmp_path / "lives.csv").open() as file:
        assert rows(bg.read(file)) == CENSORED
    with pytest.raises(bg.DataError, match=r"no file .* Did you mean .*lives.csv"):
        bg.read(tmp_path / "live.csv")
    with pytest.raises(bg.DataError, match="Cannot open"):
        bg.read(tmp_path)
    with pytest.raises(bg.DataError, match=r"pybsgof\.Sample"):
        bg.read([1, 2, 3])


def test_limits(tmp_path, monkeypatch):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(source.MAX_BYTES + 1)
    with pytest.raises(bg.DataError, match="limit is 100 MB"):
        bg.read(tmp_path / "huge.csv")
    with pytest.raises(bg.DataError, match="limit is 1,000,000"):
        read("1\n" * 1_100_000)
    with pytest.raises(bg.DataError, match="limit is 16,384"):
        read("1," * 20_000)
    monkeypatch.setattr(source, "MAX_BYTES", 1000)
    with pytest.raises(bg.DataError, match="too large"):
        read(gzip.compress(b"1\n" * 1000))
