import os
import random
import secrets
from pathlib import Path

import pytest

from pybsgof.r import bridge
from pybsgof.r.errors import RUnavailableError

SLOW = tuple(
    f"tests/{line}"
    for line in Path(__file__).with_name("slow.txt").read_text(encoding="utf-8").splitlines()
    if line and not line.startswith("#")
)


@pytest.fixture(scope="session")
def reference_data():
    """The folder of reference material that may be read but not redistributed."""
    folder = os.environ.get("PYBSGOF_REFERENCE_DATA")
    if not folder:
        pytest.skip("PYBSGOF_REFERENCE_DATA does not name the folder of reference data")
    return Path(folder)


@pytest.fixture(autouse=True)
def repeatable_seeds(request, monkeypatch):
    """A call without `rng` takes its seed from the test's name, so that a failure repeats."""
    monkeypatch.setattr(secrets, "randbits", random.Random(request.node.nodeid).getrandbits)


def pytest_make_parametrize_id(val, argname):
    """Keep a file's bytes out of a test's name: parallel workers must agree on the names."""
    return argname if isinstance(val, bytes) else None


def pytest_itemcollected(item):
    """Mark the tests that slow.txt lists."""
    if item.nodeid.startswith(SLOW):
        item.add_marker(pytest.mark.slow)


def pytest_runtest_setup(item):
    """A test marked `r` is skipped without R, except in CI, where R is expected."""
    if item.get_closest_marker("r") is None:
        return
    try:
        bridge.require()
    except RUnavailableError as error:
        if os.environ.get("CI"):
            pytest.fail(f"CI is set, so R is expected. {error}", pytrace=False)
        pytest.skip(str(error))


def pytest_collection_modifyitems(items):
    """The examples in the docstrings of `pybsgof.r` need R."""
    for item in items:
        if item.nodeid.startswith("pybsgof/r/") and not os.environ.get("CI"):
            try:
                bridge.require()
            except RUnavailableError as error:
                item.add_marker(pytest.mark.skip(str(error)))
