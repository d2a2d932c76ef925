"""The estimated life at the top of a report, and how far it can be trusted, in plain words."""

import math
from typing import Any

import numpy as np

from pybsgof.goodness.ranking import UNIT_DEPENDENT
from pybsgof.plots.canvas import percent
from pybsgof.plots.probability import life_name
from pybsgof.report.analysis import FAR_BEHIND, Analysis
from pybsgof.report.content import Content
from pybsgof.report.estimates import Life
from pybsgof.report.wording import figure, interval_name, life_text, limits, with_unit
from pybsgof.samples.curves import estimate_curve
from pybsgof.samples.sample import Sample
from pybsgof.syntax import option

_REMOTE = 1000
"""A life of more than this many times the longest one observed is not shown as a headline."""
METHODS = {
    "profile": "likelihood ratio",
    "calibrated": "calibrated by simulation",
    "rstar": "modified likelihood ratio (rstar)",
    "adjusted": "adjusted likelihood",
    "fraser_reid": "Fraser-Reid",
    "wald": "Wald",
}


def last_time(sample: Sample) -> float:
    """The greatest age at which a unit was observed."""
    times = (
        sample.time if sample.right is None else np.where(sample.event, sample.right, sample.time)
    )
    return float(times[sample.count > 0].max())


def is_remote(life: Any, sample: Sample) -> bool:
    """Whether an estimate lies so far beyond the data that its value has no meaning."""
    return bool(life.estimate > _REMOTE * last_time(sample) > 0)


def headlines(content: Content) -> list[tuple[str, str, str]]:
    """For each subject at the top of the page: its label, its life, and the interval."""
    analysis = content.analysis
    lines: list[tuple[str, str, str]] = []
    settings, chosen = analysis.settings, analysis.chosen
    share = settings.quantiles[0]
    for label in content.lives:
        life = content.estimates.life(label, share) or chosen.life(share)
        text = limits(life, settings.side)
        interval = "no interval" if text == "none" else f"{interval_name(settings)} {text}"
        interval += f", under the {chosen.title} {analysis.noun}"
        interval += _doubt(analysis, life) if not (lines and analysis.plausible) else ""
        estimate = with_unit(life_text(life.estimate, life), analysis.unit)
        if life.estimate == math.inf:
            estimate = "never reached"
            interval = f"under the {chosen.title} {analysis.noun}, fewer than {percent(share)} fail"
        elif is_remote(life, analysis.sample) and analysis.noun != "regression":
            estimate = "far beyond the data"
        lines.append((label, estimate, interval))
    return lines


def _doubt(analysis: Analysis, life: Life) -> str:
    if not analysis.plausible:
        return ", which does not fit"
    lowest = min(one.life(analysis.settings.quantiles[0]).estimate for one in analysis.plausible)
    if lowest < life.lower:
        return f"; but another plausible family gives as little as {life_text(lowest, life)}"
    return ""


def basis(analysis: Analysis) -> str:
    """What the life means, and which family gives it."""
    chosen, share, noun = analysis.chosen, analysis.settings.quantiles[0], analysis.noun
    text = f"{life_name(share)} is the time by which {percent(share)} of units fail."
    if not analysis.plausible:
        return f"{text} Do not rely on this figure or its interval: the test rejects the {noun}."
    if analysis.sample._cautions:
        text += " Read the warning above before you use this figure."
    if chosen is not analysis.asked:
        place = "the best" if chosen is analysis.plausible[0] else "among the best"
        among = " of those that pass the test" if chosen.test else ""
        text += f" It is taken from the {chosen.title} {noun}, {place} by AIC{among}."
    if chosen.depends_on_unit:
        text += f" {UNIT_DEPENDENT}"
    return f"{text} The confidence limits assume that this {noun} is the right one."


def spread(analysis: Analysis) -> str:
    """How much the answer depends on the choice of family."""
    share = analysis.settings.quantiles[0]
    found = {one: one.life(share) for one in analysis.plausible if share in one.quantiles}
    own = analysis.chosen.life(share)
    if len(found) < 2 or own.estimate == math.inf:
        return ""
    low, *_, high = sorted(found, key=lambda one: found[one].estimate)
    group = "pass the test" if low.test else f"are within {FAR_BEHIND} of the best AIC"
    ends = [f"{life_text(found[one].estimate, own)} ({one.title})" for one in (low, high)]
    text = f"Among the {len(found)} families that {group}, {life_name(share)} runs from "
    text += f"{ends[0]} to {ends[1]}."
    if found[low].estimate < own.lower or found[high].estimate > own.upper:
        text += " That reaches outside the interval, so the choice of family matters."
    lowest = np.min([life.lower for life in found.values()])
    if lowest < own.lower:
        bound = with_unit(life_text(lowest, own), analysis.unit)
        text += f" The lowest of their lower limits is {bound}."
    return text


def reach(analysis: Analysis) -> str:
    """What one sample says of the life without a model, or that it does not reach it."""
    sample, share, unit = analysis.sample, analysis.settings.quantiles[0], analysis.unit
    name, life = life_name(share), analysis.chosen.life(share)
    if life.estimate == math.inf:
        ever = 100 * analysis.chosen.result.distribution.cdf(1e300)
        return (
            f"Under this fit only {ever:.2g} % of the units can fail. Other causes of failure, "
            "which may appear later, are not in these data. For a life that is reached, ask for a "
            f"smaller fraction with {option('quantile').rstrip('=')}."
        )
    if sample.right is not None or sample.entry is not None:
        last = with_unit(figure(last_time(sample)), unit)
        beyond = f"No unit was observed beyond {last}, so {name} is an extrapolation."
        return beyond if life.estimate > last_time(sample) else ""
    steps = estimate_curve("survival", sample, 0.95).table
    failed = 1 - steps["estimate"].to_numpy()
    if not np.any(failed > share - 1e-9):
        return (
            f"Only {100 * failed.max(initial=0.0):.2g} % of the units are estimated to have failed "
            f"by the last failure, so {name} is an extrapolation that the data cannot check."
        )
    if life.estimate < steps["time"].iloc[0]:
        first = with_unit(figure(steps["time"].iloc[0]), unit)
        return f"The first failure is at {first}, so {name} is an extrapolation below the data."
    time = life_text(steps["time"].iloc[int(np.argmax(failed > share - 1e-9))], life)
    return (
        f"With no distribution assumed, the Kaplan-Meier estimate reaches {percent(share)} at "
        f"{with_unit(time, unit)}."
    )
