"""The verdict and the B10 life in plain words."""

import math
from collections.abc import Sequence

import numpy as np

from pybsgof.plots.canvas import percent
from pybsgof.report.analysis import CLOSE, FAR_BEHIND, TEST_LEVEL, Analysis, Candidate, Life
from pybsgof.samples.curves import estimate_curve

_FEW_FAILURES = 20
_COARSE = (
    "The times are rounded coarsely. The tests allow for that, but AIC and the B10 life take them "
    "as exact, so trust those less. Times given as intervals, left and right, avoid this."
)
_INTERVALS = {"profile": "profile likelihood"}


def figure(value: float, digits: int = 4, *, padded: bool = False) -> str:
    """A number for reading. `padded` keeps its trailing zeros.

    Spaces group its thousands, since many readers take 64,870 for a decimal.
    """
    if not math.isfinite(value):
        return "-" if math.isnan(value) else "infinity" if value > 0 else "minus infinity"
    rounded = float(f"{value:.{digits}g}")
    if 10 ** (digits - 1) <= abs(rounded) < 1e10:
        text = f"{rounded:,.0f}"
    else:
        text = format(rounded, f"{'#' * padded},.{digits}g")
    return text.replace(",", "\N{NO-BREAK SPACE}")


def life_text(value: float, life: Life) -> str:
    """A time with four digits, or with as many as it takes to tell the limits of `life` apart."""
    width, size = life.upper - life.lower, abs(life.estimate)
    digits = math.log10(size / width) + 3 if 0 < width < size else 4
    return figure(value, int(np.clip(digits, 4, 15)), padded=bool(value))


def limits(life: Life) -> str:
    """The interval of a life."""
    if math.isnan(life.lower) or math.isnan(life.upper):
        return "none"
    return " to ".join(life_text(end, life) for end in (life.lower, life.upper))


def p_text(pvalue: float) -> str:
    """A p-value, with the digits that show on which side of the level it is."""
    return (
        f"{pvalue:.4f}" if pvalue < 0.001 or abs(pvalue - TEST_LEVEL) < 0.001 else f"{pvalue:.3f}"
    )


def listing(candidates: Sequence[Candidate]) -> str:
    """The families' names, joined as in a sentence."""
    *others, last = (one.title for one in candidates)
    return f"{', '.join(others)} and {last}" if others else last


def headline(analysis: Analysis) -> str:
    """The answer about the family that was asked for."""
    asked = analysis.asked
    if _is_borderline(asked):
        return f"The {asked.title} law is borderline for these data."
    return {
        "not rejected": "The data are consistent with the {} law.",
        "rejected": "The data reject the {} law.",
        "not tested": "The {} law could not be tested on these data.",
        "no estimate": "The {} law has no estimate for these data.",
    }[asked.outcome].format(asked.title)


def verdict(analysis: Analysis) -> list[str]:
    """The paragraphs under the headline."""
    paragraphs = [_evidence(analysis.asked), _alternatives(analysis), _weakness(analysis)]
    paragraphs += [_COARSE] * analysis.coarse
    return [text for text in paragraphs if text]


def _evidence(asked: Candidate) -> str:
    if asked.test is None:
        return asked.reason
    where = f"at the {percent(TEST_LEVEL)} level (p = {p_text(asked.pvalue)})"
    text = f"The test does not reject it {where}, which does not prove it right."
    if asked.outcome == "rejected":
        text = f"The test rejects it {where}: chance rarely makes so large a misfit."
    if _is_borderline(asked):
        text += " That is within simulation error of the level, so another seed may tip it."
    return " ".join([text, *asked.test.cautions])


def _is_borderline(candidate: Candidate) -> bool:
    test = candidate.test
    return test is not None and abs(test.pvalue - TEST_LEVEL) < 2 * test.mc_error


def _alternatives(analysis: Analysis) -> str:
    asked, passing = analysis.asked, analysis.having("not rejected")
    if len(analysis.candidates) == 1:
        return "No other family was tried."
    others = [one for one in passing if one is not asked]
    if others:
        also = " too" if asked in passing else ""
        verb = "law passes" if len(others) == 1 else "laws pass"
        text = f"The {listing(others)} {verb} the test{also}."
    elif passing:
        text = "No other family passes the test."
    elif not analysis.having("rejected"):
        text = "No family was tested, so even the best of them may fit badly."
    else:
        text = (
            "No family that was tested fits. Look in the plots for two modes of failure, mixed "
            "batches or a mistyped value."
        )
    return f"{text} {_ranking(analysis)}"


def _ranking(analysis: Analysis) -> str:
    best, asked = analysis.best, analysis.asked
    if best.aic == math.inf:
        return ""
    text = f"By AIC the best is {best.title}"
    if best.outcome == "rejected":
        text += ", although the test rejects it"
    elif best.test is None and any(one.test for one in analysis.candidates):
        text += ", which could not be tested"
    elif best is not asked and _is_borderline(best):
        text += f", which only just passes (p = {p_text(best.pvalue)})"
    if best is asked or not math.isfinite(asked.aic):
        return f"{text}."
    behind = asked.aic - best.aic
    size = "a modest" if behind <= FAR_BEHIND else "a large"
    remark = "too little to choose by" if behind < CLOSE else f"{size} difference"
    return f"{text}; {asked.title} is {behind:,.1f} behind, {remark}."


def _weakness(analysis: Analysis) -> str:
    failures = analysis.sample.n_failures
    if failures >= _FEW_FAILURES or not analysis.having("not rejected"):
        return ""
    return f"With only {failures} failures a wrong family often passes, so passing says little."


def with_unit(text: str, unit: str) -> str:
    """A number or a range, followed by the unit of time if one is known."""
    return f"{text} {unit}".rstrip()


def b10_line(analysis: Analysis, unit: str) -> tuple[str, str]:
    """The B10 life, and its interval with the law that it rests on."""
    chosen = analysis.chosen
    life, level = chosen.b10, percent(analysis.settings.level)
    interval = f"{level} interval {limits(life)}" if limits(life) != "none" else "no interval"
    doubt = "" if analysis.plausible else ", which does not fit"
    lowest = min((one.b10.estimate for one in analysis.plausible), default=math.inf)
    if lowest < life.lower:
        doubt = f"; but another plausible law gives as little as {life_text(lowest, life)}"
    estimate = with_unit(life_text(life.estimate, life), unit)
    return estimate, f"{interval}, under the {chosen.title} law{doubt}"


def b10_remarks(analysis: Analysis, unit: str) -> list[str]:
    """The paragraphs under the B10 life."""
    paragraphs = [_basis(analysis), _spread(analysis, unit), _reach(analysis, unit)]
    return [text for text in paragraphs if text]


def _basis(analysis: Analysis) -> str:
    chosen, text = analysis.chosen, "B10 is the time by which 10 % of units fail."
    if not analysis.plausible:
        return f"{text} Do not rely on this figure or its interval: they rest on a rejected law."
    if chosen is not analysis.asked:
        place = "the best" if chosen is analysis.plausible[0] else "among the best"
        among = " of those that pass the test" if chosen.test else ""
        text += f" It is taken from the {chosen.title} law, {place} by AIC{among}."
    if chosen.b10.method != "none":
        method = _INTERVALS.get(chosen.b10.method, chosen.b10.method)
        text += f" The interval ({method}) assumes that this law is the right one."
        if analysis.sample.n_failures < _FEW_FAILURES and chosen.b10.method != "exact":
            text += " With so few failures it tends to be too short."
    return text


def _spread(analysis: Analysis, unit: str) -> str:
    """How much the answer depends on the choice of family."""
    plausible, own = analysis.plausible, analysis.chosen.b10
    if len(plausible) < 2:
        return ""
    low, *_, high = sorted(plausible, key=lambda one: one.b10.estimate)
    group = "pass the test" if low.test else f"are within {FAR_BEHIND} of the best AIC"
    ends = [f"{life_text(one.b10.estimate, own)} ({one.title})" for one in (low, high)]
    text = (
        f"Among the {len(plausible)} families that {group}, B10 runs from {ends[0]} to {ends[1]}."
    )
    if low.b10.estimate < own.lower or high.b10.estimate > own.upper:
        text += " That reaches outside the interval, so the choice of family matters."
    lowest = np.min([one.b10.lower for one in plausible])
    if lowest < own.lower:
        bound = with_unit(life_text(lowest, own), unit)
        text += f" The lowest of their lower limits is {bound}."
    return text


def _reach(analysis: Analysis, unit: str) -> str:
    """What the data say of B10 without a law, or that they do not reach it."""
    if analysis.sample.right is not None:
        return ""
    steps = estimate_curve("survival", analysis.sample, 0.95).table
    failed = 1 - steps["estimate"].to_numpy()
    if not np.any(failed > 0.1 - 1e-9):
        return (
            f"Only {100 * failed.max(initial=0.0):.2g} % of the units are estimated to have failed "
            "by the last failure, so B10 is an extrapolation that the data cannot check."
        )
    if analysis.chosen.b10.estimate < steps["time"].iloc[0]:
        first = with_unit(figure(steps["time"].iloc[0]), unit)
        return f"The first failure is at {first}, so B10 is an extrapolation below the data."
    place = int(np.argmax(failed > 0.1 - 1e-9))
    time = life_text(steps["time"].iloc[place], analysis.chosen.b10)
    return (
        f"With no law assumed, the Kaplan-Meier estimate reaches 10 % at {with_unit(time, unit)}."
    )
