"""Random streams that depend on a seed and a block's number, and on nothing else."""

import numbers
import secrets
from typing import TypeAlias

import numpy as np

from pybsgof.errors import DataError

Rng: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None


def resolve_seed(rng: Rng) -> int:
    """Reduce a user's `rng` to the one integer that a result records to be reproducible."""
    if rng is None:
        return secrets.randbits(32)
    if isinstance(rng, np.random.Generator | np.random.SeedSequence):
        return int(np.random.default_rng(rng).integers(2**53))
    # R passes every number as a float.
    whole = isinstance(rng, numbers.Integral) or (
        isinstance(rng, float) and float(rng).is_integer()
    )
    if whole and not isinstance(rng, bool) and rng >= 0:
        return int(rng)
    raise DataError(f"rng must be a seed (a whole number, 0 or more) or a Generator; got {rng!r}.")


def stream(seed: int, *key: int) -> np.random.Generator:
    """Return the generator that `key` names among the independent streams of `seed`."""
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=key)))
