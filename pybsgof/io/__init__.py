"""Reading lifetimes, tables and saved results from files."""

from pybsgof.io.reading import read, read_table

__all__ = ["read", "read_table"]
