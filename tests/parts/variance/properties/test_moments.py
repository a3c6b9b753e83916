import numpy as np
import pytest

import ccgarch_py as cc

EYE, R = np.eye(2), np.array([[1, -0.7], [-0.7, 1]])
A, B = np.array([[0.08, 0.06], [0, 0.12]]), np.array([[0.7, 0], [0.05, 0.6]])


def test_one_series_has_bollerslevs_moments():
    arch, memory = 0.1, 0.85
    moments, total = cc.implied_moments([0.2], arch, memory, 1, lags=3), arch + memory
    first = arch * (1 - arch * memory - memory**2) / (1 - 2 * arch * memory - memory**2)
    assert moments.variance == pytest.approx([4])
    assert moments.kurtosis == pytest.approx([3 * (1 - total**2) / (1 - total**2 - 2 * arch**2)])
    assert moments.autocorrelation.ravel() == pytest.approx([1, *(first * total ** np.arange(3))])


@pytest.mark.parametrize(
    ("arch", "memory", "leverage"),
    [(A, B, None), ([A / 2, A.T / 2], [B / 3, B / 2], None), (A / 2, B, A.T)],
)
def test_a_long_simulation_has_the_implied_moments(arch, memory, leverage):
    moments = cc.implied_moments([0.1, 0.4], arch, memory, R, 3, leverage=leverage)
    eps = cc.eccc_sim(2_000_000, [0.1, 0.4], arch, memory, R, leverage=leverage, seed=0).eps
    squares = eps**2
    np.testing.assert_allclose(squares.mean(axis=0), moments.variance, rtol=0.01)
    np.testing.assert_allclose(squares.T @ squares / len(eps), moments.fourth, rtol=0.02)
    u = (squares - squares.mean(axis=0)) / squares.std(axis=0)
    sample = [u[k:].T @ u[: len(u) - k] / len(u) for k in range(4)]
    np.testing.assert_allclose(sample, moments.autocorrelation, atol=0.008)


@pytest.mark.parametrize("scale", np.linspace(2, 2.5, 6))
def test_fourth_moments_exist_exactly_when_fourth_says(scale):
    moments = cc.implied_moments([0.1, 0.4], scale * A, B, R)
    assert moments.variance.min() > 0
    if cc.fourth(scale * A, B, R) < 1:
        assert moments.kurtosis.min() > 3
    else:
        with pytest.raises(ValueError, match="infinite fourth moments"):
            moments["kurtosis"]


def test_a_fit_gives_its_own(returns):
    fit = cc.eccc_estimation(dvar=returns)
    np.testing.assert_allclose(fit.moments().fourth, cc.implied_moments(**fit.para_mat).fourth)
    np.testing.assert_allclose(fit.moments().variance, returns.var(), rtol=0.1)
