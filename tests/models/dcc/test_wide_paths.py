"""Paths of many series have the correlations that the recursion gives them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ccgarch_py as cc
from ccgarch_py.fits import paths as drawing
from ccgarch_py.inference.layout import normalized
from ccgarch_py.models.dcc import wide_paths
from ccgarch_py.models.dcc.dynamics import DccDynamics
from ccgarch_py.parts.protocols import Shocks


@pytest.mark.parametrize(("gamma", "corrected"), [(0, False), (0, True), (0.05, False)])
def test_the_last_draw_meets_a_root_of_its_own_correlations(gamma, corrected):
    rng, n = np.random.default_rng(0), 12
    target, Q = (np.cov(rng.normal(size=(n, 40))) for _ in range(2))
    dynamics = DccDynamics(target, 0.1 * target, Q, 0.1, 0.75, gamma, corrected)
    draws = np.tile(rng.normal(size=(4, n)), (n, 1, 1))
    draws[:, -1] = np.eye(n)
    z = wide_paths.correlate_wide(dynamics, draws)
    before = Shocks(z[0, :-1], np.ones((3, n)), np.empty((3, 0)))
    assert_allclose(z[:, -1].T @ z[:, -1], normalized(dynamics.after(before).Q), atol=1e-12)


@pytest.mark.filterwarnings("ignore::ccgarch_py.CcgarchWarning")
@pytest.mark.parametrize("factors", [0, 1])
def test_paths_in_parts_are_the_same_paths(monkeypatch, factors):
    rng = np.random.default_rng(0)
    y = rng.normal(size=(150, 110)) + rng.standard_t(6, size=(150, 1))
    fit = cc.Model(likelihood="composite", shrinkage="nonlinear", factors=factors).fit(y)
    whole = fit.forecast(3, "simulation", paths=40, seed=1)
    expected = whole.covariance, whole.pair(3, 70), whole.interval("returns")
    monkeypatch.setattr(drawing, "_FLOATS_AT_ONCE", 3000)
    monkeypatch.setattr(drawing, "_MOST_KEPT", 0)
    parts = fit.forecast(3, "simulation", paths=40, seed=1)
    found = parts.covariance, parts.pair(3, 70), parts.interval("returns")
    for x, wanted in zip(found, expected, strict=True):
        assert_allclose(x, wanted, atol=1e-10)
    assert_allclose(parts.covariance[0], fit.forecast(1).covariance[0], atol=1e-10)
