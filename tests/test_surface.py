"""The public surface: recorded, documented, and light to import."""

import inspect
import subprocess
import sys
from pathlib import Path

import pytest

from pybsgof import rcompat
from pybsgof.distributions.registry import FAMILIES
from pybsgof.estimation.methods import METHODS
from pybsgof.goodness.statistics import STATISTICS
from tests.surface import RECORD, ROOMS, broken, surface

VIGNETTES = Path(__file__).parent.parent / "vignettes"
MANUAL = "\n".join(page.read_text(encoding="utf-8") for page in VIGNETTES.glob("*.md"))


@pytest.mark.parametrize("room", ROOMS, ids=lambda room: room.__name__)
def test_public_names_have_docstrings_and_public_functions_are_in_the_manual(room):
    members = {name: getattr(room, name) for name in room.__all__ if name != "__version__"}
    assert [name for name, member in members.items() if not member.__doc__] == []
    functions = [name for name, member in members.items() if inspect.isfunction(member)]
    assert room is rcompat or [name for name in functions if name not in MANUAL] == []


def test_the_surface_is_recorded_and_keeps_every_recorded_promise():
    recorded, current = RECORD.read_text(encoding="utf-8").splitlines(), list(surface())
    assert [line for line in current if line not in recorded] == []
    assert broken(recorded, current) == []


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("f(a, b=1)", "f(a)"),
        ("f(a, b=1)", "f(a, c=2, b=1)"),
        ("f(a, b=1)", "f(a, b)"),
        ("f(a)", "g(a)"),
        ("$ pybsgof fit data --seed", "$ pybsgof fit data --rng"),
    ],
)
def test_a_broken_promise_is_found(old, new):
    assert broken([old], [new]) == [old]


def test_every_family_method_and_statistic_is_in_the_manual():
    names = [*(name.removeprefix("log_") for name in FAMILIES), *METHODS, *STATISTICS]
    assert [name for name in names if f"`{name}`" not in MANUAL] == []


def test_the_main_job_loads_no_heavy_or_optional_library():
    code = (
        "import sys, pybsgof as bg\n"
        "bg.gof(bg.datasets.load('aluminium_31kpsi'), n_resamples=19)\n"
        "print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    heavy = {"rpy2", "matplotlib", "formulaic", "openpyxl", "rdata", "dask", "scipy.stats"}
    assert heavy.isdisjoint(loaded)
