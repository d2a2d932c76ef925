"""The entry points for files."""

import sys
from typing import Any

import pandas as pd

from pybsgof.errors import DataError
from pybsgof.samples.coerce import as_sample
from pybsgof.samples.sample import Sample


def read_table(path: Any, **options: Any) -> pd.DataFrame:
    """Read a table."""
    try:
        return pd.read_csv(sys.stdin if path == "-" else path)
    except (OSError, ValueError) as error:
        raise DataError(f"Cannot read {path}: {error}") from None


def read(path: Any, **options: Any) -> Sample:
    """Read lifetimes."""
    roles = {options[k]: k for k in ("time", "event", "removed", "count") if options.get(k)}
    table = path if isinstance(path, pd.DataFrame) else read_table(path)
    return as_sample(table.rename(columns=roles))
