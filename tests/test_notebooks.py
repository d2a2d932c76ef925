"""How results show in a notebook."""

from xml.etree import ElementTree

import pybsgof as bg
from pybsgof.results import Result, text_table


def shown(result):
    return ElementTree.fromstring(f"<div>{result._repr_html_()}</div>")


def cells(table):
    return [[cell.text for cell in row] for row in table.iter("tr")]


def test_the_tables_of_a_summary_are_tables_and_no_word_is_lost():
    life = bg.systems.series(bg.Exponential(rate=1), copies=2).life(time=0, q=0.5)
    page = shown(life)
    quantiles, _ = page.findall("table")
    assert cells(quantiles) == [["failed", "by time"], ["50 %", "0.346574"]]  # log(2) / 2
    assert " ".join(page.itertext()).split() == life.summary().split()


def test_text_stays_text():
    label = "<b>A & B</b>"

    class Labelled(Result):
        def summary(self):
            return f"{label}\n{text_table([label, 'n'], [[label, label]])}"

    page = shown(Labelled())
    assert page.find("pre").text == label
    assert cells(page.find("table")) == [[label, "n"], [label, label]]
