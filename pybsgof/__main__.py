"""Runs the command line as ``python -m pybsgof``."""

from pybsgof.cli import main

if __name__ == "__main__":
    main()
