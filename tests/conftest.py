import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def reference_data():
    """The folder of reference material that may be read but not redistributed."""
    folder = os.environ.get("PYBSGOF_REFERENCE_DATA")
    if not folder:
        pytest.skip("PYBSGOF_REFERENCE_DATA does not name the folder of reference data")
    return Path(folder)
