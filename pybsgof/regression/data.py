"""The lifetimes and the design matrix of one model, checked once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from pybsgof.errors import DataError
from pybsgof.numerics import Array
from pybsgof.regression.block import RegressionBlock
from pybsgof.regression.censoring import Censoring, implied_censoring
from pybsgof.regression.formulas.covariates import (
    Covariates,
)
from pybsgof.regression.formulas.frame import ModelFrame


@dataclass(frozen=True, eq=False)
class ModelData:
    """What a model is fitted to.

    Attributes
    ----------
    formula : str or None
        As the user wrote it; None for a plain design matrix.
    time, event : ndarray
        Each unit's time, and whether it failed then.
    x : DataFrame
        The design matrix, with the coefficients' names and the table's row labels.
    table : DataFrame
        The columns that the right side of the formula uses, or else the design matrix.
    """

    formula: str | None
    time: Array
    event: Array
    x: pd.DataFrame
    table: pd.DataFrame
    covariates: Covariates
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, frame: ModelFrame) -> "ModelData":
        """Take the lifetimes and the design matrix of a model frame."""
        sample, main = frame.sample, frame.main
        parts = (sample.time, sample.event, main.x, frame.table, main.covariates, frame.notes)
        return cls(frame.formula, *parts)

    def __post_init__(self) -> None:
        self.time.flags.writeable = self.event.flags.writeable = False
        names = pd.Index([*self.x.columns, "alpha"])
        for name in names[names.duplicated()]:
            raise DataError(
                f"Two parameters would be named {name!r} ('alpha' is the shape and 'Intercept' "
                "the constant). Rename the column."
            )

    @cached_property
    def block(self) -> RegressionBlock:
        """The data as a block of one row."""
        failed = None if self.event.all() else self.event[None]
        return RegressionBlock(np.log(self.time)[None], self.x.to_numpy()[None], failed)

    @cached_property
    def censoring(self) -> Censoring:
        """The rule by which bootstraps censor their samples."""
        return implied_censoring(self.block.y[0], self.event, self.block.x[0])
