"""Reading lifetimes, tables and saved results from files, and writing tables."""

from pybsgof.io.reading import read, read_table
from pybsgof.io.saved import read_result
from pybsgof.io.writing import write_csv

__all__ = ["read", "read_result", "read_table", "write_csv"]
