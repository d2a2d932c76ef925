"""Goodness-of-fit tests, fits and reliability models for lifetime data."""

from pybsgof import (
    datasets,
    distributions,
    errors,
    estimation,
    goodness,
    groups,
    io,
    plots,
    r,
    regression,
    report,
    samples,
    studies,
    systems,
)
from pybsgof.distributions import *  # noqa: F403
from pybsgof.errors import *  # noqa: F403
from pybsgof.estimation import *  # noqa: F403
from pybsgof.goodness import *  # noqa: F403
from pybsgof.groups import *  # noqa: F403
from pybsgof.io import *  # noqa: F403
from pybsgof.regression import *  # noqa: F403
from pybsgof.report import *  # noqa: F403
from pybsgof.samples import *  # noqa: F403
from pybsgof.version import __version__

__all__ = ["__version__", "datasets", "plots", "r", "studies", "systems"]
__all__ += distributions.__all__
__all__ += errors.__all__
__all__ += estimation.__all__
__all__ += goodness.__all__
__all__ += groups.__all__
__all__ += io.__all__
__all__ += regression.__all__
__all__ += report.__all__
__all__ += samples.__all__
