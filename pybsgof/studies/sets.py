"""Several tests that are applied to the same samples, with one fit and no statistic twice."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from pybsgof.checks import whole_number
from pybsgof.distributions import Distribution, Family
from pybsgof.errors import DataError
from pybsgof.estimation.methods import Estimator
from pybsgof.goodness.procedure import Part, Procedure
from pybsgof.numerics import Array
from pybsgof.numerics.newton import Status
from pybsgof.samples.designs import Design
from pybsgof.studies import grid


class Choice(NamedTuple):
    """A user's tests: each entry of `statistics` is one test, of one or more joined statistics."""

    statistics: list[list[str]]
    windows: list[int | None]

    @classmethod
    def of(cls, statistic: Any, window: Any) -> Self:
        """Read "kl+ad", or a list within the list, as one joint test."""

        def names(entry: Any) -> list[Any]:
            return list(entry) if isinstance(entry, list | tuple) else str(entry).split("+")

        def width(value: Any) -> int | None:
            return None if value is None else whole_number(value, "window")

        return cls(grid.each(statistic, "statistic", names), grid.each(window, "window", width))


class Member(NamedTuple):
    """One test of a set of tests, with the columns of the scores that it reads."""

    name: str
    window: int | None
    columns: tuple[int, ...]


@dataclass(frozen=True)
class SetOfTests:
    """The tests of one family under one design."""

    procedure: Procedure
    tests: tuple[Member, ...]

    @classmethod
    def of(cls, estimator: Estimator, design: Design, choice: Choice) -> Self:
        """Check the tests. Of several windows, those too wide for this design are left out."""
        parts: list[Part] = []
        tests = []
        for names in choice.statistics:
            plain = Procedure.of(estimator, design, names)
            name = "+".join(part.name for part in plain.parts)
            if [spelled.strip().lower() for spelled in names] == ["combined"]:
                name = "combined"
            windows: list[int | None] = [None]
            if any(part.window for part in plain.parts):
                windows = [w for w in choice.windows if (w or 0) <= plain.widest_window]
            for window in windows or choice.windows:
                own = Procedure.of(estimator, design, names, window).parts
                parts += [part for part in own if part not in parts]
                width = next((part.window for part in own if part.window), None)
                tests.append(Member(name, width, tuple(map(parts.index, own))))
        if choice.windows != [None] and not any(part.window for part in parts):
            raise DataError("window applies to 'kl' and 'kl_park', and no test here has either.")
        return cls(replace(plain, parts=tuple(parts)), tuple(dict.fromkeys(tests)))

    @property
    def design(self) -> Design:
        """How the samples are observed."""
        return self.procedure.design

    @property
    def is_planned(self) -> bool:
        """Whether `gof` reads every sample as the design that drew it, and simulates its fit."""
        return self.design._traits.planned and not self.design._traits.resolution

    def null_scores(
        self, law: Distribution, generator: np.random.Generator, size: int
    ) -> tuple[Array]:
        """The oriented scores of the replicates that `gof` would keep in its null distribution."""
        values, status = self.procedure.score(self.design._draw(law, generator, size))
        return (self.procedure.orient(values[status != Status.UNDEFINED]),)

    def data_scores(
        self, law: Distribution, generator: np.random.Generator, size: int
    ) -> tuple[Array, Family]:
        """The oriented scores and the fits of the samples that `gof` would accept as data."""
        block = self.design._draw(law, generator, size)
        (values, status), fitted = self.procedure.fit_and_score(block)
        kept = (status == Status.CONVERGED) & grid.in_range(block, self.procedure.estimator.space)
        return self.procedure.orient(values[kept]), fitted._rows(kept)
