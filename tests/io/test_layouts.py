"""The layouts that reliability programs write, and the options that each refusal suggests."""

import io

import numpy as np
import pandas as pd
import pytest

import pybsgof as bg
from pybsgof.samples.coerce import as_sample
from pybsgof.samples.columns import read_lifetimes
from pybsgof.syntax import command_syntax
from tests.io.helpers import lives, notes, read, read_table, suggested, workbook


def sheet(text):
    return text.replace("|", "\n") + "\n"


LIFE_TABLE = "1x2 2x3 3x5 4x9 4+x481"
INSPECTED = "<500x4 500-1000x9 1000-1500x14 1500-2000x11 2000+x62"
TESTED = "<1 1+x49 <2x3 2+x47 <3x6 3+x44 <4x11 4+x39"
LAYOUTS = {
    "a status and counts under other names": (
        "time,category,quantity|11,F,1|17,F,2|25,F,1|31,F,1|20,C,140|40,C,260",
        "11 17x2 25 31 20+x140 40+x260",
    ),
    "lifelines": ("T,E,weights|5,1,2|6,0,20|7,1,2", "5x2 6+x20 7x2"),
    **{
        f"life table of {name}": (
            f"month,{name},failures|1,500,2|2,498,3|3,495,5|4,490,9",
            LIFE_TABLE,
        )
        for name in ("at risk", "survivors", "units", "sample size", "count", "tested", "pumps")
    },
    "life table, unnamed": ("month,a,b|1,500,2|2,498,3|3,495,5|4,490,9", LIFE_TABLE),
    "life table, upside down": ("month,a,failures|4,490,9|3,495,5|2,498,3|1,500,2", LIFE_TABLE),
    "survivors after each row": (
        "month,failed,survived|1,2,498|2,3,495|3,5,490|4,9,481",
        LIFE_TABLE,
    ),
    "life table of rare failures": ("month,at risk,failures|1,50,0|2,50,1|3,49,0", "2 3+x49"),
    "life table with withdrawals": (
        "from,to,entering,failed,censored|0,100,50,2,1|100,200,47,3,0|200,300,44,4,30",
        "<100x2 100+ 100-200x3 200-300x4 300+x40",
    ),
    "life tables of two lots": (
        "lot,month,pumps,failures|A,1,50,2|B,1,60,1|A,2,48,3|B,2,59,4|A,3,45,1|B,3,55,2",
        "1x3 2x7 3x3 3+x97",
    ),
    "R's summary of survfit": (
        "time,n.risk,n.event,survival|9,11,1,0.909|13,10,1,0.818|18,8,1,0.716",
        "9 13 13+ 18 18+x7",
    ),
    "failures and removals": ("hours,failures,removed|1,2,3|2,0,1|3,9,20", "1x2 1+x3 2+ 3x9 3+x20"),
    "Weibull++": (
        "Number in State,Last Inspected,State F or S,State End Time|4,0,F,500|9,500,F,1000|"
        "14,1000,F,1500|11,1500,F,2000|60,2000,S,2000|2,0,S,2000",
        INSPECTED,
    ),
    "Minitab": (
        "Start,End,Frequency|*,500,4|500,1000,9|1000,1500,14|1500,2000,11|2000,*,62",
        INSPECTED,
    ),
    "JMP": (
        "Time Left,Time Right,Freq|.,500,4|500,1000,9|1000,1500,14|1500,2000,11|2000,.,62",
        INSPECTED,
    ),
    "SMRD": (
        "Hundreds of Hours Lower,Hundreds of Hours Upper,Type,Case Weights|500,500,Left,4|"
        "500,1000,Interval,9|1000,1500,Interval,14|1500,2000,Interval,11|2000,2000,Right,62",
        INSPECTED,
    ),
    "classes": ("Hours,Count|<500,4|500-1000,9|1000 - 1500,14|1500 to 2000,11|>2000,62", INSPECTED),
    "classes of failures": ("Interval,Failures|0-100,2|100-200,0|200-300,4", "<100x2 200-300x4"),
    "R's interval codes": ("time,time2,event|5,5,0|6,6,1|7,7,2|3,9,3", "5+ 6 <7 3-9"),
    "L and R": ("L,R|0,5|3,7|6,", "<5 3-7 6+"),
    "limits of a strength": (
        "Strength Lower (ksi),Strength Upper (ksi)|79,80|80,82",
        "79-80 80-82",
    ),
    "limits and a flag": ("Lower,Upper,Censor|5,5,0|6,,1|3,9,0", "5 6+ 3-9"),
    "equal limits and a status": ("Lower,Upper,Status|5,5,F|6,6,S|3,9,F|7,0,S", "5 6+ 3-9 7+"),
    "limits of something else": ("Cycles,Temp low,Temp high|10,-40,125|20,-40,100", "10 20"),
    "one time and its kind": ("Time,Censoring Type|5,Left|6,Right|7,Exact|8,None", "<5 6+ 7 8"),
    "kinds as letters": ("Time,Censor|5,L|6,R|7,E", "<5 6+ 7"),
    "kinds under any name": ("Time,How|5,left-censored|6,right-censored|7,failed", "<5 6+ 7"),
    "sides of a vehicle": ("km,Side|5,Left|6,Right|7,Left", "5 6 7"),
    "flags of left censoring": ("time,Left censored,Right censored|5,1,0|6,0,1|7,0,0", "<5 6+ 7"),
    "signs in a column": ("value,qualifier|5,<|7,|9,>", "<5 7 9+"),
    "modes named by letters": ("Time,Mode|1,A|2,B|3,C", "1 2 3"),
    "median ranks of complete data": ("Hours,Median rank|1,0.206|2,0.5|4,0.794", "1 2 4"),
    "dates without marks": ("Start Date,End Date|20200101,20200301|20200101,20200401", "60 91"),
    "dates as numbers of days": (
        "Start Date,End Date,Status|43831,43900,F|43831,43931,S",
        "69 100+",
    ),
    "two readings of a meter": ("installed,removed|43831,43900|43831,43931", "69 100"),
    "a life beside a meter": ("Hours at installation,Hours to failure|30,400|20,900", "400 900"),
    "a life table of numbered years": (
        "Year,Units,Failures|1,50,2|2,48,3|3,45,1",
        "1x2 2x3 3 3+x44",
    ),
    "two tallies and their sum": ("Hours,Failed,Suspended,Total|1,2,3,5|2,1,1,2", "1x2 1+x3 2 2+"),
    "signs": ("time|<5|\u2264 5|7|>=9|12+", "<5x2 7 9+ 12+"),
    "tested once": ("age,tested,failed|1,50,1|2,50,3|3,50,6|4,50,11", TESTED),
    "passed and failed": ("age,pass,fail|1,49,1|2,47,3|3,44,6|4,39,11|5,50,0", f"{TESTED} 5+x50"),
    "samples of changing size": ("age,n,failures|1,30,1|2,57,3", "<1 1+x29 <2x3 2+x54"),
    "failure modes": ("Time,Mode|1,Wear|2,Surge|3,Suspended", "1 2 3+"),
    "failure modes of complete data": ("Strength,Failure Mode|5,Bond|7,Wire|9,Bond", "5 7 9"),
    "two lists": ("failures,right_censored|5,3|7,4|,9", "5 7 3+ 4+ 9+"),
    "late entry": ("truncation,time,status|0,12,1|5,19,1|10,24,0", "12 19@5 24+@10"),
    "R's counting process": ("start,stop,event|0,12,1|5,19,1|10,24,0", "12 19@5 24+@10"),
    "entry and exit": ("entry,exit,time,event|0,12,12,1|5,19,14,1|10,24,14,0", "12 19@5 24+@10"),
    "truncation and its kind": (
        "Hours,Status,Truncation Hours,Truncation Indicator|12,Failed,,None|19,Failed,5,Left|"
        "24,Right,10,Left",
        "12 19@5 24+@10",
    ),
    "entry and limits": ("Age at entry,lower,upper|2,0,5|0,3,4|1,6,", "2-5@2 3-4 6+@1"),
    "a numbered entry": ("Entry,Hours|1,50|2,60|3,70", "50 60 70"),
    "dates": (
        "serial,installed,removed,status|a,2020-01-01,2021-03-01,F|b,2020-02-01,2022-03-01,F|"
        "c,2020-03-01,2023-01-01,S|d,2020-04-01,2021-09-01,F",
        "425 759 1036+ 518",
    ),
    "dates that show their order": (
        "Start,End|01/02/2020,13/02/2020|01/02/2020,01/03/2020",
        "12 29",
    ),
    "dates with the month first": (
        "Start,End|02/01/2020,02/13/2020|02/01/2020,03/01/2020",
        "12 29",
    ),
    "dates in words and hours": (
        "Start;End|5 Jan 2020;Mar 3, 2020|2020-01-01 12:00;2020-01-03T02:00:00+02:00",
        "58 1.5",
    ),
    "a column of failure dates": (
        "Install date,Failure date,Last seen|2020-01-01,2020-03-01,2021-01-01|"
        "2020-01-01,,2021-01-01",
        "60 366+",
    ),
    "a time beside dates": (
        "Start,End,Hours|2020-01-01,2020-03-01,7|2020-01-01,2020-04-01,9",
        "7 9",
    ),
    "survivors of age 0": ("time,status,count|0,S,120|1,F,2|1,S,110", "1x2 1+x110"),
    "0 among negative values": ("time,status|-1,F|0,S|2,F", "-1 0+ 2"),
}


def frame_of(text):
    separator = ";" if ";" in text else ","
    return pd.read_csv(io.StringIO(text), sep=separator, keep_default_na=False, na_values=[""])


@pytest.mark.parametrize(("text", "expected"), LAYOUTS.values(), ids=LAYOUTS)
def test_a_layout_means_one_thing_everywhere(text, expected):
    text = sheet(text)
    assert lives(read(text)) == lives(expected)
    for table in (frame_of(text), frame_of(text).convert_dtypes(), read_table(text)):
        assert lives(as_sample(table)) == lives(bg.read(table)) == lives(expected)


@pytest.mark.parametrize(("text", "expected"), LAYOUTS.values(), ids=LAYOUTS)
def test_polars_and_arrow_tables(text, expected):
    polars, pyarrow = pytest.importorskip("polars"), pytest.importorskip("pyarrow")
    frame = frame_of(sheet(text))
    columns = {name: [None if pd.isna(v) else v for v in frame[name].tolist()] for name in frame}
    backed = frame.convert_dtypes(dtype_backend="pyarrow")
    for table in (columns, polars.DataFrame(columns), pyarrow.table(columns), backed):
        assert lives(as_sample(table)) == lives(bg.read(table)) == lives(expected)


REFUSALS = [
    ("hours,failure mode|12,seal|19,bearing|24,", "failure=", "12 19 24+"),
    ("hours,failure mode|12,seal|19,bearing|24,none", "failure=", "12 19 24+"),
    ("hours,result|12,fail|19,pass", "failure=", "12 19+"),
    ("hours,note|12,|19,taken off|15,|19,taken off", "censored=", "12 15 19+x2"),
    ("time,cens|5,1|7,0", "event=", "5 7+"),
    ("hours,size,failures|1,8,2|2,12,3", "tested=", "<1x2 1+x6 <2x3 2+x9"),
    ("hours,size,failures|1,8,2|2,12,3", "'none'", "1x2 2x3"),
    ("time,status|5,Failed|7,OK", "failure=", "5 7+"),
    ("age_in,age_out,event|60,70,1|62,75,0", "entry=", "70@60 75+@62"),
    ("t0,t,event|0,70,1|62,75,0", "entry='t0", "70 75+@62"),
    ("time,cens|5,1|7,0", "censored=", "5+ 7"),
    ("time,d|5,0|7,2|8,0", "removed=", "5 7 7+x2 8"),
    ("time,d|5,1|7,0", "'none'", "5 7"),
    ("Time,Type|5,Left|6,Right", "event=", "<5 6+"),
    ("Time,Status|5,Left|10,Interval|20,Interval|20,Right", "previous", "<5 5-10 10-20 20+"),
    ("Lower,Upper,Status|18,,Left|,21,Right", "'none'", "18+ <21"),
    ("days,fail|5,2|9,3", "count=", "5x2 9x3"),
    ("days,fail|5,2|7,0|9,3", "previous", "<5x2 7-9x3"),
    ("lot,days,failures|a,5,2|a,9,0|a,12,1|b,4,1|b,8,3", "previous", "<5x2 9-12 <4 4-8x3"),
    ("hours,cumulative failures|1,2|2,5|3,9", "count=", "1x2 2x3 3x4"),
    ("month,units,failures|1,50,2|2,40,3|3,30,5", "at_risk=", "1x2 1+x8 2x3 2+x7 3x5 3+x25"),
    ("month,units,failures|1,50,2|2,40,3|3,30,5", "tested=", "<1x2 1+x48 <2x3 2+x37 <3x5 3+x25"),
    ("month,kPa,failures|1,50,2|2,40,3|3,30,5", "'none'", "1x2 2x3 3x5"),
    ("month,survived,failed|1,48,2|2,37,3|3,25,5", "at_risk=", "1x2 1+x8 2x3 2+x7 3x5 3+x25"),
    ("month,survived,failed|1,48,2|2,37,3|3,25,5", "tested=", "<1x2 1+x48 <2x3 2+x37 <3x5 3+x25"),
    ("month,units,failures|1,50,2|2,50,3", "units=", "1x2 2x3 2+x45"),
    ("month,units,failed|1,50,2|2,50,3", "tested='u", "<1x2 1+x48 <2x3 2+x47"),
    ("time,event,at risk|5,1,10|6,1,7|7,0,6", "at_risk=", "5 5+x2 6 7+x6"),
    ("time,status,at risk|5,F,10|6,S,9|7,F,8|9,F,7", "units=", "5 6+ 7 9 9+x6"),
    ("time,stock|5,10|6,9|7,8|9,7", "units=", "5 6 7 9 9+x6"),
    ("time,n|5,20|6,20|7,20", "units=", "5 6 7 7+x17"),
    ("time,status,pumps|5,1,1|6,0,200|7,1,2|8,1,1", "count=", "5 6+x200 7x2 8"),
    ("start,end,status|0,10,1|2,20,0|5,9,1", "entry=", "10 20+@2 9@5"),
    ("start,end,status|0,10,1|2,20,0|5,9,1", "start=", "10 18+ 4"),
    ("start,end|1,10|2,20", "left=", "1-10 2-20"),
    ("lower,upper,status|1,10,1|2,20,0", "entry=", "10@1 20+@2"),
    ("start,time|3,10|4,20", "entry='start'", "10@3 20@4"),
    ("start,time|3,10|4,20", "'none'", "10 20"),
    ("entry,time|30,10|40,20", "'none'", "10 20"),
    ("entry,time|1,5|2,6|3,7|4,8|0,9|9,3", "where=", "5@1 6@2 7@3 8@4 9"),
    ("time,lower,upper|2,1,3|5,4,6", "left=", "1-3 4-6"),
    ("time,lower,upper|2,1,3|5,4,6", "time=", "2 5"),
    ("time,last inspected|2,7|5,4", "'none'", "2 5"),
    ("Start,End|01/02/2020,03/02/2020", "'dmy'", "2"),
    ("Start,End|01/02/2020,03/02/2020", "'mdy'", "60"),
    ("Start,End|20-01-02,20-01-05", "'ymd'", "3"),
    ("Opened,Closed|2020-01-01,2020-01-05", "start=", "4"),
    (
        "Start,End,y|2020-01-01,2020-01-05,8|2020-01-01,2020-01-06,3|2020-01-01,2020-01-07,5",
        "time=",
        "8 3 5",
    ),
]


@pytest.mark.parametrize(("text", "word", "expected"), REFUSALS)
def test_the_suggested_options_lead_to_the_right_reading(text, word, expected):
    with pytest.raises(bg.DataError) as refusal:
        read(sheet(text))
    assert lives(read(sheet(text), **suggested(refusal, word))) == lives(expected)
    with command_syntax(), pytest.raises(bg.DataError, match=" --") as refusal:
        read(sheet(text))
    assert "Python" not in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (
            "hours,failure mode|12,seal|19,bearing|24,",
            {"event": 2, "failure": "seal"},
            "12 19+ 24+",
        ),
        ("hours,Mode,Status|12,A,F|19,B,F|24,,S", {"event": "mode", "failure": "A"}, "12 19+ 24+"),
        ("hours,Mode|12,A|19,B|24,Censored", {"failure": "A"}, "12 19+ 24+"),
        ("age,result|1,pass|2,fail", {"event": 2, "failure": "fail", "left": "zero"}, "1+ <2"),
        ("days,fail|5,2|9,3", {"count": 2, "left": "previous", "units": 9}, "<5x2 5-9x3 9+x4"),
        ("time,removed|5,1|9,0", {"units": 7}, "5 5+ 9 9+x4"),
        ("time,status|0,S|5,F", {"units": 4}, "5 5+x2"),
        ("month,at risk,failures|1,50,2|2,48,3", {"left": "previous"}, "<1x2 1-2x3 2+x45"),
        (
            "a,b,c|1,50,2|2,50,3",
            {"time": "a", "tested": "b", "count": "c"},
            "<1x2 1+x48 <2x3 2+x47",
        ),
        ("Install,Failure|2020-01-01,2020-03-01|2020-01-01,", {"until": "2021-01-01"}, "60 366+"),
        ("on,off|10,25|30,", {"start": "on", "end": "off", "until": 50}, "15 20+"),
        (
            "Last Inspected,State,Time|0,F,5|9,S,9",
            {"left": 1, "right": 3, "event": "none"},
            "<5 9+",
        ),
        ("lower,upper,status|1,2,Interval|3,,Right", {"event": "none"}, "1-2 3+"),
        ("time,Base|1,D|2,E|3,d|4,D", {"where": {"base": "D"}}, "1 4"),
        ("time,Base|1,D|2,E|3,G", {"where": ["Base=d", "Base=G"]}, "1 3"),
        ("time,Base|1,D|2,E|3,", {"where": "Base != D"}, "2 3"),
        ("time,Base|1,D|2,E|3,", {"where": {"Base": None}}, "3"),
        ("time;T (C)|1;80,0|2;90,5|3;100", {"time": 1, "where": {"T": np.array([80, 100])}}, "1 3"),
        ("time,temp|1,80|2,90|3,100|x,7", {"where": ["temp>=90", "temp<100"]}, "2"),
        ("time,status,lot|1,1,a|2,1,a|3,2,b", {"where": "lot=a"}, "1+ 2+"),
    ],
)
def test_options(text, options, expected):
    assert lives(read(sheet(text), **options)) == lives(expected)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("time,Base|1,D|2,E", {"where": {"Base": "X"}}, "never holds 'X'. It holds 'D', 'E'"),
        ("time,Base|1,D|2,E", {"where": "Base"}, "takes a condition"),
        ("time,Base|1,D|2,E", {"where": "time>5"}, "has no row with"),
        ("time,lot|1,a|x,b|3,b", {"where": "lot=b"}, "row 3, column 'time'"),
        ("time,count|1,5|2,6", {"units": 10}, "lists 11"),
        ("time,entry|5,1|6,2", {"units": 10}, "cannot give the ages at entry"),
        ("time,entry|5,1|6,", {}, "row 3, column 'entry'"),
        ("time,truncation,truncation type|5,1,Left|6,2,Right", {}, "row 3.*right truncation"),
        ("Hours,Reliability|1,0.98|2,0.9|3,0.7", {}, "points of a curve"),
        ("Hours,Inspected,% failed|1,50,2|2,50,6|3,50,12", {}, "numbers of units"),
        ("month,at risk,failures|1,50,2|2,4B,3|3,45,1", {}, "row 3, column 'at risk': '4B'"),
        ("month,at risk,failures|1,50,2|2,,3|3,45,1", {}, "row 3, column 'at risk'"),
        ("time,right truncation|5,9|6,9", {}, "right truncation cannot"),
        ("age,tested,failed|1,5,6|2,9,1", {}, "row 2, column 'failed'.*more than"),
        ("month,at risk,failures|1,50,5|2,48,3", {}, "row 2, column 'at risk'"),
        ("lower,upper,status|1,2,Exact|3,4,Interval", {}, "row 2.*means one time"),
        ("lower,upper,status|1,2,Left|3,4,Interval", {}, "row 2.*no lower limit"),
        ("lower,upper,status|1,2,Interval|3,,Interval", {}, "row 3.*needs an upper limit"),
        ("time,status|1,Left|2,Failed|3,Right", {"failure": "Failed"}, "row 2.*a failure too"),
        ("time,status|<1,S|2,F", {}, "row 2.*calls it censored"),
        ("Start,End|2020-01-05,2020-01-01", {}, "row 2.*later than the end"),
        ("Start,End|2020-01-05,2020-02-30|2020-01-05,2020-02-03", {}, "row 2.*is not a date"),
        ("Start,End|2020-01-05,2020-02-03|2020-01-05,", {}, "row 3.*--until"),
        ("Start,End|13/01/2020,01/14/2020", {}, "is not a date"),
        ("time|5|6", {"until": 9}, "needs the columns of a start"),
    ],
)
def test_faults(text, options, message):
    with pytest.raises(bg.DataError, match=message):
        read(sheet(text), **options)


@pytest.mark.parametrize(
    ("text", "options", "shape", "scale"),
    [
        (LAYOUTS["a status and counts under other names"][0], {}, 1.5712054, 551.90634),
        (LAYOUTS["life table of at risk"][0], {}, 3.037125, 11.68187),
        (LAYOUTS["Weibull++"][0], {}, 1.7288013, 3054.6585),
        (LAYOUTS["Minitab"][0], {}, 1.7288013, 3054.6585),
        (LAYOUTS["tested once"][0], {}, 1.899207, 8.506214),
        ("time|<5|<5|7|9|12|20", {}, 1.4996201, 9.9044823),
        (
            "time,status,count|0,S,120|1,F,2|1,S,110|2,F,3|2,S,100|3,F,5|3,S,90",
            {},
            3.9235117,
            5.6213006,
        ),
        (
            "truncation,time,status|0,12,1|5,19,1|10,24,0|15,22,1|20,31,1|20,35,0|25,33,1|30,41,1|"
            "30,45,0|35,44,1",
            {},
            1.7721576,
            26.776439,
        ),
        (
            "hours,failure mode|12,seal|19,bearing|24,|22,seal|31,bearing|35,|33,seal|41,",
            {"event": "failure mode", "failure": "seal"},
            2.2824236,
            44.430551,
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:The failure times look rounded")
def test_weibull_fits_agree_with_r(text, options, shape, scale):
    """The values are from survreg, and from optim for late entry."""
    fit = bg.fit(read(sheet(text), **options), "weibull")
    assert fit.params == pytest.approx({"shape": shape, "scale": scale}, rel=2e-6)


def test_times_of_inspections_are_not_silently_exact():
    text = sheet("Readout (h),Sample size,Rejects|168,77,0|500,77,1|1000,76,2")
    with pytest.warns(bg.PybsgofWarning, match="only found then") as raised:
        assert lives(read(text)) == lives("500 1000x2 1000+x74")
    options = suggested(raised[0].message, "previous")
    assert lives(read(text, **options)) == lives("168-500 500-1000x2 1000+x74")


@pytest.mark.parametrize("mark", ",.")
def test_the_thousands_of_a_number_of_units(mark):
    text = sheet(f"month;pumps;failures|1;1{mark}002;2|2;1{mark}000;3|3;997;1")
    assert lives(read(text)) == lives("1x2 2x3 3 3+x996")


def test_what_was_assumed_is_noted():
    assert "120 units censored at age 0 (row 2)" in notes(
        read(sheet(LAYOUTS["survivors of age 0"][0]))
    )
    assert "the days between them" in notes(read(sheet(LAYOUTS["dates"][0])))
    assert "Kept 1 of 2 rows" in notes(read("time,lot\n1,a\n2,b\n", where="lot=a"))


def test_dates_in_a_workbook_and_in_a_frame():
    days = pd.to_datetime(["2020-01-01", "2020-03-01", "2021-01-01"])
    first, second, third = days.to_pydatetime()
    book = workbook(pumps=[["Installed", "Removed"], [first, second], [first, third]])
    frame = pd.DataFrame({"start": days[[0, 0]], "end": days[1:]})
    assert lives(read(book)) == lives(as_sample(frame)) == lives("60 366")


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Hours", "hours"),
        ("time (h)", "h"),
        ("TIME_H", "h"),
        ("Life [kcycles]", "kcycles"),
        ("Thousands of Cycles", "thousands of cycles"),
        ("Cycles to failure", "cycles"),
        ("Time to F or S", None),
        ("time", None),
    ],
)
def test_the_unit_of_time(header, unit):
    assert read(f"{header},status\n5,1\n7,0\n")._unit == unit


def test_each_row_of_the_sample_knows_its_row_of_the_table():
    frame = pd.DataFrame(
        {"age": [9, 1, 2], "tested": [5, 50, 60], "failed": [1, 0, 3], "volts": [0, 5, 7]}
    )
    sample, rows, used = read_lifetimes(frame, {}, covariates=["volts"], where="volts>0")
    assert sorted(zip(frame["volts"][rows], sample.event, sample.count, strict=True)) == [
        (5, False, 50),
        (7, False, 57),
        (7, True, 3),
    ]
    assert set(used) == {"age", "tested", "failed"}


def test_rs_missing_integer_is_missing():
    frame = pd.DataFrame({"time": np.array([5, -(2**31), 7], dtype=np.int32)})
    with pytest.raises(bg.DataError, match=r"row 2.*is a missing time"):
        bg.fit(frame, "normal")
    assert bg.read_table(frame)["time"].isna().tolist() == [False, True, False]


@pytest.mark.parametrize(
    "others",
    [
        {"status": ["a", "b"] * 4, "state": ["Ohio", "Utah"] * 4},
        {"censored": [1] * 8, "fail": [None] * 8},
        {"treated": [0, 1] * 4, "failures": [3, 1, 2, 5, 1, 1, 2, 4]},
        {"end": [9] * 8, "id": range(108, 100, -1), "weight": [51, 60, 55, 70, 52, 66, 58, 61]},
        {"installed": ["2020-01-01"] * 8, "last seen": ["2021-01-01"] * 8},
    ],
)
def test_other_columns_do_not_disturb_a_frame_of_time_and_event(others):
    frame = pd.DataFrame({"time": [5, 9, 3, 7, 2, 8, 6, 4], "event": [1, 0, 1, 1, 1, 1, 0, 1]})
    assert lives(as_sample(frame.assign(**others))) == lives(as_sample(frame))


@pytest.mark.parametrize(
    "other", [{"annealed": [0, 1] * 4}, {"frequency": [10, 20] * 4}, {"start": [1.5] * 8}]
)
def test_a_slight_doubt_about_a_frame_is_a_warning(other):
    frame = pd.DataFrame({"time": [5, 9, 3, 7, 2, 8, 6, 4]} | other)
    with pytest.warns(bg.PybsgofWarning, match=repr(*other)):
        assert as_sample(frame).n_failures == 8


def test_counts_that_fall_by_one_are_not_the_units_at_risk():
    frame = pd.DataFrame({"time": [1, 2, 3], "event": [1, 1, 1], "count": [4, 3, 2]})
    assert as_sample(frame).n_failures == 9


@pytest.mark.parametrize(
    "text", ["hours,Comment|1,Failure|2,RunOut", "0 = failed, 1 = censored|hours,Status|1,0|2,1"]
)
def test_a_table_remembers_what_its_file_said_of_the_status(text):
    assert lives(as_sample(read_table(sheet(text)))) == lives("1 2+")
