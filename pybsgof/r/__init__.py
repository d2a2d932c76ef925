"""R as a witness: recompute a result there, run the validation cases, and exchange objects.

R and rpy2 are loaded by the first call that needs them.
"""

from pybsgof.r.comparison import compare
from pybsgof.r.errors import RError, RUnavailableError, RWarning
from pybsgof.r.objects import HTest, from_r, to_r
from pybsgof.r.validation import validate

__all__ = [
    "HTest",
    "RError",
    "RUnavailableError",
    "RWarning",
    "compare",
    "from_r",
    "to_r",
    "validate",
]
