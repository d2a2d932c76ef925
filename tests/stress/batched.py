"""The default test on many samples at once, for a sweep that `gof` would take hours over.

Each sample still gets its own simulation at its own fit. The one difference from `gof` is that the
design and the rounding step are known here, where `gof` reads them from each sample. Coarse ties
are always spread here, as they are when statistics are named; `field.py` covers the default.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

import pybsgof as bg
from pybsgof.estimation.methods import Estimator
from pybsgof.goodness.calibration import monte_carlo_pvalues
from pybsgof.goodness.procedure import Procedure
from pybsgof.goodness.resolution import is_coarse
from pybsgof.montecarlo.engine import simulate
from pybsgof.numerics.newton import Status
from pybsgof.samples.block import Block
from pybsgof.samples.random_censoring import ObservedCensoring
from tests.distributions.cases import constants


def replicates_of(block, laws, design, n_resamples, generator):
    """`n_resamples` replicates of each sample in turn."""
    rounded = isinstance(design, bg.Rounded)
    if design._traits.censoring != "random":
        rows = np.repeat(np.arange(len(block)), n_resamples)
        return design._draw(laws._rows(rows), generator, rows.size)
    drawn = []
    for row in range(len(block)):
        sample = bg.Sample(block.time[row], block.failed[row])
        own = ObservedCensoring(sample._sorted)
        drawn.append(own._draw(laws._rows(row), generator, n_resamples))
    fields = ("time", "failed", "withdrawn")
    joined = Block(*(np.concatenate([getattr(part, key) for part in drawn]) for key in fields))
    return design._spread(joined) if rounded else joined


def outcomes_of(block, procedure, n_resamples, generator):
    """A row for each sample of the block that `gof` would accept."""
    design, estimator = procedure.design, procedure.estimator
    laws, status = estimator(block)
    usable = (status == Status.CONVERGED) & (block.failures >= procedure.least_failures)
    coarse = np.zeros(len(block), dtype=bool)
    if isinstance(design, bg.Rounded):
        laws, status = estimator(design._grouped(block))
        usable &= status <= Status.LIMIT
        usable &= block.distinct_failures() > max(len(estimator.space.free), 1)
        for row in np.flatnonzero(usable):
            coarse[row] = is_coarse(design, laws._rows(row), block.rows(np.array([row])))
    for by_fit in np.unique(coarse[usable]):
        rows = np.flatnonzero(usable & (coarse == by_fit))
        own, part = replace(procedure, spreads_by_fit=by_fit), block.rows(rows)
        observed = own.score(design._spread(part) if isinstance(design, bg.Rounded) else part)
        null = own.score(replicates_of(part, laws._rows(rows), design, n_resamples, generator))
        values, status = (a.reshape(rows.size, n_resamples, -1) for a in null)
        for i in np.flatnonzero(observed.status != Status.UNDEFINED):
            kept = values[i, status[i, :, 0] != Status.UNDEFINED]
            pvalue = monte_carlo_pvalues(own.orient(observed.values[i]), own.orient(kept))[1]
            # Where replicates were lost, 5 % falls within a rank: count that share of it.
            rejected = np.clip((0.05 - pvalue) * (len(kept) + 1) + 1, 0, 1)
            if len(kept):
                yield {"rejected": rejected, "pvalue": pvalue}


def outcomes(law, design, samples, n_resamples, seed):
    """Test samples from `law` against its own family."""
    procedure = Procedure.of(Estimator.of(type(law), fixed=constants(law)), design)

    def task(generator, size):
        if isinstance(design, bg.Rounded):
            block = design._round(design.design._draw(law, generator, size))
        else:
            block = design._draw(law, generator, size)
        return list(outcomes_of(block, procedure, n_resamples, generator))

    columns = n_resamples * design._columns_under(law)
    blocks = simulate(task, samples, columns=columns, seed=seed, workers=1)
    return pd.DataFrame([row for rows in blocks for row in rows])
