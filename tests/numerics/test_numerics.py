import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

from pybsgof.numerics.logspace import log1mexp, log1mexp_of_log, log_cosh, softplus
from pybsgof.numerics.newton import Status, newton, symmetric_eigen
from pybsgof.numerics.quadrature import exponential_mean
from pybsgof.numerics.roots import find_root, invert_increasing
from pybsgof.numerics.simplex import nelder_mead
from pybsgof.numerics.special import log_gamma_tails
from pybsgof.numerics.student import log_t_tail


@pytest.mark.parametrize(
    ("ours", "exact", "points"),
    [
        (log1mexp, lambda x: mp.log(1 - mp.exp(x)), [-1e-200, -1e-9, -0.7, -30, -500]),
        (log1mexp_of_log, lambda x: mp.log(-mp.expm1(-mp.exp(x))), [-2000, -39, 0, 5]),
        (softplus, lambda x: mp.log(1 + mp.exp(x)), [-500, -1, 3, 2000]),
        (log_cosh, lambda x: mp.log(mp.cosh(x)), [-2000, 0.5, 30]),
    ],
)
def test_log_space_helpers(ours, exact, points):
    with mp.workdps(300):
        expected = [float(exact(mp.mpf(x))) for x in points]
    assert_allclose(ours(np.array(points, dtype=float)), expected, rtol=1e-13)


@pytest.mark.parametrize(("a", "x"), [(500, 1.0), (1e4, 6e3), (0.1, 900.0), (1e4, 1.5e4)])
def test_gamma_tails_past_underflow(a, x):
    exact = min(mp.gammainc(a, 0, x, regularized=True), mp.gammainc(a, x, regularized=True))
    with np.errstate(all="ignore"):
        ours = min(log_gamma_tails(np.array(a, dtype=float), np.array(x)))
    assert ours == pytest.approx(float(mp.log(exact)), rel=1e-12)


def test_inversion_needs_no_scale():
    targets = np.array([-1e200, -3.0, 1e-250, 7.0])
    assert_allclose(invert_increasing(np.cbrt, np.cbrt(targets), -np.inf, np.inf), targets, 1e-14)


def test_roots_and_a_missing_bracket():
    roots = find_root(lambda x: x**2 - np.array([2.0, 9.0, -1.0]), np.zeros(3), np.full(3, 5.0))
    assert_allclose(roots, [2**0.5, 3, np.nan], rtol=1e-12)


def test_quadrature_with_singular_ends():
    assert exponential_mean(np.log) == pytest.approx(-np.euler_gamma, rel=1e-13)
    assert exponential_mean(lambda h: h, 1.0, 3.0) == pytest.approx(2 - 4 * np.exp(-2), rel=1e-13)


@pytest.mark.parametrize("size", [1, 2, 3])
def test_eigenvectors_rebuild_the_matrix(size):
    matrix = np.random.default_rng(0).standard_normal((50, size, size))
    matrix = matrix + matrix.transpose(0, 2, 1)
    matrix[0], matrix[1] = np.eye(size), 1
    values, vectors = symmetric_eigen(matrix)
    assert_allclose(vectors * values[:, None] @ vectors.transpose(0, 2, 1), matrix, atol=1e-13)


def test_newton_solves_badly_scaled_valleys_row_by_row():
    width = np.array([1.0, 1e-3, 1e-6])

    def problem(rows):
        def rosenbrock(point):
            x, y = point[..., 0] / width[rows], point[..., 1]
            return (1 - x) ** 2 + 100 * (y - x * x) ** 2

        return rosenbrock

    found = newton(problem, np.column_stack([-1.2 * width, np.ones(3)]))
    assert (found.status == Status.CONVERGED).all()
    assert_allclose(found.point, np.column_stack([width, np.ones(3)]), rtol=1e-5)


@pytest.mark.parametrize(
    ("objective", "status"),
    [
        (lambda p: np.exp(-p[..., 0]) + p[..., 1] ** 2, Status.LIMIT),
        (lambda p: np.full(p.shape[:-1], np.nan), Status.UNDEFINED),
        (lambda p: p[..., 0] + p[..., 1] ** 2, Status.STALLED),
    ],
)
def test_newton_says_when_there_is_no_minimum(objective, status):
    assert newton(lambda rows: objective, np.ones((1, 2)), iterations=30).status[0] == status


def test_simplex_finds_the_point_of_a_narrow_kink():
    centres = np.random.default_rng(0).standard_normal((40, 2))

    def problem(rows):
        return lambda p: np.abs((p - centres[rows]) @ [[50, 1], [49, -1]]).max(axis=-1)

    found = nelder_mead(problem, np.zeros((40, 2)), np.tile(np.eye(2), (40, 1, 1)))
    assert (found.status == Status.CONVERGED).all()
    assert_allclose(found.point, centres, atol=1e-10)


@pytest.mark.parametrize("df", [0.4, 0.99, 1, 1.3, 2, 3.7, 21.5, 83, 101, 500])
def test_the_t_tail_of_a_large_array_agrees_with_mpmath(df):
    z = np.concatenate([[0, 1e-3], np.linspace(0.1, 12, 20), [50, 1e4, 1e12, 1e200]])
    with mp.workdps(30):
        share = [df / (df + mp.mpf(value) ** 2) for value in z]
        exact = [mp.log(mp.betainc(df / 2, 0.5, 0, x, regularized=True) / 2) for x in share]
    with np.errstate(all="ignore"):
        found = log_t_tail(df, np.tile(z, 20))
    assert_allclose(found[: z.size], np.array(exact, dtype=float), rtol=2e-14)


def test_each_row_of_the_t_tail_has_its_own_df():
    rng = np.random.default_rng(1)
    df, z = np.exp(rng.uniform(-1, 6, (200, 1))), np.abs(rng.standard_t(3, (200, 30)))
    df[0], z[1, :2] = np.nan, [np.inf, np.nan]
    with np.errstate(all="ignore"):
        assert_allclose(log_t_tail(df, z), np.log(special.stdtr(df, -z)), rtol=1e-13)
