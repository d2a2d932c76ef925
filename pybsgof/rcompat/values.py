"""R's named lists, as the wrappers return them."""

import inspect
from typing import Any

from pybsgof.errors import DataError
from pybsgof.goodness import GofResult, gof
from pybsgof.results import note_lines


class RList(dict[str, Any]):
    """A named list: R's ``x$p.value`` is ``x.p_value``, ``x["p_value"]`` or ``x["p.value"]``.

    The attribute `result` holds the library's own result, with its intervals, notes and plots.
    """

    result: Any

    def __init__(self, result: Any = None, /, **fields: Any) -> None:
        super().__init__(fields)
        self.result = result

    def __missing__(self, name: str) -> Any:
        if isinstance(name, str) and "." in name:
            return self[name.replace(".", "_")]
        raise KeyError(name)

    def __getattr__(self, name: str) -> Any:
        if name in self:
            return self[name]
        raise AttributeError(f"No field {name!r}. The fields are: {', '.join(self)}.")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]

    def __repr__(self) -> str:
        fields = [f"${name}\n{value}\n" for name, value in self.items()]
        return "\n".join([*fields, *note_lines(getattr(self.result, "notes", ()))]).rstrip()


def simulation_options(options: dict[str, Any]) -> dict[str, Any]:
    """The further arguments of a test, for `pybsgof.gof`. Times are exact unless they say not."""
    for name in options.keys() - inspect.signature(gof).parameters.keys():
        raise DataError(
            f"The argument {name} is not offered. Besides R's own arguments, a test takes "
            "n_resamples, rng, workers and resolution."
        )
    return {"resolution": 0} | options


def htest(test: GofResult, method: str) -> RList:
    """A test with the fields of R's htest."""
    method = f"{method}, p-value from {test.n_resamples:,} refitted samples"
    fields = {"statistic": test.statistic, "p_value": test.pvalue, "estimate": test.fit.params}
    return RList(test, **fields, method=method)
