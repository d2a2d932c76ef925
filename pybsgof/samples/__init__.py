"""Lifetime data, and the designs under which they are observed."""

from pybsgof.samples.base import Design
from pybsgof.samples.block import Block
from pybsgof.samples.curves import Curve, kaplan_meier, nelson_aalen
from pybsgof.samples.designs import Complete, Progressive, TypeI, TypeII
from pybsgof.samples.hybrid import Hybrid
from pybsgof.samples.inspections import Inspections
from pybsgof.samples.interval_curve import IntervalCurve, turnbull
from pybsgof.samples.random_censoring import RandomCensoring
from pybsgof.samples.rounding import Rounded
from pybsgof.samples.sample import Sample

__all__ = [
    "Block",
    "Complete",
    "Curve",
    "Design",
    "Hybrid",
    "Inspections",
    "IntervalCurve",
    "Progressive",
    "RandomCensoring",
    "Rounded",
    "Sample",
    "TypeI",
    "TypeII",
    "kaplan_meier",
    "nelson_aalen",
    "turnbull",
]
