"""The lifetimes and the design matrices of one model, in the form in which they are fitted."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from pybsgof.checks import choose
from pybsgof.errors import DataError
from pybsgof.estimation.parametrization import Parametrization
from pybsgof.estimation.scale import Scale, scale_of
from pybsgof.numerics import Array
from pybsgof.regression.formulas.columns import listing
from pybsgof.regression.formulas.covariates import Covariates
from pybsgof.regression.formulas.frame import ModelFrame, Predictor
from pybsgof.regression.linear import LinearModel, LinearPredictor
from pybsgof.regression.matrices import dependence, orthogonaliser
from pybsgof.samples.designs import Design
from pybsgof.samples.units import UnitBlock


@dataclass(frozen=True, eq=False)
class ModelData:
    """What a model is fitted to.

    Attributes
    ----------
    formula : str or None
        As the user wrote it; None for a plain design matrix.
    time, event, count : ndarray
        Each row's time, whether it failed, and its number of units. For an interval, `time` is
        the lower limit.
    x : DataFrame
        The design matrix, with the coefficients' names and the table's row labels.
    table : DataFrame
        The columns that the right sides of the formulas use, or else the design matrix.
    """

    formula: str | None
    time: Array
    event: Array
    count: Array
    x: pd.DataFrame
    table: pd.DataFrame
    covariates: Covariates
    notes: tuple[str, ...]
    _frame: ModelFrame

    @classmethod
    def of(cls, frame: ModelFrame) -> "ModelData":
        """Take the lifetimes and the design matrix of a model frame."""
        sample, main = frame.sample, frame.main
        lives = (sample.time, sample.event, sample.count)
        return cls(frame.formula, *lives, main.x, frame.table, main.covariates, frame.notes, frame)

    @property
    def censoring(self) -> Design:
        """The design of the lifetimes, by which bootstraps censor their samples."""
        return self._frame.sample.design

    @cached_property
    def _sides(self) -> list[Predictor]:
        return [self._frame.main, *self._frame.others.values()]

    def _model(self, single: Parametrization) -> tuple[LinearModel, UnitBlock]:
        """The model of a family with some parameters held, and the data as a block of one."""
        scale = modelled_scale(single)
        others = {key: _modelled(single, scale, key) for key in self._frame.others}
        if len(set(others.values())) < len(others):
            raise DataError(f"{listing(others)} name one parameter; give it one formula.")
        prefixes = {scale.name: ""} | {name: f"{key}:" for key, name in others.items()}
        predictors, first = [], 0
        offsets = iter(range(sum(side.x.shape[1] for side in self._sides), 10**6))
        for (name, prefix), side in zip(prefixes.items(), self._sides, strict=True):
            names = tuple(f"{prefix}{column}" for column in side.x.columns)
            columns, first = slice(first, first + len(names)), first + len(names)
            offset = None if side.offset is None else next(offsets)
            transform = _transform(side.x.to_numpy(), names)
            predictors.append(LinearPredictor(name, names, columns, offset, transform))
        shared = [name for name in single.free if name not in prefixes]
        every = pd.Index([*(name for one in predictors for name in one.names), *shared])
        for name in every[every.duplicated()]:
            raise DataError(
                f"Two parameters would be named {name!r} ({listing([*shared, 'Intercept'])} are "
                "the model's own). Rename the column."
            )
        x = standardized(predictors, self._sides)
        model = LinearModel(
            single.family, single.fixed, scale, (*predictors,), x.mean(1, keepdims=True)
        )
        return model, replace(self._frame.sample._units, x=x)

    def _at(self, new: Any) -> list[Predictor]:
        """The design matrices and the offsets of new units, by default of the data's own."""
        if new is None:
            return self._sides
        rules = [side.covariates for side in self._sides]
        return [Predictor(rule.encode(new), rule, rule.offset(new)) for rule in rules]


def standardized(predictors: Sequence[LinearPredictor], sides: Sequence[Predictor]) -> Array:
    """The ``x`` of a block: each predictor's standardized covariates, and then the offsets."""
    pairs = zip(predictors, sides, strict=True)
    # Unlike a matrix product, einsum rounds equal rows equally, so that groups stay groups.
    rows = [
        np.einsum("jk,jn->kn", p.transform, np.ascontiguousarray(s.x.to_numpy().T))
        for p, s in pairs
    ]
    rows += [side.offset[None] for side in sides if side.offset is not None]
    return np.concatenate(rows).T[None]


def _transform(x: Array, names: Sequence[str]) -> Array:
    if x.shape[1] > len(x):
        raise DataError(
            f"The formula has {x.shape[1]:,} coefficients, but the data have only {len(x):,} rows. "
            "Remove terms, or merge categories."
        )
    transform, full_rank = orthogonaliser(x)
    if not full_rank:
        involved = pd.Index(names)[dependence(x)[0]]
        fault = "is zero in every row" if len(involved) == 1 else "are linearly dependent"
        raise DataError(
            f"The design matrix is rank deficient: {listing(involved)} {fault}, so the "
            "coefficients cannot be told apart. Remove a term, or merge categories."
        )
    return transform


def modelled_scale(single: Parametrization) -> Scale:
    """The parameter that the main formula models."""
    family, scale = single.family, scale_of(single)
    if scale is None and (held := scale_of(Parametrization(family, {}))):
        raise DataError(f"The formula models {held.name}, so that parameter cannot be fixed.")
    if scale is None:
        raise DataError(
            f"The {family.title} distribution has no scale parameter, so covariates cannot "
            "stretch its lives. Use a family that has one, such as weibull, lognormal or gamma."
        )
    _refuse_endpoint(single, scale.name)
    return scale


def _modelled(single: Parametrization, scale: Scale, key: Any) -> str:
    """The parameter that a further formula is for. "shape" stands for the only other one."""
    others = [name for name in single.free if name != scale.name]
    if key == "shape" and key not in single.family.parameters:
        shapes = [name for name in others if not single.free[name].search]
        key = shapes[0] if len(shapes) == 1 else key
    if not others or key == scale.name:
        raise DataError(
            f"The main formula models {scale.name}. A further formula needs another estimated "
            f"parameter of the {single.family.title} distribution; it has "
            f"{listing(others) or 'none'}."
        )
    name = choose(key, others, "parameter for a formula")
    _refuse_endpoint(single, name)
    if single.free[name].search:
        raise DataError(f"{name} is estimated within a fixed range, so it cannot have a formula.")
    return name


def _refuse_endpoint(single: Parametrization, name: str) -> None:
    if name in (single.family.endpoint, "threshold"):
        raise DataError(
            f"{name} is an end of the support of the {single.family.title} distribution, so it "
            "cannot depend on covariates: the likelihood would have no smooth maximum. Use "
            "another family, such as weibull or lognormal."
        )
