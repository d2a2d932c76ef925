"""Answers of R that are shipped with the library: of outside packages, and of large simulations."""

import json
import subprocess
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from pybsgof import datasets
from pybsgof.r import bridge
from pybsgof.r.checks.base import Answer, Check
from pybsgof.r.errors import RError

MARK = ", recorded"
"""Ends the name of a reference whose value was not computed in this run."""


def folder() -> Path:
    """Where the answers and the script of the outside packages are."""
    return bridge.package_folder() / "inst" / "recorded"


def _read(path: Path) -> dict[str, Any]:
    return json.loads(path.read_text(encoding="utf-8"))


@cache
def _shipped(name: str) -> dict[str, Any]:
    return _read(folder() / name)


def outside_cases() -> dict[str, dict[str, Any]]:
    """The call, the data and the values of each case of the outside packages."""
    return {case["name"]: case for case in _shipped("outside.json")["cases"]}


def numbered(name: str, value: Any) -> dict[str, float]:
    """One number under its name, or several as "name 1", "name 2" and so on."""
    if np.ndim(value) == 0:
        return {name: float(value)}
    return {f"{name} {i}": float(item) for i, item in enumerate(np.ravel(value), 1)}


def _answer(content: dict[str, Any], name: str, mark: str) -> Answer:
    (case,) = (case for case in content["cases"] if case["name"] == name)
    values = {k: v for item in case["values"].items() for k, v in numbered(*item).items()}
    packages = (f"{used} {content['packages'][used]}" for used in case["package"].split(", "))
    alike = {"error": 0.0, "reference": " with ".join(packages) + mark, "established": True}
    columns: dict[str, list[Any]] = {key: [value] * len(values) for key, value in alike.items()}
    return {"quantity": list(values), "value": list(values.values()), **columns}


@dataclass(frozen=True)
class Outside(Check):
    """The case of the script ``outside.R`` that is named by `function`."""

    def recording(self) -> Answer:
        return _answer(_shipped("outside.json"), self.function, MARK)

    def ask(self) -> Answer:
        """Run the case if its packages are installed. They are attached, so it gets its own R."""
        packages = outside_cases()[self.function]["package"].split(", ")
        if bridge.missing((*packages, "jsonlite")):
            return self.recording()
        (program,) = bridge.call("rscript_path")
        data = Path(datasets.__file__).with_name("data")
        with tempfile.TemporaryDirectory() as scratch:
            output = Path(scratch, "answer.json")
            command = [program, folder() / "outside.R", data, output, f"^{self.function}$"]
            done = subprocess.run(command, capture_output=True, text=True, errors="replace")
            if done.returncode:
                raise RError(f"R stopped: {' '.join(done.stderr.split())}")
            return _answer(_read(output), self.function, "")


@dataclass(frozen=True)
class Simulated(Check):
    """A check whose simulation takes minutes in R. It is stored under the `name` of its case."""

    name: str = ""

    def recording(self) -> Answer:
        answer = _shipped("simulations.json")["cases"][self.name]
        return answer | {"reference": [reference + MARK for reference in answer["reference"]]}

    def ask(self) -> Answer:
        return self.recording()
