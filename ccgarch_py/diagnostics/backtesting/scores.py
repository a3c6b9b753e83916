"""What is kept of forecasts once they have been set beside the returns: no matrices."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.diagnostics.backtesting.forecasters import Forecasts
from ccgarch_py.diagnostics.backtesting.sample import BacktestSample

LOSSES = ("qlike", "covariance", "min-variance", "tail")
# With less of a variance left unexplained by the other series, a matrix counts as singular.
_LEAST_UNEXPLAINED = 1e-13


class Scores(NamedTuple):
    """One model's results, with a row for each date."""

    variance: Floats  # a column for each series
    risk: Floats  # the portfolio's VaR and expected shortfall
    losses: Floats  # a column for each of LOSSES
    least_variance: Floats  # the forecast variance of the minimum-variance portfolio

    @classmethod
    def joined(cls, parts: Sequence[Scores]) -> Self:
        """Put runs of dates one after the other."""
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    @classmethod
    def unknown(cls, dates: int, series: int) -> Self:
        """Give the results of a model that has no forecasts."""
        shapes = [(series,), (2,), (len(LOSSES),), ()]
        return cls(*(np.full((dates, *shape), np.nan) for shape in shapes))


def score(members: Sequence[Forecasts], sample: BacktestSample, rows: slice) -> Scores:
    """Score the average of some models' forecasts."""
    mean, H, tail = (np.mean(x, axis=0) if len(x) > 1 else x[0] for x in zip(*members, strict=True))
    realised, weights, h = sample.targets(rows), sample.weights[rows], H.diagonal(0, 1, 2).copy()
    errors, lost = realised - mean, -np.einsum("ti,ti->t", weights, realised)
    spread = np.sqrt(np.einsum("ti,ti->t", weights, (H @ weights[:, :, None])[:, :, 0]).clip(min=0))
    risk = -np.einsum("ti,ti->t", weights, mean)[:, None] - spread[:, None] * tail
    with np.errstate(all="ignore"):  # where a forecast is zero, or has overflowed
        log_determinants, (e, r, one) = _whitened(H, np.array([errors, realised, np.ones(h.shape)]))
        least_variance = 1 / np.sum(one**2, axis=1)
        losses = np.column_stack(
            [
                100 * np.mean(np.log(h) + errors**2 / h, axis=1),
                log_determinants + np.sum(e**2, axis=1),
                (least_variance * np.sum(one * r, axis=1)) ** 2,
                _fissler_ziegel(lost, risk[:, 0], risk[:, 1], sample.alpha),
            ]
        )
    return Scores(h, risk, np.where(np.isfinite(losses), losses, np.nan), least_variance)


def _fissler_ziegel(loss: Floats, var: Floats, shortfall: Floats, alpha: float) -> Floats:
    """Give Patton, Ziegel and Chen's (2019) FZ0, with all three as positive losses."""
    return ((loss - var).clip(min=0) / alpha + var) / shortfall + np.log(shortfall) - 1


def _whitened(H: Floats, vectors: Floats) -> tuple[Floats, Floats]:
    """Give ln|H|, and L⁻¹ of each date's vectors for H = LL'. They are NaN where H is singular."""
    (dates, n, _), k = H.shape, len(vectors)
    # With the vectors as its last rows, the factor holds L⁻¹ of them, whatever the corner.
    bordered = np.zeros((dates, n + k, n + k))
    bordered[:, :n, :n], bordered[:, n:, :n] = H, vectors.swapaxes(0, 1)
    bordered[:, n:, n:] = 1e300 * np.eye(k)
    L = _cholesky(bordered)
    pivots = L.diagonal(0, 1, 2)[:, :n] ** 2
    L[~(pivots > _LEAST_UNEXPLAINED * H.diagonal(0, 1, 2)).all(axis=1)] = np.nan
    return 2 * np.log(L.diagonal(0, 1, 2)[:, :n]).sum(axis=1), L[:, n:, :n].swapaxes(0, 1)


def _cholesky(matrices: Floats) -> Floats:
    try:
        return np.asarray(np.linalg.cholesky(matrices), dtype=float)
    except np.linalg.LinAlgError:
        if len(matrices) == 1:
            return np.full(matrices.shape, np.nan)
        return np.concatenate([_cholesky(matrix[None]) for matrix in matrices])
