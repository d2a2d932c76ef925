"""`fit_groups`: a fit for each group, and a test that the groups are alike."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pybsgof.errors import CalibrationWarning
from pybsgof.estimation.methods import Estimator
from pybsgof.estimation.rounded import in_cells
from pybsgof.goodness.calibration import mc_error
from pybsgof.groups.homogeneity import Homogeneity, homogeneity
from pybsgof.groups.parts import PartFits, fit_each, labelled, names_in, warned_of_rounding
from pybsgof.montecarlo.resampling import Resampling
from pybsgof.montecarlo.streams import Rng
from pybsgof.numerics import Array
from pybsgof.results import paragraph
from pybsgof.samples.sample import Sample
from pybsgof.syntax import option

_EXACT = (None, "nearest")


@dataclass(frozen=True, repr=False, eq=False)
class GroupFits(PartFits):
    """One family fitted to each group of units.

    Attributes
    ----------
    fits : dict of str to Fit
        The fit of each group that has one. Its key is the group's label as text.
    unfitted : dict of str to str
        For each other group, why it has no fit. The test leaves these groups out.
    sample : Sample
        All the units.
    """

    kind = "group_fits"
    _part = "group"

    _test: Homogeneity

    @property
    def statistic(self) -> float:
        """Twice the gain in log-likelihood from separate fits; NaN if there is no test."""
        return self._test.statistic

    @property
    def pvalue(self) -> float:
        """The p-value of the hypothesis that the fitted groups share one distribution."""
        return self._test.pvalue

    @property
    def n_resamples(self) -> int:
        """The simulated samples behind `pvalue`."""
        return self._test.n_resamples

    @property
    def seed(self) -> int | None:
        """The seed that repeats the simulation."""
        return self._test.seed

    def _own_notes(self) -> tuple[str, ...]:
        if self.unfitted and self._test.df:
            left_out = f"The test leaves out {', '.join(self.unfitted)}, which may differ the most."
            return (left_out, *self._test.notes)
        return self._test.notes

    def _findings(self) -> list[str]:
        if not self._test.df:
            return []
        text = f"likelihood ratio {self.statistic:.4g}, p-value {self.pvalue:.3g}"
        if self.n_resamples:
            error = mc_error(self.pvalue, self.n_resamples)
            text += (
                f" (Monte Carlo error {error:.1g}; {self.n_resamples:,} samples, seed {self.seed})"
            )
        verdict = "The groups differ at the 5 % level."
        if self.pvalue > 0.05:
            verdict = "The data show no difference between the groups at the 5 % level."
        return [paragraph("Test of one common distribution", text), verdict]

    def _content(self) -> dict[str, Any]:
        names = ("statistic", "df", "pvalue", "n_resamples", "seed")
        return super()._content() | {name: getattr(self._test, name) for name in names}


def fit_groups(
    table: Any,
    by: str | int,
    family: Any = "bs",
    *,
    fixed: Mapping[str, float] | None = None,
    resolution: float | None = None,
    rounding: str = "nearest",
    n_resamples: int = 1999,
    rng: Rng = None,
    workers: int | None = None,
    **options: Any,
) -> GroupFits:
    """Fit a family to each group of units, and test that the groups share one distribution.

    Parameters
    ----------
    table : DataFrame, another table, or a file
        The lifetimes, in any layout that `read` takes.
    by : str or int
        The column that names each row's group.
    family, fixed, resolution, rounding
        As in `fit`. Each group is fitted by maximum likelihood.
    n_resamples, rng, workers
        For the test: the size of its simulation, a seed or Generator, and the number of threads.
    **options
        The options of `read`, such as ``time="Hours"``.

    Returns
    -------
    GroupFits
        A group with too few failures is listed in ``unfitted``, and the others are still fitted.

    Notes
    -----
    The statistic is the likelihood ratio of separate fits to one common fit. Its p-value comes
    from simulating every group, with its own censoring, under the common fit. The test assumes
    that the family is right, which `gof` can check for each ``fits[name].sample``.

    Examples
    --------
    >>> from pybsgof import datasets
    >>> groups = fit_groups(datasets.load("aluminium"), by="stress", n_resamples=99, rng=1)
    >>> round(groups.fits["31"].params["beta"], 1), groups.pvalue
    (131.8, 0.01)
    """
    sample, labels = labelled(table, "by", by, options)
    estimator, resampling = (
        Estimator.of(family, "mle", fixed),
        Resampling(n_resamples, rng, workers),
    )
    result = group_fits(sample, labels, estimator, resampling, (resolution, rounding))
    return warned_of_rounding(result) if resolution is None else result


def group_fits(
    sample: Sample,
    labels: Array,
    estimator: Estimator,
    options: Resampling,
    cells: tuple[float | None, str] = _EXACT,
) -> GroupFits:
    """`fit_groups`, for a sample and a label for each of its rows."""
    parts = separate_fits(sample, labels, estimator, cells)
    test = homogeneity(list(parts.fits.values()), estimator, options)
    if test.caution:
        warnings.warn(test.caution, CalibrationWarning, stacklevel=3)
    return GroupFits(parts.fits, parts.unfitted, parts.sample, parts._samples, test)


def separate_fits(
    sample: Sample, labels: Array, estimator: Estimator, cells: tuple[float | None, str] = _EXACT
) -> PartFits:
    """The fit of each group, without the test. `cells` holds the resolution and the rounding."""
    remedy = f"Give it a label, or leave such rows out with {option('where')}."
    names = names_in(sample, labels, sample.count > 0, "group", remedy)
    space = estimator.space
    samples = {name: in_cells(subset(sample, labels == name), space, *cells) for name in names}
    whole = in_cells(sample, space, *cells)
    return PartFits(*fit_each(whole, samples, lambda name: estimator), whole, samples)


def subset(sample: Sample, rows: Array) -> Sample:
    """Some of the rows, as a sample with the design that they imply."""
    right = np.where(sample.event, sample.time, np.inf) if sample.right is None else sample.right
    entry = None if sample.entry is None else sample.entry[rows]
    part = Sample.interval(sample.time[rows], right[rows], sample.count[rows], entry)
    vars(part)["_unit"] = sample._unit
    return part
