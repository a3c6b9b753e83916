"""The ARCH(∞) weights Ψ_k at the lags where a search holds them positive, and their derivatives.

Each lag's weights are divided by their norm, so that lag 10,000 counts as much as lag 2.

A matrix is carried with its derivatives along a last axis of directions, of which
direction 0 is the matrix itself. Column j of Ψ_k depends on no other column of A, so one direction
serves a whole row of A, and the Jacobian is a dense block for each column.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.parts.variance.properties.stationarity import companion


class CheckedLags(NamedTuple):
    """The first 2·each_octave lags, that many in each later doubling of the lag, and some more."""

    each_octave: int = 16
    extra_steps: tuple[int, ...] = ()  # after A's last lag


def checked_weights(news: Floats, B: Floats, radius: float, lags: CheckedLags) -> Floats:
    """Give the weights by column, lag and row. `radius` is B's."""
    states = _states(news[..., None], companion(B)[..., None], radius, lags)[..., 0]
    return states[:, :, : len(B)] / _norms(states)


class WeightSlopes:
    """The Jacobian of the flattened `checked_weights` in a point of `size` coordinates."""

    def __init__(
        self,
        news: Floats,
        B: Floats,
        radius: float,
        lags: CheckedLags,
        positions: tuple[Indices, Indices],
        size: int,
    ) -> None:
        """Take as `positions` the coordinate of each entry of `news` and of B."""
        (q, n, width), C = news.shape, companion(B)
        directions = np.eye(1 + B.size + q * n)
        transition = C[..., None] * directions[0]
        transition[:n] += directions[1 : 1 + B.size].reshape(*B.shape, -1)
        news = news[..., None] * directions[0] + directions[1 + B.size :].reshape(q, n, 1, -1)
        states = _states(news, transition, radius, lags)

        # Each column's directions as coordinates. Direction 0 goes to a spare one after the last.
        of_news, of_B = positions
        shared = np.tile(np.append(size, of_B), (width, 1))
        self._coordinates = np.hstack([shared, of_news.reshape(-1, width).T])
        self._size = size
        self._norms = _norms(states[..., 0])
        self._weights = states[:, :, :n, 0] / self._norms
        self._log_norm_slopes = self._by_lag(states[..., 0] / self._norms**2, states)
        self._slopes = np.ascontiguousarray(states[:, :, :n])
        self._blocks = self._slopes.reshape(width, -1, len(directions))

    def times(self, step: Floats) -> Floats:
        """Give J·step, where J is the Jacobian of the positivity conditions."""
        moved = self._blocks @ np.append(step, 0)[self._coordinates][..., None]
        scaled = moved.reshape(self._weights.shape) / self._norms
        return (scaled - self._weights * (self._log_norm_slopes @ step)[:, None]).ravel()

    def combined(self, factors: Floats) -> Floats:
        """Give factors'·J, where J is the Jacobian of the positivity conditions."""
        factors = factors.reshape(self._weights.shape)
        sums = (factors / self._norms).reshape(len(factors), 1, -1) @ self._blocks
        total = np.bincount(self._coordinates.ravel(), sums.ravel())[:-1]
        return total - np.einsum("jki,jki->k", factors, self._weights) @ self._log_norm_slopes

    def gram(self, factors: Floats) -> Floats:
        """Give J'·diag(factors)·J for positive factors."""
        factors = factors.reshape(self._weights.shape)
        total = np.zeros((self._size + 1, self._size + 1))
        roots = (np.sqrt(factors) / self._norms).reshape(len(factors), -1, 1)
        for block, root, own in zip(self._blocks, roots, self._coordinates, strict=True):
            scaled = block * root
            total[own[:, None], own] += scaled.T @ scaled
        pulls, log_norm = factors * self._weights, self._log_norm_slopes
        own_part = np.einsum("jki,jki->k", pulls, self._weights)[:, None] / 2 * log_norm
        cross = (own_part - self._by_lag(pulls / self._norms, self._slopes)).T @ log_norm
        return total[:-1, :-1] + cross + cross.T

    def _by_lag(self, factors: Floats, slopes: Floats) -> Floats:
        """Sum the derivatives of each lag's entries, with these factors."""
        total = np.zeros((self._size + 1, slopes.shape[1]))
        for own, sums in zip(self._coordinates, factors[:, :, None] @ slopes, strict=True):
            total[own] += sums[:, 0].T
        return total[:-1].T


def _norms(states: Floats) -> Floats:
    return np.sqrt(np.einsum("jki,jki->k", states, states))[:, None]


def _states(news: Floats, transition: Floats, radius: float, lags: CheckedLags) -> Floats:
    """Give (Ψ_k; Ψ_{k-1}; ...), up to a factor for each k, by column, lag, row and direction."""
    (_, n, width, directions), size = news.shape, len(transition)
    states = _core.weight_states(
        news.swapaxes(1, 2).reshape(-1, directions),
        n,
        width,
        transition.swapaxes(0, 1).reshape(-1, directions),
        size,
        radius,
        lags.each_octave,
        np.array(lags.extra_steps, dtype=np.intp),
    )
    return states.reshape(width, -1, size, directions)
