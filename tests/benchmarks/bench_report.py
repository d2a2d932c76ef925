"""`write_report` on shipped data and, if PYBSGOF_REFERENCE_DATA is set, on field data."""

import os
import tempfile
from functools import partial
from pathlib import Path

import pybsgof as bg
from tests.benchmarks.bench_field import HOW, multiple

FILES = ("BearingCage.csv", "Fan.csv", "HeatExchanger.csv", "LFP1370.csv", "bofors_steel.csv")


def measure():
    samples = {name: bg.datasets.load(name) for name in ("aluminium_31kpsi", "insulating_fluid")}
    if folder := os.environ.get("PYBSGOF_REFERENCE_DATA"):
        samples |= {name: bg.read(Path(folder, "field", "data", name)) for name in FILES}
    with tempfile.TemporaryDirectory() as scratch:
        for name, data in samples.items():
            write = partial(bg.write_report, data, Path(scratch, "report.html"), **HOW)
            yield multiple(f"Report on {name}", write, 100)
