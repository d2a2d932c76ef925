"""Lays out the `Content` of a report as one HTML page."""

import base64
import math
import re
from importlib import resources

import numpy as np
import scipy

from pybsgof.plots.canvas import capital, percent, time_label
from pybsgof.plots.probability import life_name
from pybsgof.report import lives, wording
from pybsgof.report.analysis import TEST_LEVEL, Analysis, Candidate
from pybsgof.report.content import Content
from pybsgof.report.estimates import FEWER_RESAMPLES, MEAN, Estimate
from pybsgof.report.figures import Picture, pictures
from pybsgof.report.markup import Markup, Row, bullets, paragraphs, section, table, tag
from pybsgof.report.wording import figure
from pybsgof.version import __version__

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def render(content: Content, command: str) -> str:
    """The whole page. `command` is what reproduces it."""
    analysis, settings = content.analysis, content.analysis.settings
    style = (resources.files(__package__) / "style.css").read_text(encoding="utf-8")
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", settings.title),
        tag("style", Markup(style)),
    )
    drawn = [_figure(picture) for picture in pictures(content.plots)]
    verdict = paragraphs([*wording.verdict(analysis), *content.findings])
    versions = f"pybsgof {__version__}, NumPy {np.__version__} and SciPy {scipy.__version__}"
    method = [content.tests, f"Made with {versions}, from seed {settings.seed}, by:"]
    body = tag(
        "main",
        tag("h1", settings.title),
        tag("p", content.subtitle, class_="quiet"),
        *(_caution(text) for text in analysis.sample._cautions),
        section(wording.headline(analysis), *verdict, class_=f"verdict {_class(analysis.asked)}"),
        section(f"{life_name(settings.quantiles[0])} life", *_lives(content), *drawn[:1]),
        section(f"Estimates from the {analysis.chosen.title} {analysis.noun}", *_tables(content)),
        section("Families compared", *_comparison(content)),
        section("More plots", tag("div", *drawn[1:], class_="plots")) if drawn[1:] else "",
        section("What was read", bullets(_facts(analysis))),
        section("Method, and how to repeat it", *paragraphs(method), tag("pre", command)),
    )
    return "<!DOCTYPE html>\n" + tag("html", head, tag("body", body), lang="en")


def _class(candidate: Candidate) -> str:
    return candidate.outcome.replace(" ", "-")


def _caution(text: str) -> Markup:
    words, commands = wording.split_commands(text)
    lines = (tag("pre", command) for command in commands)
    return tag("div", tag("p", tag("strong", "Warning:"), words), *lines, class_="caution")


def _lives(content: Content) -> list[Markup]:
    lines = [
        tag("p", tag("span", label) if label else "", tag("strong", life), interval, class_="life")
        for label, life, interval in lives.headlines(content)
    ]
    return [*lines, *paragraphs(content.remarks)]


def _facts(analysis: Analysis) -> list[str]:
    sample = analysis.sample
    counts = f"Units: {sample.n:,}. Failed: {sample.n_failures:,}. Censored: {sample.n_censored:,}."
    if sample.right is None and sample.n_failures:
        times = sample.time[sample.event & (sample.count > 0)]
        ends = " to ".join(figure(time, 8) for time in (times.min(), times.max()))
        counts += f" The failures run from {wording.with_unit(ends, analysis.unit)}."
    return [*(note for note in analysis.notes if note not in sample._cautions), counts]


def _tables(content: Content) -> list[Markup]:
    """The lives, the reliabilities and the parameters, a table each."""
    analysis, settings, parts = content.analysis, content.estimates.settings, []
    headings = {
        "life": time_label(analysis.unit, "Life"),
        "reliability": time_label(analysis.unit, "Reliability at a time"),
        "parameter": "Parameter",
    }
    for kind, heading in headings.items():
        rows = [row for row in content.estimates.rows if row.kind == kind]
        side = "both" if kind == "parameter" else settings.side
        ends = ("lower", "upper") if side == "both" else (side,)
        names = ["Estimate", *(f"{capital(end)} {percent(settings.level)}" for end in ends)]
        columns = [*((name, "number") for name in names), ("Method of the limits", "text")]
        labelled = any(row.subject for row in rows)
        cells = [
            _estimate(row, ends, content, labelled, index > 0 and row.subject == rows[index - 1][0])
            for index, row in enumerate(rows)
        ]
        if rows:
            first = content.subjects if labelled else heading
            parts.append(
                table(first, [(heading, "text"), *columns] if labelled else columns, cells)
            )
    sides = "two-sided" if settings.side == "both" else "one-sided, but two-sided for parameters"
    guide = f"Bx is the time by which x % of units fail. The confidence limits are {sides}."
    if settings.stop_early and any(
        row.life.method == "calibrated" for row in content.estimates.rows
    ):
        guide += (
            f" Calibrated limits use {settings.n_resamples:,} simulated samples, or "
            f"{FEWER_RESAMPLES} for quantities that were not asked for."
        )
    if any(_is_beyond(row, analysis) for row in content.estimates.rows):
        guide += " A life marked * is longer than any unit was observed, so it is an extrapolation."
    return [
        tag("p", guide, class_="quiet"),
        *parts,
        bullets(wording.merged(content.estimates.notes), class_="quiet"),
    ]


def _is_beyond(row: Estimate, analysis: Analysis) -> bool:
    return row.kind == "life" and lives.last_time(analysis.sample) < row.life.estimate < math.inf


def _estimate(
    row: Estimate, ends: tuple[str, ...], content: Content, labelled: bool, repeated: bool
) -> Row:
    life, analysis = row.life, content.analysis
    write = wording.share_text if row.kind == "reliability" else wording.life_text
    numbers = [write(getattr(life, name), life) for name in ("estimate", *ends)]
    cells = [*numbers, lives.METHODS.get(life.method, life.method)]
    name = {"B50": "B50 (median)", MEAN: "Mean (MTTF)"}.get(row.quantity, row.quantity)
    name += " *" if _is_beyond(row, analysis) else ""
    asked = row.kind == "life" and row.quantity == life_name(analysis.settings.quantiles[0])
    style = "chosen" if asked else ""
    if not labelled:
        return Row([name], cells, style)
    if repeated:
        return Row([""], [name, *cells], f"{style} repeated")
    return Row([row.subject], [name, *cells], style)


def _comparison(content: Content) -> list[Markup]:
    analysis, settings = content.analysis, content.analysis.settings
    share, with_life = settings.quantiles[0], bool(analysis.chosen.quantiles)
    names = ["p-value", "AIC above best"]
    names += [life_name(share), wording.interval_name(settings)] if with_life else []
    rows = []
    for one in analysis.candidates:
        params = one.model.params if one.model else {}
        values = tag("small", ", ".join(f"{key} {figure(v)}" for key, v in params.items()))
        style = _class(one) + (" chosen" if one is analysis.chosen else "")
        cells = _cells(one, analysis)[: len(names)]
        rows.append(Row([capital(one.title), values], [one.outcome, *cells], style))
    guide = (
        f"The p-value says whether a family fits at all: {TEST_LEVEL:g} or less rejects it. AIC "
        "ranks the families, best first"
    )
    guide += f"; the best has {analysis.best.aic:,.1f}." if analysis.best.aic < math.inf else "."
    if with_life and content.lives[0]:
        guide += f" {life_name(share)} is for: {content.lives[0]}."
    if with_life and len(rows) > 1:
        guide += " The limits of the families not in bold are large-sample approximations."
    columns = [("Test", "text"), *((name, "number") for name in names)]
    notes = bullets(_family_notes(analysis), class_="quiet")
    return [tag("p", guide, class_="quiet"), table("Family", columns, rows), notes]


def _cells(one: Candidate, analysis: Analysis) -> list[str]:
    if one.model is None:
        return list("----")
    life = one.life(analysis.settings.quantiles[0])
    return [
        wording.p_text(one.pvalue) if one.test else "-",
        f"{one.aic - analysis.best.aic:,.1f}" if one.aic < math.inf else "not ranked",
        wording.life_text(life.estimate, life),
        wording.limits(life, analysis.settings.side),
    ]


def _family_notes(analysis: Analysis) -> list[str]:
    """Each note once, after the families that share it."""
    sharing: dict[str, list[Candidate]] = {}
    for one in analysis.candidates:
        for note in analysis.notes_on(one):
            note = re.sub(r"^[\d,]+ of the [\d,]+ simulated", "Some simulated", note)
            sharing.setdefault(note, []).append(one)
    return [f"{capital(wording.listing(group))}: {note}" for note, group in sharing.items()]


def _figure(picture: Picture) -> Markup:
    source = "data:image/svg+xml;base64," + base64.b64encode(picture.svg).decode("ascii")
    image = tag("img", src=source, alt=picture.title)
    return tag(
        "figure", image, tag("figcaption", picture.caption), class_="large" if picture.large else ""
    )
