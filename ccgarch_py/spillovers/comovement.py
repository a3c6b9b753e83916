"""The LM test that two series share one volatility: Chen, Kobayashi and McAleer (2017)."""

from __future__ import annotations

import functools
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, Seed, option
from ccgarch_py.data.labels import index_of
from ccgarch_py.data.observations import Data, Observations, observe
from ccgarch_py.data.screening import require_size, screen_returns
from ccgarch_py.exceptions import DroppedRowsWarning, SmallSampleWarning, warn
from ccgarch_py.inference.hypotheses.regression import explained_squares
from ccgarch_py.inference.hypotheses.results import HypothesisTest
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.inference.status import Status
from ccgarch_py.models.sv import sv_sim
from ccgarch_py.parts.variance.estimation.prepared import FEWEST_ROWS
from ccgarch_py.spillovers.bootstrap import Bootstrap

_LABELS = ("rho", "sigma", "s1", "s2", "r")
_LOWER = np.array([-np.arctanh(0.999), np.log(0.01), -np.inf, -np.inf, -np.arctanh(0.9999)])
_UPPER = np.array([np.arctanh(0.999), np.log(5), np.inf, np.inf, np.arctanh(0.9999)])
# The means of ln χ² with one and two degrees of freedom.
_LOG_CHI1, _LOG_CHI2 = -np.euler_gamma - np.log(2), np.log(2) - np.euler_gamma
_RELIABLE_ROWS = 500


@dataclass(frozen=True, eq=False, repr=False)
class ComovementTest(HypothesisTest):
    """The result of `comovement_test`, which asks whether two returns share one volatility.

    Attributes
    ----------
    statistic, pvalue : float
        The p-value is the bootstrap's, if there was one.
    null : str
        The null hypothesis, in words.
    asymptotic_pvalue : float
        From χ²(3).
    params : Series
        The null model's rho and sigma, and for "joint" s1, s2 and r.
    loglik : float
        The null model's; for "pre", of the transformed returns.
    nobs, dropped : int
        The dates used, and those left out because both returns are zero.
    converged : bool
    on_bound : tuple of str
        The p-values are unreliable without convergence, or on a bound.
    """

    asymptotic_pvalue: float = np.nan
    params: pd.Series[float] = field(default_factory=pd.Series)
    loglik: float = np.nan
    nobs: int = 0
    dropped: int = 0
    converged: bool = True
    on_bound: tuple[str, ...] = ()

    def __str__(self) -> str:
        source = (
            ""
            if self.bootstrap_pvalue is None
            else f" (bootstrap; χ² gives {self.asymptotic_pvalue:.4g})"
        )
        doubt = "" if self.converged and not self.on_bound else "\nThe null fit is unreliable."
        return f"H0: {self.null}\n{self._figures()}{source}{doubt}"


def comovement_test(
    dvar: Data,
    method: str = "joint",
    *,
    bootstrap: int | None = None,
    seed: Seed = 0,
    n_jobs: int | None = None,
) -> ComovementTest:
    """Test whether two returns have one and the same stochastic volatility.

    In the terms of `sv_sim`, the null is λ = 0, ψ = ρ and ω = σ. A rejection says that the
    volatilities differ.

    Parameters
    ----------
    dvar : array_like
        Returns with mean zero, T×2. Dates on which both are zero are dropped.
    method : {"joint", "pre", "raw"}
        "joint" estimates the scales and the correlation with the null model. "raw" takes the
        returns to have unit scale and no correlation. "pre" is the paper's: it orthogonalises them
        first, depends on their order, and can reject far too often, so keep it for replication.
    bootstrap : int, optional
        The samples of the fitted null behind the p-value: by default 199 for "joint", whose χ²
        p-value is too small when volatility is persistent, and otherwise 0.
    seed, n_jobs
        For the bootstrap, as in `monte_carlo`. The default seed makes a call repeatable.

    Returns
    -------
    ComovementTest

    Examples
    --------
    >>> cc.comovement_test(cc.sv_sim(500, 0.7, 0.5, lam=0.3, seed=1).y, bootstrap=99)
    H0: the 2 series share one stochastic volatility
    statistic = 20.2764, df = 3, p-value = 0.01 (bootstrap; χ² gives 0.0001488)
    """
    option(method, "method", ("joint", "pre", "raw"))
    if bootstrap is None:
        bootstrap = 199 if method == "joint" else 0
    resampling = Bootstrap.check(bootstrap, seed, n_jobs)
    given = observe(dvar, "dvar", series=2)
    data = _screened(given, method)
    found, statistic = _test(data.values, method)
    size = len(found.point)
    touching = (found.point <= _LOWER[:size]) | (found.point >= _UPPER[:size])
    status = Status(found.converged, on_bound=tuple(_LABELS[p] for p in np.flatnonzero(touching)))
    status.announce()

    values = np.tanh(found.point)
    values[1:4] = np.exp(found.point[1:4])
    asymptotic, drawn = float(scipy.special.chdtrc(3, statistic)), None
    if resampling is not None:
        experiment = functools.partial(_of_null_sample, data.nobs, values[0], values[1], method)
        drawn = float(resampling.rank(np.array([statistic]), experiment)[0])
    return ComovementTest(
        statistic,
        asymptotic if drawn is None else drawn,
        3,
        f"{data.listed()} share one stochastic volatility",
        drawn,
        asymptotic,
        pd.Series(values, index_of(_LABELS[:size]), name="params"),
        -found.value,
        data.nobs,
        given.nobs - data.nobs,
        status.converged,
        status.on_bound,
    )


class _Outcome(NamedTuple):
    found: Minimum
    statistic: float


def _screened(given: Observations, method: str) -> Observations:
    require_size(given, FEWEST_ROWS, 2, "comovement_test")
    screen_returns(given)
    data = given.rows(np.flatnonzero(given.values.any(axis=1)))
    if dropped := given.nobs - data.nobs:
        require_size(data, FEWEST_ROWS, 2, "comovement_test, without the dates of two zeros,")
        warn(
            DroppedRowsWarning(
                f"{dropped} dates on which both returns are zero were dropped, since they make the "
                "likelihood unbounded"
            )
        )
    if data.nobs < _RELIABLE_ROWS:
        warn(
            SmallSampleWarning(
                f"with {data.nobs} dates, fewer than {_RELIABLE_ROWS}, the χ² p-value rejects too "
                "often: rely on the bootstrap"
            )
        )
    if method == "raw":
        for i, column in enumerate(data.values.T):
            if not 1e-4 < (typical := _typical_square(column)) < 1e4:
                raise ValueError(
                    f"method='raw' needs returns of unit scale, but {data.name_of(i)} is typically "
                    f"{typical**0.5:.2g}: use method='joint'"
                )
    return data


def _test(y: Floats, method: str) -> _Outcome:
    y = _orthogonalized(y) if method == "pre" else y
    start = _joint_start(y) if method == "joint" else _dynamics_start(np.einsum("ti,ti->t", y, y))
    size = len(start)
    found = Minimum(*_core.fit_comovement(y, start[None], _LOWER[:size], _UPPER[:size]))
    loglik, scores = _core.comovement_scores(y, found.point)
    if not np.isfinite(loglik):
        raise ValueError("the returns in dvar differ too much in size for the filter's grid")
    return _Outcome(found, explained_squares(np.ones(len(y)), scores[:, : 3 + size].T))


def _of_null_sample(
    nobs: int, rho: float, sigma: float, method: str, rng: np.random.Generator
) -> float:
    return _test(sv_sim(nobs, rho, sigma, seed=rng).y, method).statistic


def _orthogonalized(y: Floats) -> Floats:
    """Apply the paper's (72)."""
    C = np.linalg.cholesky(y.T @ y / len(y))
    w, sizes = np.linalg.solve(C, y.T).T, np.abs(y[:, 0]) / C[0, 0]
    # A zero stands for the geometric mean of the sizes that round to it.
    sizes[sizes == 0] = sizes[sizes > 0].min() / (2 * np.exp(1))
    return w * np.exp(-(2 * np.log(sizes).mean() - _LOG_CHI1) / 2)


def _typical_square(column: Floats) -> float:
    squares = column[column != 0] ** 2
    return float(np.partition(squares, len(squares) // 2)[len(squares) // 2])


def _joint_start(y: Floats) -> Floats:
    """Take the covariance's shape from the returns' directions, which volatility does not move."""
    scale = np.sqrt([_typical_square(column) for column in y.T])
    x1, x2 = (y / scale).T
    products = np.array([x1 * x1, x2 * x2, x1 * x2])
    v1, v2, c = 1.0, 1.0, 0.0
    for step in range(21):
        q = np.array([v2, v1, -2 * c]) @ products / (v1 * v2 - c * c)
        if step == 20:
            break
        following = (products @ (2 / q) / len(q)).tolist()
        # Many zeros in one series would take the shape to a line.
        if following[2] ** 2 > 0.9998 * following[0] * following[1] or min(following[:2]) < 1e-3:
            break
        v1, v2, c = following
    level = np.log(q).mean() - _LOG_CHI2
    log_scales = np.log(scale) + (np.log([v1, v2]) + level) / 2
    return np.array([*_dynamics_start(q), *log_scales, np.arctanh(c / (v1 * v2) ** 0.5)])


def _dynamics_start(q: Floats) -> Floats:
    """Match the autocovariances of ln q, which is h plus noise of variance π²/6."""
    x = np.log(q) - np.log(q).mean()
    c = [x[k:] @ x[: len(x) - k] / len(x) for k in range(7)]
    rho = min(max(sum(c[2:]) / sum(c[1:6]), 0.3), 0.95) if sum(c[1:6]) > 0 else 0.5
    variance = (1 - rho**2) * max(c[0] - np.pi**2 / 6, 0.1)
    return np.array([np.arctanh(rho), np.log(variance) / 2])
