"""The ``pybsgof`` command: a thin layer over the library."""

from pybsgof.cli.app import main

__all__ = ["main"]
