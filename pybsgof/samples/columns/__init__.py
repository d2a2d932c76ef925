"""What each column of a table means. Files, DataFrames and regressions all ask here."""

from pybsgof.samples.columns.frames import as_frame, is_table
from pybsgof.samples.columns.lifetimes import Reading, read_lifetimes

__all__ = ["Reading", "as_frame", "is_table", "read_lifetimes"]
