"""The HTML of a report. All text goes through `_tag`, which escapes it."""

import base64
import html
from collections.abc import Iterable
from importlib import resources

import numpy as np
import scipy

from pybsgof.plots.canvas import capital, percent
from pybsgof.report import wording
from pybsgof.report.analysis import TEST_LEVEL, Analysis, Candidate
from pybsgof.report.figures import Picture, pictures
from pybsgof.report.wording import figure
from pybsgof.version import __version__

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_EMPTY_TAGS = ("img", "meta")


class _Markup(str):
    """Text that is HTML already."""


def _escape(text: str) -> str:
    printable = "".join(c if c.isprintable() or c.isspace() else "\ufffd" for c in text)
    return html.escape(printable)


def _tag(tag: str, *content: str, **attributes: str) -> _Markup:
    """An element. In an attribute's name, a last underscore is dropped and others are dashes."""
    names = (name.rstrip("_").replace("_", "-") for name in attributes)
    pairs = zip(names, attributes.values(), strict=True)
    opening = tag + "".join(f' {name}="{_escape(value)}"' for name, value in pairs)
    if tag in _EMPTY_TAGS:
        return _Markup(f"<{opening}>\n")
    inner = "".join(part if isinstance(part, _Markup) else _escape(part) for part in content)
    return _Markup(f"<{opening}>{inner}</{tag}>\n")


def _paragraphs(texts: Iterable[str]) -> list[_Markup]:
    return [_tag("p", text) for text in texts]


def _section(heading: str, *content: str, **attributes: str) -> _Markup:
    return _tag("section", _tag("h2", heading), *content, **attributes)


def _class(candidate: Candidate) -> str:
    return candidate.outcome.replace(" ", "-")


def render(analysis: Analysis, *, title: str, unit: str, command: str) -> str:
    """The whole page. `command` is what reproduces it."""
    style = (resources.files(__package__) / "style.css").read_text(encoding="utf-8")
    head = _tag(
        "head",
        _tag("meta", charset="utf-8"),
        _tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        _tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        _tag("title", title),
        _tag("style", _Markup(style)),
    )
    verdict = _paragraphs(wording.verdict(analysis))
    life, interval = wording.b10_line(analysis, unit)
    body = _tag(
        "main",
        _tag("h1", title),
        _tag("p", capital(str(analysis.design)), class_="quiet"),
        _section(wording.headline(analysis), *verdict, class_=f"verdict {_class(analysis.asked)}"),
        _section(
            "B10 life",
            _tag("p", _tag("strong", life), interval, class_="life"),
            *_paragraphs(wording.b10_remarks(analysis, unit)),
        ),
        _section("Families compared", *_comparison(analysis)),
        _section("What was read", _tag("ul", *(_tag("li", t) for t in _facts(analysis, unit)))),
        _section("Plots", _tag("div", *map(_figure, pictures(analysis, unit)), class_="plots")),
        _section("Method, and how to repeat it", *_method(analysis), _tag("pre", command)),
    )
    return "<!DOCTYPE html>\n" + _tag("html", head, _tag("body", body), lang="en")


def _facts(analysis: Analysis, unit: str) -> list[str]:
    sample = analysis.sample
    counts = f"Units: {sample.n:,}. Failed: {sample.n_failures:,}. Censored: {sample.n_censored:,}."
    if sample.right is None and sample.n_failures:
        ends = " to ".join(figure(time, 8) for time in sample.failures[[0, -1]])
        counts += f" The failures run from {wording.with_unit(ends, unit)}."
    return [*analysis.notes, counts]


def _comparison(analysis: Analysis) -> list[_Markup]:
    interval = f"{percent(analysis.settings.level)} interval"
    names = ["Test", "p-value", "AIC above best", "B10", interval]
    styles = ["text", *["number"] * 4]
    columns = list(zip(names, styles, strict=True))
    header = [_tag("th", n, scope="col", class_=s) for n, s in [("Family", "text"), *columns]]
    rows = []
    for one in analysis.candidates:
        cells = [
            _tag("td", text, class_=style, data_name=name)
            for text, (name, style) in zip(_cells(one, analysis.best), columns, strict=True)
        ]
        values = (f"{key} {figure(v)}" for key, v in (one.fit.params if one.fit else {}).items())
        family = _tag("th", capital(one.title), _tag("small", ", ".join(values)), scope="row")
        rows.append(
            _tag("tr", family, *cells, class_=_class(one) + " chosen" * (one is analysis.chosen))
        )
    table = _tag("table", _tag("thead", _tag("tr", *header)), _tag("tbody", *rows))
    guide = (
        f"The p-value says whether a family fits at all: {TEST_LEVEL:g} or less rejects it. AIC "
        f"ranks the families, best first; the best has {analysis.best.aic:,.1f}."
    )
    notes = _tag("ul", *(_tag("li", note) for note in _family_notes(analysis)), class_="quiet")
    return [_tag("p", guide, class_="quiet"), _tag("div", table, class_="scroll"), notes]


def _cells(one: Candidate, best: Candidate) -> list[str]:
    if one.fit is None:
        return [one.outcome, *"----"]
    pvalue = wording.p_text(one.pvalue) if one.test else "-"
    b10 = wording.life_text(one.b10.estimate, one.b10)
    behind = f"{one.aic - best.aic:,.1f}" if one.aic < np.inf else "not ranked"
    return [one.outcome, pvalue, behind, b10, wording.limits(one.b10)]


def _family_notes(analysis: Analysis) -> list[str]:
    """Each note once, after the families that share it."""
    sharing: dict[str, list[Candidate]] = {}
    for one in analysis.candidates:
        for note in analysis.notes_on(one):
            sharing.setdefault(note, []).append(one)
    return [f"{capital(wording.listing(group))}: {note}" for note, group in sharing.items()]


def _figure(picture: Picture) -> _Markup:
    source = "data:image/svg+xml;base64," + base64.b64encode(picture.svg).decode("ascii")
    image = _tag("img", src=source, alt=picture.title)
    return _tag("figure", image, _tag("figcaption", picture.caption))


def _method(analysis: Analysis) -> list[_Markup]:
    settings, text = analysis.settings, "Each family is fitted by maximum likelihood."
    if test := next((one.test for one in analysis.candidates if one.test), None):
        parts = "; ".join(part.statistic.title for part in test._procedure.parts)
        error = np.sqrt(TEST_LEVEL * (1 - TEST_LEVEL) / settings.n_resamples)
        text += (
            f" Its test joins statistics ({parts}). The p-value compares them with those of "
            f"{settings.n_resamples:,} samples simulated from the fit, censored like the data and "
            f"refitted. It cannot be below 1/{settings.n_resamples + 1:,}, and near "
            f"{TEST_LEVEL:g} its simulation error is {error:.1g}."
        )
    versions = f"pybsgof {__version__}, NumPy {np.__version__} and SciPy {scipy.__version__}"
    return _paragraphs([text, f"Made with {versions}, from seed {settings.seed}, by:"])
