"""What the tests and estimates on the most extreme lifetimes return."""

from dataclasses import dataclass
from typing import Any, ClassVar

from pybsgof.checks import probability
from pybsgof.numerics import Array
from pybsgof.results import Result, note_lines, number, text_table
from pybsgof.systems import tail_null
from pybsgof.systems.indices import EXTREMES


@dataclass(frozen=True, repr=False, eq=False)
class ExtremeValueTest(Result):
    """The result of `extreme_value_test`.

    Attributes
    ----------
    name : {"e", "t"}
        The statistic that was used.
    statistic, pvalue : float
        Its value and its asymptotic p-value.
    index : float
        The estimated extreme value index: by moments for E, by maximum likelihood for T.
    threshold : float
        The (k + 1)-th most extreme lifetime.
    data, k, extreme, shift
        The sorted lifetimes and the options.
    """

    kind: ClassVar[str] = "extreme_value_test"

    name: str
    statistic: float
    pvalue: float
    index: float
    threshold: float
    data: Array
    k: int
    extreme: str
    shift: bool
    notes: tuple[str, ...]

    def critical_value(self, level: float = 0.05) -> float:
        """The value of the statistic above which the test rejects at `level`."""
        return float(tail_null.critical_value(self.name, self.index, probability(level, "level")))

    def plot(self, *, ax: Any = None) -> Any:
        """Draw the statistic and its 5 % point over k, and return the matplotlib Axes."""
        from pybsgof.plots.extremes import tail_plot

        return tail_plot(self, ax)

    def summary(self) -> str:
        return "\n".join(
            [
                f"Test of the extreme value condition for {EXTREMES[self.extreme]}",
                _extent(self.data, self.k, self.threshold),
                text_table(
                    ["statistic", "value", "5 % point", "p-value", "index"],
                    [
                        [
                            self.name.upper(),
                            self.statistic,
                            number(self.critical_value(), 4),
                            number(self.pvalue, 3),
                            self.index,
                        ]
                    ],
                ),
                *note_lines(self.notes),
            ]
        )

    def _content(self) -> dict[str, Any]:
        return _fields(self)


@dataclass(frozen=True, repr=False, eq=False)
class ExtremeValueIndex(Result):
    """The result of `extreme_value_index`.

    Attributes
    ----------
    estimate : float
        The index: positive for a heavy tail, negative for a tail with an end.
    stderr : float
        Its asymptotic standard error, which ignores the bias from too large a k.
    scale : float
        The scale of the generalized Pareto distribution of the excesses; NaN for the moment
        estimator.
    threshold : float
        The (k + 1)-th most extreme lifetime.
    data, k, method, extreme, shift
        The sorted lifetimes and the options.
    """

    kind: ClassVar[str] = "extreme_value_index"

    estimate: float
    stderr: float
    scale: float
    threshold: float
    data: Array
    k: int
    method: str
    extreme: str
    shift: bool
    notes: tuple[str, ...]

    def plot(self, *, ax: Any = None) -> Any:
        """Draw both estimates of the index over k, and return the matplotlib Axes."""
        from pybsgof.plots.extremes import tail_plot

        return tail_plot(self, ax)

    def summary(self) -> str:
        return "\n".join(
            [
                f"Extreme value index for {EXTREMES[self.extreme]}",
                _extent(self.data, self.k, self.threshold),
                text_table(
                    ["method", "estimate", "std. error"],
                    [[self.method, self.estimate, self.stderr]],
                ),
                *note_lines(self.notes),
            ]
        )

    def _content(self) -> dict[str, Any]:
        return _fields(self)


def _fields(result: Any) -> dict[str, Any]:
    return {"n": result.data.size} | {k: v for k, v in vars(result).items() if k != "data"}


def _extent(data: Array, k: int, threshold: float) -> str:
    return f"Data: the {k:,} of {data.size:,} lifetimes beyond {number(threshold)}"
