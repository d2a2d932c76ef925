import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize

import pybsgof as bg
from pybsgof.estimation.distances import DISTANCES
from pybsgof.estimation.methods import Estimator

FAMILY = "inverse_power_lindley"
OPTIMA = {  # alpha, beta and the objective, for the relief times and then the glass fibres
    "mle": (3.981222, 6.718968, 15.41314559, 5.390379, 7.199529, 20.11146500),
    "cvm": (4.234262, 7.669156, 0.02471732, 5.874545, 8.724587, 0.05496473),
    "ks": (4.544536, 9.026056, 0.08101801, 5.719345, 8.142338, 0.06627271),
    "ad": (3.951740, 6.676536, 0.15536961, 5.693020, 8.048394, 0.49202402),
    "adr": (4.064053, 7.050997, 0.06999286, 6.037432, 9.230558, 0.20866802),
    "adl": (3.849718, 6.449728, 0.08252813, 5.427270, 7.469833, 0.25045481),
    "ad2r": (3.825348, 6.167645, 0.82296974, 4.808536, 5.412198, 3.05013824),
    "ad2l": (3.594051, 5.895160, 0.86862054, 4.595483, 5.946141, 2.60360324),
    "ad2": (3.777076, 6.085739, 1.72904724, 4.907255, 6.094804, 6.17051447),
}
GLASS = bg.datasets.load("lindley_glass_fibres").strength.to_numpy()


@pytest.fixture
def relief(reference_data):
    return np.loadtxt(reference_data / "data" / "lindley_relief_times.csv", skiprows=1)


def assert_optimum(data, method, expected):
    fit = bg.fit(data, FAMILY, method=method)
    assert_allclose(list(fit.params.values()), expected[:2], atol=2e-6, rtol=0)
    assert fit.objective == pytest.approx(expected[2], abs=1e-8)


@pytest.mark.parametrize("method", OPTIMA)
def test_glass_fibres(method):
    assert_optimum(GLASS, method, OPTIMA[method][3:])


@pytest.mark.parametrize("method", OPTIMA)
def test_relief_times(relief, method):
    assert_optimum(relief, method, OPTIMA[method][:3])


def test_objectives_at_a_given_law(relief):
    values = [bg.fit(relief, bg.InversePowerLindley(4, 6), method=m).objective for m in OPTIMA]
    expected = [15.583597012, 0.062435585, 0.152661273, 0.315140122, 0.138751930]
    assert_allclose(values, [*expected, 0.176388193, 1.143805336, 1.161313787, 2.305119123], 1e-8)


def errors(fit, kind):
    return np.sqrt(np.diag(np.linalg.inv(fit.information(kind))))


def test_standard_errors_of_the_glass_fibres():
    fit = bg.fit(GLASS, FAMILY)
    assert_allclose(list(fit.stderr.values()), [0.524258, 1.226462], atol=1e-6)
    assert_allclose(errors(fit, "expected"), [0.539654, 1.253119], atol=1e-6)


def test_relief_times_errors_and_units(relief):
    fit = bg.fit(relief, FAMILY)
    assert_allclose(errors(fit, "observed"), [0.704083, 1.994685], atol=1e-6)
    assert_allclose(errors(fit, "expected"), [0.708160, 2.006239], atol=1e-6)
    assert_allclose(list(bg.fit(relief / 10, FAMILY).params.values()), [2.701018, 0.0146387], 4e-6)
    assert_allclose(list(bg.fit(relief * 60, FAMILY).params.values()), [4.017492, 8.3845e7], 1e-6)


@pytest.mark.parametrize(
    ("alpha", "beta", "entries"),
    [
        (1, 0.5, [5.416715176, 5.053105052, 7.555555556]),
        (1, 1, [2.509369977, 1.134176503, 1.75]),
        (2, 3, [0.4528748441, -0.09913082366, 0.1597222222]),
    ],
)
def test_expected_information_of_one_observation(alpha, beta, entries):
    fit = bg.Fit(bg.InversePowerLindley(alpha, beta), 0.0, bg.Sample([1]), Estimator.of(FAMILY))
    assert_allclose(fit.information("expected").to_numpy()[np.triu_indices(2)], entries, rtol=1e-7)


@pytest.mark.parametrize("method", OPTIMA)
def test_a_power_of_the_data_divides_alpha(method):
    base, cubed = (bg.fit(GLASS**power, FAMILY, method=method).params for power in (1, 3))
    assert_allclose([3 * cubed["alpha"], cubed["beta"]], list(base.values()), rtol=1e-6)


def ks_minimum(x):
    """For a given alpha the best beta balances the gaps up and down; then search over alpha."""
    middles = (np.arange(x.size) + 0.5) / x.size

    def profile(log_alpha):
        def gaps(log_beta):
            t = np.exp(log_beta) * x ** -np.exp(log_alpha)
            return (1 + t / (1 + np.exp(log_beta))) * np.exp(-t) - middles

        balanced = optimize.brentq(lambda b: gaps(b).max() + gaps(b).min(), -60, 60, xtol=1e-14)
        return gaps(balanced).max() + 0.5 / x.size

    grid = np.linspace(-1, 2.5, 15)
    best = grid[np.argmin([profile(point) for point in grid])]
    return optimize.golden(
        profile, brack=(best - 0.25, best, best + 0.25), tol=1e-12, full_output=1
    )[1]


def test_the_ks_fit_reaches_the_true_optimum():
    block = bg.Complete(20)._draw(bg.InversePowerLindley(2, 3), np.random.default_rng(1), 40)
    ours = DISTANCES["ks"](block.time, Estimator.of(FAMILY, "ks")(block).law)
    assert_allclose(ours, [ks_minimum(x) for x in block.time], atol=1e-9, rtol=0)


@pytest.mark.parametrize(
    ("data", "method", "expected"),
    [
        ("glass", "mle", [0.43, 0.18, 0.27]),
        ("glass", "ad", [0.51, 0.15, 0.24]),
        ("relief", "mle", [0.84, 0.97, 0.90]),
        ("relief", "ad", [0.75, 0.96, 0.82]),
    ],
)
def test_bootstrap_pvalues(request, data, method, expected):
    x = GLASS if data == "glass" else request.getfixturevalue("relief")
    options = {"method": method, "resolution": 0, "n_resamples": 1999, "rng": 1}
    table = bg.gof(x, FAMILY, statistic=["ks", "ad", "cvm"], **options).table
    assert np.all(np.abs(table.pvalue - expected) < 4 * np.hypot(table.mc_error, 0.005) + 0.005)


def test_known_parameter_pvalues_are_labelled():
    options = {"statistic": ["ks", "ad", "cvm"], "resolution": 0, "rng": 1}
    with pytest.warns(bg.CalibrationWarning, match="Known-parameter"):
        test = bg.gof(GLASS, FAMILY, refit=False, **options)
    assert np.all(np.abs(test.table.pvalue - [0.809, 0.707, 0.745]) < 4 * test.table.mc_error)
    assert "Known-parameter" in str(test)
