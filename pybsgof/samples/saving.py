"""Designs as plain values, for JSON and for the text of a command's option."""

from collections.abc import Mapping
from dataclasses import MISSING, fields
from typing import Any

from pybsgof.checks import choose
from pybsgof.distributions.family import Family
from pybsgof.distributions.registry import as_family
from pybsgof.errors import DataError
from pybsgof.samples.base import Design
from pybsgof.samples.declared import DESIGNS
from pybsgof.samples.per_unit import PerUnit

_LISTS = ("times", "removed")


def design_values(design: Design) -> dict[str, Any] | None:
    """The kind of a design and its arguments, or None if it is read from the data."""
    design = design.design if isinstance(design, PerUnit) else design
    kind = next((name for name, item in DESIGNS.items() if type(design) is item), None)
    if kind is None:
        return None
    values = {item.name: getattr(design, item.name) for item in fields(DESIGNS[kind])}
    if "design" in values:
        values["design"] = design_values(values["design"])
    if (law := values.get("censoring")) is not None:
        if not isinstance(law, Family) or not type(law).__module__.startswith("pybsgof."):
            raise DataError(f"Only a built-in censoring distribution can be saved; got {law!r}.")
        values["censoring"] = {"family": law.name, "params": law.params}
    return {"kind": kind, **values}


def design_of_values(values: Mapping[str, Any], n: int) -> Design:
    """The inverse of `design_values`. `n` is the number of units, where the values leave it out."""
    kind = choose(values.get("kind"), DESIGNS, "design")
    names = {item.name: item.default is MISSING for item in fields(DESIGNS[kind])}
    given = ({"n": n} if "n" in names else {}) | {k: v for k, v in values.items() if k != "kind"}
    missing = [name for name, needed in names.items() if needed and name not in given]
    if missing or given.keys() - names.keys():
        problem = (
            f"{missing[0]} is missing" if missing else f"got {min(given.keys() - names.keys())}"
        )
        takes = ", ".join(name for name in names if name != "n") or "no values"
        raise DataError(f"The design {kind} takes {takes}; {problem}.")
    if isinstance(inner := given.get("design"), Mapping):
        given["design"] = design_of_values(inner, n)
    if isinstance(law := given.get("censoring"), Mapping):
        given["censoring"] = as_family(law.get("family"))(**law.get("params", {}))
    infinite = {
        k: float(v) for k, v in given.items() if isinstance(v, str) and v in ("inf", "-inf")
    }
    design: Design = DESIGNS[kind](**given | infinite)
    return design


def design_of_text(text: str, n: int) -> Design:
    """Read a design such as ``hybrid failures=8 time=500`` or ``inspections times=10,20,40``."""
    kind, *words = text.replace(", ", ",").split() or [""]
    values: dict[str, Any] = {"kind": kind}
    for word in words:
        name, _, value = word.partition("=")
        try:
            numbers = [float(part) for part in value.split(",")]
        except ValueError:
            if name != "stop":
                raise DataError(
                    f"Cannot read {word!r} in the design. Write it like 'hybrid failures=8 "
                    "time=500 stop=first' or 'inspections times=10,20,40 removed=5,0'."
                ) from None
            values[name] = value
        else:
            values[name] = numbers if name in _LISTS or len(numbers) > 1 else numbers[0]
    return design_of_values(values, n)
