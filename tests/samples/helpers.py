"""Shared by the tests of designs."""

import numpy as np

import pybsgof as bg

DRAWS = 4000


class Model:
    """A Weibull regression in which the first covariate shortens the scale."""

    def __init__(self, base):
        self.base = base

    def at(self, x):
        return bg.Weibull(self.base.shape, self.base.scale * np.exp(-0.5 * x[..., 0]))


def draw(design, law, seed=1):
    with np.errstate(all="ignore"):
        return design._draw(law, np.random.default_rng(seed), DRAWS)


def summaries(block):
    """Some totals over the units of each sample, for all units and weighted by the covariate."""
    failed, left = block.failed, np.maximum(block.left, 0)
    right = np.where(failed, block.left if block.right is None else block.right, 0)
    terms = [failed, np.minimum(left, 50), np.sqrt(right), failed * left, failed & (left == 0)]
    weights = [block.weight] + ([] if block.x is None else [block.weight * block.x[..., 0]])
    totals = [np.where(w > 0, w * term, 0).sum(axis=-1) for w in weights for term in terms]
    totals = np.column_stack([np.broadcast_to(total, len(block)) for total in totals])
    return totals


def assert_alike(block, other):
    """The means and the variances of the summaries agree within four standard errors."""
    assert np.all(block.units == other.units[0])
    pair = [summaries(block), summaries(other)]
    for first, second in (pair, [(one - one.mean(axis=0)) ** 2 for one in pair]):
        error = np.sqrt((first.var(axis=0) + second.var(axis=0)) / len(first))
        assert np.all(np.abs(first.mean(axis=0) - second.mean(axis=0)) <= 4 * error + 1e-9)
