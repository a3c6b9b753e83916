"""The laws of one series, and the moments and tails of pairs."""

import itertools

import numpy as np
import pytest
from scipy import integrate, special, stats
from support import margins

from ccgarch_py.parts.laws.copula import Copula
from ccgarch_py.parts.laws.elliptical import EllipticalLaw
from ccgarch_py.parts.laws.marginal import half_moments
from ccgarch_py.parts.laws.skewed import SkewedT

SHAPES = [(3, 0.5), (7, 0.85), (5, 1), (30, 3), (500, 1.2)]


@pytest.mark.parametrize(("nu", "skew"), SHAPES)
def test_the_skewed_t_is_a_standardised_law(nu, skew):
    law, z = SkewedT(nu, skew), np.linspace(-8, 8, 33)
    assert law.log_pdf(z) == pytest.approx(margins.log_pdf(z, nu, skew), abs=1e-10)

    def mean(function, **ends):
        return margins.expectation(function, nu=nu, skew=skew, **ends)

    assert [mean(lambda z, k=k: z**k) for k in range(3)] == pytest.approx([1, 0, 1], abs=1e-7)
    for alpha in 1e-3, 0.05, 0.5, 0.95:
        q = law.quantile(alpha)
        assert mean(lambda z: 1, highest=q) == pytest.approx(alpha, rel=1e-7)
        assert mean(lambda z: z, highest=q) / alpha == pytest.approx(law.tail_mean(alpha), rel=1e-6)
    sides = [mean(lambda z: abs(z) ** 1.4, **{end: 0}) for end in ("lowest", "highest")]
    assert half_moments(law, 1.4) == pytest.approx(sides, rel=1e-6)
    assert half_moments(law, 2).sum() == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize("nu", [2.05, 3, 8.5, 60, 500])
def test_the_t_quantile_is_exact_in_both_far_tails(nu):
    law, scores = EllipticalLaw(nu), np.linspace(-36, 36, 1441)
    z = law.from_normal(scores)
    assert np.array_equal(np.sign(z), np.sign(scores))
    tails = special.stdtr(nu, -np.abs(z) / np.sqrt(1 - 2 / nu))
    assert tails == pytest.approx(special.ndtr(-np.abs(scores)), rel=1e-8, abs=0)
    assert law.to_normal(z) == pytest.approx(scores, abs=1e-10)


def test_no_probability_underflows():
    law, scores = SkewedT(200, 0.8), np.array([-70.0, -40, 0, 40, 70])
    assert law.to_normal(law.from_normal(scores)) == pytest.approx(scores, abs=1e-9)


@pytest.mark.parametrize("rho", [-0.999, -0.6, 0, 0.3, 0.9, 0.9999])
@pytest.mark.parametrize(("alpha", "level"), [(0.05, 0.05), (0.001, 0.001), (0.01, 0.5)])
@pytest.mark.parametrize("df", [np.inf, 4])
def test_the_quantile_in_distress(rho, alpha, level, df):
    law = EllipticalLaw(df)
    x, q = law.distress_quantile(np.array([rho]), 0, alpha, level)[0], law.quantile(level)

    def joint(y):
        spread = np.sqrt((1 - rho**2) * (1 if law.is_normal else (df - 2 + y * y) / (df + 1)))
        t = (x - rho * y) / spread
        return np.exp(law.log_pdf(y)) * (
            special.ndtr(t) if law.is_normal else special.stdtr(df + 1, t)
        )

    edges = np.minimum([-np.inf, *(x / (rho or 1) + np.array([-1, 0, 1])), q], q)
    parts = itertools.pairwise(edges)
    total = sum(integrate.quad(joint, a, b, epsabs=1e-16, limit=200)[0] for a, b in parts)
    assert total == pytest.approx(alpha * level, rel=1e-4)


@pytest.mark.parametrize("df", [np.inf, 5])
def test_a_copula_of_its_own_margins_is_the_elliptical_law(df):
    base = EllipticalLaw(df)
    copula, rho = Copula(base, (base,) * 3), np.array([-0.4, 0, 0.5, 0.95])
    P = np.eye(3) + rho[:, None, None] * (1 - np.eye(3))
    assert copula.correlations(P, range(3)) == pytest.approx(P, abs=1e-6)
    assert copula.distress_mean(rho, 0, 0.01) == pytest.approx(rho * base.tail_mean(0.01), abs=1e-5)
    exposures = np.tile([1.0, -0.5, 2], (4, 1))
    for alpha in 0.001, 0.05:
        tails = [law.tail(exposures, P, range(3), alpha) for law in (copula, base)]
        assert np.array(tails[0]) == pytest.approx(np.array(tails[1]), rel=1e-3)


@pytest.mark.parametrize("df", [np.inf, 5])
def test_a_copula_against_a_large_simulation(df):
    copula = Copula(EllipticalLaw(df), (SkewedT(6, 0.7), EllipticalLaw(), SkewedT(9, 1.5)))
    P = np.array([[1, 0.7, -0.3], [0.7, 1, 0.1], [-0.3, 0.1, 1]])
    rng, count = np.random.default_rng(0), 10**6
    shocks = stats.multivariate_t(None, P, df).rvs(count, rng)
    # Ranks join independent draws of each margin, with no distribution function.
    sorted_draws = [np.sort(margins.draws(count, rng, *x)) for x in [(6, 0.7), (), (9, 1.5)]]
    z = np.take_along_axis(np.transpose(sorted_draws), shocks.argsort(axis=0).argsort(axis=0), 0)
    assert copula.correlations(P, range(3)) == pytest.approx(np.corrcoef(z.T), abs=0.003)
    for j in 1, 2:
        rho, distress = P[0, [j]], z[:, j] <= np.quantile(z[:, j], 0.05)
        covar = copula.distress_quantile(rho, 0, 0.05, 0.05)
        assert np.mean(z[distress, 0] <= covar) == pytest.approx(0.05, abs=0.004)
        assert copula.distress_mean(rho, 0, 0.05) == pytest.approx(z[distress, 0].mean(), abs=0.02)
    for weights in np.array([[1.0, 1, 1], [1, -1, 0.2]]):
        returns = z @ weights
        quantile = np.quantile(returns, 0.01)
        expected = quantile, returns[returns < quantile].mean()
        tails = copula.tail(weights[None], P[None], range(3), 0.01)
        assert np.ravel(tails) == pytest.approx(expected, rel=0.015)
