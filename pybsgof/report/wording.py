"""The verdict and the numbers of a report, in plain words."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from pybsgof.plots.canvas import percent
from pybsgof.report.analysis import CLOSE, FAR_BEHIND, TEST_LEVEL, Analysis, Candidate
from pybsgof.report.estimates import Life
from pybsgof.report.settings import Settings
from pybsgof.syntax import option

_FEW_FAILURES = 20
_COARSE = (
    "The times are rounded coarsely. The tests allow for that, but AIC and the estimates take them "
    "as exact, so they are less reliable. To avoid this, give the times as intervals."
)


def figure(value: float, digits: int = 4, *, padded: bool = False) -> str:
    """A number for reading. `padded` keeps its trailing zeros.

    Spaces group its thousands, since many readers take 64,870 for a decimal.
    """
    if not math.isfinite(value):
        return "-" if math.isnan(value) else "infinity" if value > 0 else "minus infinity"
    rounded = float(f"{value:.{digits}g}")
    if 10 ** (digits - 1) <= abs(rounded) < 1e9:
        text = f"{rounded:,.0f}"
    else:
        text = format(rounded, f"{'#' * padded},.{digits}g")
    return text.replace(",", "\N{NO-BREAK SPACE}")


def life_text(value: float, life: Life) -> str:
    """A time with four digits, or with as many as it takes to tell the limits of `life` apart."""
    width, size = life.upper - life.lower, abs(life.estimate)
    digits = math.log10(size / width) + 3 if 0 < width < size else 4
    return figure(value, int(np.clip(digits, 4, 15)), padded=bool(value))


def share_text(value: float, life: Life) -> str:
    """A reliability, with the digits that show how far it is from 1."""
    if not 0.01 < value < 1:
        return figure(value)
    return f"{value:.{int(np.clip(2 - math.log10(1 - value), 4, 12))}f}"


def limits(life: Life, side: str = "both", write: Callable[[float, Life], str] = life_text) -> str:
    """The confidence interval, or the one bound on a `side`."""
    if math.isnan(life.lower) or math.isnan(life.upper):
        return "none"
    ends = (life.lower, life.upper) if side == "both" else (getattr(life, side),)
    return " to ".join(write(end, life) for end in ends)


def interval_name(settings: Settings) -> str:
    """Such as "95 % interval" or "90 % lower bound"."""
    kind = "interval" if settings.side == "both" else f"{settings.side} bound"
    return f"{percent(settings.level)} {kind}"


def reliability_text(life: Life, settings: Settings) -> str:
    """A reliability with its limits."""
    ends = limits(life, settings.side, share_text)
    return f"{share_text(life.estimate, life)}; {interval_name(settings)} {ends}."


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
        return f"The {asked.title} {analysis.noun} is borderline for these data."
    return {
        "not rejected": "The data are consistent with the {}.",
        "rejected": "The data reject the {}.",
        "not tested": "The {} could not be tested on these data.",
        "no estimate": "The {} has no estimate for these data.",
    }[asked.outcome].format(f"{asked.title} {analysis.noun}")


def verdict(analysis: Analysis) -> list[str]:
    """The paragraphs under the headline."""
    paragraphs = [_evidence(analysis.asked), _alternatives(analysis), _weakness(analysis)]
    paragraphs += [_COARSE] * analysis.coarse
    return [text for text in paragraphs if text]


def _evidence(asked: Candidate) -> str:
    if asked.test is None:
        return re.sub(r"^No estimate [^.]* exists\. ", "", asked.reason)  # As the headline says.
    where = f"at the {percent(TEST_LEVEL)} level (p = {p_text(asked.pvalue)})"
    text = f"The test does not reject it {where}. That does not prove that it is right."
    if asked.outcome == "rejected":
        text = f"The test rejects it {where}: a misfit this large is rarely due to chance."
    if _is_borderline(asked):
        text += (
            " The p-value is within simulation error of that level, so the verdict could change."
        )
        text += f" Increase {option('n_resamples').rstrip('=')} to be sure."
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
        verb = "family passes" if len(others) == 1 else "families pass"
        text = f"The {listing(others)} {verb} the test{also}."
    elif passing:
        text = "No other family passes the test."
    elif not analysis.having("rejected"):
        text = "No family was tested, so even the best of them may fit badly."
    else:
        causes = "two failure modes, mixed batches or a mistyped value"
        if analysis.noun == "regression":
            causes = "a curved trend, a scatter that changes, or a missing covariate"
        text = f"No family that was tested fits. Look in the plots for {causes}."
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
    return f"With only {failures} failures a wrong family often passes, so this is weak evidence."


def with_unit(text: str, unit: str) -> str:
    """A number or a range, followed by the unit of time if one is known."""
    spoken = re.sub(r"^(hundred|thousand|million)s of ", r"\1 ", unit)
    return f"{text} {spoken}".rstrip()


def merged(notes: Sequence[str]) -> list[str]:
    """Of the notes that differ only in a share given as "Up to x %", the one with the largest."""
    kept: dict[str, tuple[float, str]] = {}
    for note in notes:
        found = re.search(r"Up to ([\d.]+) %", note)
        key, share = (note.replace(found[0], ""), float(found[1])) if found else (note, 0.0)
        kept[key] = max(kept.get(key, (share, note)), (share, note))
    return [note for _, note in kept.values()]


def split_commands(caution: str) -> tuple[str, list[str]]:
    """The words of a caution, and the commands at its end, with files by their names alone."""
    words, *commands = re.split(r" (?=pybsgof[ .]\w+[ (])", caution)
    folder = r"^(pybsgof \w+ )(?:(')[^']*[/\\]|\S*[/\\])"
    return words, [re.sub(folder, r"\1\2", line).removesuffix(" or") for line in commands]


def test_method(settings: Settings, statistics: Sequence[str]) -> str:
    """How the families were fitted and tested."""
    text, size = "Each family is fitted by maximum likelihood.", settings.n_resamples
    if not statistics:
        return text
    error = np.sqrt(TEST_LEVEL * (1 - TEST_LEVEL) / size)
    text += (
        f" Its test uses these statistics: {'; '.join(statistics)}. The p-value compares them with "
        f"those of {size:,} samples simulated from the fit, censored like the data and refitted. "
        f"It cannot be below 1/{size + 1:,}, and near {TEST_LEVEL:g} its simulation error is "
        f"{error:.1g}."
    )
    if settings.stop_early:
        text += (
            " A simulation stops early once the p-value is clearly above that level (Besag and "
            "Clifford 1991), so large p-values are less precise."
        )
    return text
