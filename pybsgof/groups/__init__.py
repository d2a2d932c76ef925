"""A fit for each group of units, or for each failure mode."""

from pybsgof.groups.by_group import GroupFits, fit_groups
from pybsgof.groups.by_mode import ModeFits, fit_modes

__all__ = ["GroupFits", "ModeFits", "fit_groups", "fit_modes"]
