"""Log-Birnbaum-Saunders regression, with adjusted profile likelihoods for the shape.

`regress` serves one data set. Underneath, everything works on a `RegressionBlock` of many samples,
whose design matrix is shared or differs by row, and reports a `Status` for each row:

- `censoring.draw_block` simulates a block, under `Censoring` (none), `AtFailure` or `AtTime`;
- `fitting.fit_block` gives estimates, standard errors and log-likelihoods;
- `adjusted.ShapeLikelihood` gives the adjusted estimates, LR statistics and intervals of alpha;
- `nested.nested_statistic`, `goodness.residual_distances` and `residuals.block_residuals` serve
  the other tests and the diagnostics, and are NaN in a row without a fit;
- `kernels.resolve_kernel` builds the kernel that they all take.
"""

from pybsgof.regression.api import compare_kernels, regress
from pybsgof.regression.censoring import censor_type2
from pybsgof.regression.goodness import RegressionGof
from pybsgof.regression.model import Regression
from pybsgof.regression.profile import ShapeProfile
from pybsgof.regression.ratio import LikelihoodRatioTest
from pybsgof.regression.residuals import Envelope

__all__ = [
    "Envelope",
    "LikelihoodRatioTest",
    "Regression",
    "RegressionGof",
    "ShapeProfile",
    "censor_type2",
    "compare_kernels",
    "regress",
]
