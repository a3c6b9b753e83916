"""What other series' residuals, and a series' own long run, add to separate margins' variances.

Each is a regressor of a linear variance equation, known on the date before. A link is another
series' square. The three channels use s, a square over its series' level, capped so that one jump
cannot swamp them: the others' mean s, twice their mean s of falls alone, and an exponential average
of the series' own s. The cap is a multiple of h, so E s stays linear in h and forecasts stay exact.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import scipy

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.data.saving.stored import stored
from ccgarch_py.inference.layout import Links
from ccgarch_py.parts.laws.marginal import capped_squares
from ccgarch_py.parts.protocols import MarginalLaw

CHANNELS = ("market", "market_falls", "long_run")


@stored("link design")
@dataclass(frozen=True)
class LinkDesign:
    """Which such regressors each variance equation has: its links by lag, then the channels."""

    links: Links
    lags: tuple[int, ...]  # of each series' links
    market: bool = False
    long_run: bool = False

    @property
    def channels(self) -> list[int]:
        """The places in CHANNELS of those that every equation has."""
        return [0, 1] * self.market + [2] * self.long_run

    def sources(self, series: int) -> list[int]:
        """List the senders of a series' links."""
        return [source for to, source in self.links if to == series]

    def labels(self, series: int, names: Sequence[str]) -> tuple[str, ...]:
        """Name the coefficients of one equation."""
        lags = ["", *(f".L{lag + 1}" for lag in range(1, self.lags[series]))]
        links = [f"from {names[j]}{lag}" for j in self.sources(series) for lag in lags]
        return (*links, *(CHANNELS[c] for c in self.channels))


@dataclass(frozen=True, eq=False)
class LinkRegressors:
    """The regressors' values in a sample. Where h is 0, a series has not yet begun."""

    design: LinkDesign
    level: Floats
    e: Floats
    h: Floats

    def of(self, series: int) -> Floats:
        """Give one equation's, with a row for each date."""
        columns = [
            _lagged(self._squares[:, j], lag + 1, self.level[j])
            for j in self.design.sources(series)
            for lag in range(self.design.lags[series])
        ]
        columns += [self.channels[c, :, series] for c in self.design.channels]
        return np.reshape(columns, (len(columns), len(self.e))).T

    @cached_property
    def capped(self) -> Floats:
        """Each date's s, and twice its s of falls alone: 2×T×N."""
        squares = np.minimum(self.e**2, _core.largest_square * self.h) / self.level
        return np.where(self.h > 0, [squares, 2 * squares * (self.e < 0)], 1)

    @cached_property
    def channels(self) -> Floats:
        """The three channels, 3×T×N."""
        others = self.capped.sum(axis=2, keepdims=True) - self.capped
        values = [*others / max(len(self.level) - 1, 1), 1 + long_run_average(self.capped[0] - 1)]
        return np.array([_lagged(x, 1, 1) for x in values])

    @cached_property
    def _squares(self) -> Floats:
        return np.where(self.h > 0, self.e**2, self.level)


@stored("variance links")
@dataclass(frozen=True, eq=False)
class VarianceLinks:
    """The regressors' coefficients, in the user's unit, and what past dates still add."""

    design: LinkDesign
    weights: Floats  # a row for each link, and a column for each lag
    channels: Floats  # N×3
    level: Floats
    state: Floats  # what each series' next variances are owed, and then its long-run average
    capped_means: Floats  # N×2: E s and twice that of falls alone, where h is at its level

    @classmethod
    def of(cls, design: LinkDesign, coefficients: Sequence[Floats], level: Floats) -> Self:
        """Gather each equation's coefficients. Before the sample, squares are at their levels."""
        n, lags = len(level), max(design.lags)
        to, source = np.array(design.links, np.intp).reshape(-1, 2).T
        weights, channels = np.zeros((len(to), lags)), np.zeros((n, len(CHANNELS)))
        for i, own in enumerate(coefficients):
            linked, channels[i, design.channels] = np.split(own, [len(own) - len(design.channels)])
            weights[to == i, : design.lags[i]] = linked.reshape(-1, design.lags[i])
        state = np.zeros((n, lags + 1))
        still_owed = np.cumsum(weights[:, ::-1], axis=1)[:, ::-1] * level[source, None]
        np.add.at(state[:, :lags], to, still_owed)
        state[:, 0] += channels.sum(axis=1)
        state[:, lags] = 1
        return cls(design, weights, channels, level, state, np.ones((n, 2)))

    def under(self, laws: Sequence[MarginalLaw]) -> Self:
        """Set the means of the capped squares, for these laws of z."""
        if not self.design.channels:
            return self
        halves = {law: capped_squares(law, _core.largest_square) for law in set(laws)}
        means = [(halves[law].sum(), 2 * halves[law][1]) for law in laws]
        return replace(self, capped_means=np.array(means))

    @property
    def for_core(self) -> tuple[Indices, Floats, Floats, Floats, Floats]:
        """The core's description."""
        return self._pairs, self.weights, self.channels, self.level, self.state

    def coefficients(self, series: int) -> Floats:
        """Give one equation's, in the order of its regressors."""
        own = self.weights[self._pairs[:, 0] == series, : self.design.lags[series]]
        return np.append(own, self.channels[series, self.design.channels])

    def loads(self, series: int) -> Floats:
        """Give what a unit of each of those coefficients adds to the equation's persistence."""
        design, others = self.design, np.delete(self.capped_means, series, axis=0)
        market = others.sum(axis=0) / max(len(others), 1)
        channels = np.append(market, self.capped_means[series, 0])[design.channels]
        links = np.repeat(self.level[design.sources(series)], design.lags[series])
        return np.append(links, channels) / self.level[series]

    def by_lag(self) -> Floats:
        """Give the links as a matrix for each lag, whose row receives."""
        n = len(self.level)
        matrices = np.zeros((self.weights.shape[1], n, n))
        matrices[:, *self._pairs.T] = self.weights.T
        return matrices

    def effects(self, sizes: Floats, lags: int) -> Floats:
        """Give what squares do to the states of the next dates, by lag, state and source.

        The states are the N variances, and then any long-run averages. `sizes` has each source's s
        and twice its s of falls, for a square as large as its level.
        """
        n, links = len(self.level), self.by_lag()
        effects = np.zeros((max(lags, len(links)), n * (1 + self.design.long_run), n))
        effects[: len(links), :n] = links
        if self.design.market:
            effects[0, :n] += (
                self.channels[:, :2] @ sizes.T / self.level * (1 - np.eye(n)) / (n - 1)
            )
        if self.design.long_run:
            average = np.diag((1 - _core.long_run_memory) * sizes[:, 0] / self.level)
            effects[0] += np.vstack([self.channels[:, 2:] * average, average])
        return effects

    def autoregression(self, own: Floats) -> Floats:
        """Give [M_1 ... M_p] of the VAR that the expected states follow.

        `own` has the coefficients of each series' own variances, with a column for each lag.
        """
        n, effects = len(own), self.effects(self.capped_means, own.shape[1])
        matrices = np.zeros((*effects.shape[:2], effects.shape[1]))
        matrices[:, :, :n] = effects
        matrices[: own.shape[1], range(n), range(n)] += own.T
        if self.design.long_run:
            kept = _core.long_run_memory * np.eye(n)
            matrices[0, :, n:] = np.vstack([self.channels[:, 2:] * kept, kept])
        return np.hstack(list(matrices))

    def pushes(self, eps: Floats, h: Floats) -> Iterator[Floats]:
        """Give, for each source in turn, what its residuals add to each variance on each date."""
        n, links = len(self.level), self.by_lag()
        capped = LinkRegressors(self.design, self.level, eps, h).capped
        for j in range(n):
            market = capped[:, :, j].T @ self.channels[:, :2].T / max(n - 1, 1)
            market[:, j] = self.channels[j, 2] * long_run_average(capped[0, :, j])
            added = _lagged(market, 1, 0)
            for lag, matrix in enumerate(links, 1):
                added += np.outer(_lagged(eps[:, j] ** 2, lag, 0), matrix[:, j])
            yield added

    def market_pushes(self, eps: Floats, h: Floats) -> Floats:
        """Give what the sample's residuals add to each variance through the market."""
        market = LinkRegressors(self.design, self.level, eps, h).channels[:2]
        market[:, 0] = 0
        return np.einsum("cti,ic->ti", market, self.channels[:, :2])

    @cached_property
    def _pairs(self) -> Indices:
        return np.array(self.design.links, np.intp).reshape(-1, 2)


def long_run_average(values: Floats) -> Floats:
    """Average exponentially over the rows, from zero."""
    memory = _core.long_run_memory
    return np.asarray(scipy.signal.lfilter([1 - memory], [1, -memory], values, axis=0))


def _lagged(values: Floats, lag: int, before: float) -> Floats:
    return np.concatenate([np.full((lag, *values.shape[1:]), before), values])[: len(values)]
