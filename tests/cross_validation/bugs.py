"""The bugs that `plant` plants. Each replaces a text on one line of a module."""

from typing import NamedTuple


class Bug(NamedTuple):
    name: str
    module: str
    right: str
    wrong: str
    case: str


_ROWS = [
    (
        "p-values below 0.05 are halved",
        "goodness.calibration",
        "return pvalues[0], float(",
        "return np.where(pvalues[0] < 0.05, 0.5, 1) * pvalues[0], float(",
        "null/bs/type2",
    ),
    (
        "the combined p-value is the smallest one, with no adjustment",
        "goodness.calibration",
        "float(np.mean(joint >= joint[0]))",
        "float(pvalues[0].min())",
        "null/bs/type2",
    ),
    (
        "critical values are two-sided",
        "goodness.calibration",
        "rank = int(level * (null.size + 1)",
        "rank = int(level / 2 * (null.size + 1)",
        "null/bs/type2",
    ),
    (
        "a bootstrap lr_test returns the chi-squared p-value",
        "regression.nested",
        "monte_carlo_pvalues(np.array([statistic]), null)[1]",
        "float(special.chdtrc(df, statistic))",
        "null/regression/nested",
    ),
    (
        "a regression's type II censoring is bootstrapped as type I",
        "samples.designs",
        "keep_shortest(life, self.failures)",
        "np.minimum(life, units.left.max()), life <= units.left.max()",
        "null/regression/intervals",
    ),
    (
        "the chi-squared test of nested models has one degree of freedom too many",
        "regression.nested",
        "special.chdtrc(df, statistic)",
        "special.chdtrc(df + 1, statistic)",
        "linear/weibull/right/nested",
    ),
    (
        "tiny p-values of coefficients are taken as one minus a probability",
        "regression.model",
        "2 * special.ndtr(-z.abs())",
        "2 * (1 - special.ndtr(z.abs()))",
        "linear/weibull/right/weights",
    ),
    (
        "percentile limits put the whole error rate in each tail",
        "montecarlo.percentiles",
        "int(tail * (len(values) + 1)",
        "int(2 * tail * (len(values) + 1)",
        "null/regression/intervals",
    ),
    (
        "the Kolmogorov-Smirnov distance looks only upward",
        "goodness.edf",
        "np.maximum(*_gaps(block, law))",
        "_gaps(block, law)[0]",
        "null/bs/type2",
    ),
    (
        "the Cramer-von Mises statistic lacks its 1 / (12 n)",
        "goodness.edf",
        " + jump**2 / 12)",
        ")",
        "gof/weibull/statistics",
    ),
    (
        "a censored Anderson-Darling statistic is scaled by the failures",
        "goodness.edf",
        "value = block.units * (total + end)",
        "value = block.failures * (total + end)",
        "outside/ad_cvm_random_censoring",
    ),
    (
        "normal scores are standardised with n in place of n - 1",
        "goodness.edf",
        "ddof=1",
        "ddof=0",
        "gof/weibull/statistics",
    ),
    (
        "the entropy estimate divides by the window, not by twice the window",
        "goodness.entropy",
        "np.log(2 * window / block.units)",
        "np.log(window / block.units)",
        "outside/kl_lognormal",
    ),
    (
        "the censored entropy estimate omits the unseen share",
        "goodness.entropy",
        " - special.xlogy(unseen, unseen)",
        "",
        "null/bs/type2",
    ),
    (
        "late entry is ignored",
        "samples.units",
        "terms if self.entry is None else terms - law.logsf(self.entry)",
        "terms",
        "outside/left_truncated_weibull",
    ),
    (
        "Greenwood's variance has the denominator of Nelson and Aalen's",
        "samples.curves",
        "(at_risk * (at_risk - failures))",
        "at_risk**2",
        "curve/kaplan_meier/random",
    ),
    (
        "BIC counts the failures, not the units",
        "estimation.result",
        "math.log(self.sample.n)",
        "math.log(self.sample.n_failures)",
        "fit/weibull/mle/type2",
    ),
    (
        "the bias correction of beta has the wrong constant",
        "estimation.special.birnbaum_saunders",
        "alpha**2 / (4 * n)",
        "alpha**2 / (2 * n)",
        "fit/bs/bias_corrected_mle/complete",
    ),
    (
        "the exact Pareto limits have two degrees of freedom too many",
        "estimation.special.pareto",
        "gammaincinv(self.failures - 1,",
        "gammaincinv(self.failures,",
        "interval/pareto/exact/type2",
    ),
    (
        "a one-sided bound is a limit of the two-sided interval",
        "estimation.intervals.table",
        '"level")) / len(ends)',
        '"level")) / 2',
        "interval/lognormal/profile/lower_side",
    ),
    (
        "the correction of r* has the wrong sign",
        "estimation.intervals.rstar",
        "np.log(u / near.root)",
        "np.log(near.root / u)",
        "interval/weibull/rstar/type2",
    ),
    (
        "calibrated limits use the normal quantile after all",
        "estimation.intervals.calibrated",
        'np.quantile(sign[i] * roots, 1 - tail, method="weibull")',
        "np.quantile(np.random.default_rng(0).normal(size=10**5), 1 - tail)",
        "outside/tolerance_lognormal_ten",
    ),
    (
        "a reliability ignores the age that has been reached",
        "estimation.targets",
        "law.logsf(self.given) - log_sf",
        "-log_sf",
        "interval/lognormal/wald/lower_side",
    ),
    (
        "a regression drops its offset",
        "regression.linear",
        "return 0.0 if self.offset_column is None else x[..., self.offset_column]",
        "return 0.0",
        "linear/weibull/right/offset",
    ),
    (
        "the product of spacings omits the interval after the last failure",
        "estimation.spacings",
        "(latest[:, -1:], np.inf, 1.0)",
        "(latest[:, -1:], np.inf, 0.0)",
        "fit/weibull/mps/complete",
    ),
    (
        "series-parallel and parallel-series systems are confused",
        "systems.layouts",
        'from_groups("series", _groups(law, n, l))',
        'from_groups("parallel", _groups(law, n, l))',
        "outside/system_series_parallel",
    ),
]
BUGS = [Bug(*row) for row in _ROWS]
