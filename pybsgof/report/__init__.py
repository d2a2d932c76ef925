"""One self-contained page on a sample: the families compared, the verdict, B10 life and plots."""

from pybsgof.report.result import Report
from pybsgof.report.writing import write_report

__all__ = ["Report", "write_report"]
