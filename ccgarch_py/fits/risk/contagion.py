"""The risk of one series or portfolio when another is in distress."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import TypeAlias, cast

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.observations import Observations
from ccgarch_py.fits.risk.weights import Weights, check_weights, is_portfolio
from ccgarch_py.parts.laws.copula import Copula
from ccgarch_py.parts.protocols import JointLaw

BENCHMARKS = ("below-median", "adrian-brunnermeier", "girardi-ergun")
MomentBlocks: TypeAlias = Callable[[Sequence[int]], Iterator[tuple[slice, Floats, Floats]]]


class Contagion:
    """A checked `target` and `given`, each held as weights. Losses have a row for each mean."""

    def __init__(
        self,
        means: Observations,
        law: JointLaw,
        blocks: MomentBlocks,
        target: object,
        given: object,
        name: str,
    ) -> None:
        if means.series == 1:
            raise ValueError(f"{name} needs a fit of at least two series")
        self._means, self._blocks, self._name = means, blocks, name
        self._law = law
        self.at_risk = _holdings(target, "target", means)
        self._in_distress = _holdings(given, "given", means)
        self._target, self._given = map(_long_position, (self.at_risk, self._in_distress))
        if self._target == self._given and not any(is_portfolio(x, means) for x in (target, given)):
            raise ValueError(
                f"target and given are both {means.listed([self._target])}: a series' own tail is "
                "its value_at_risk"
            )
        self._held = np.flatnonzero(self.at_risk.any(0) | self._in_distress.any(0)).tolist()
        self._mean = np.einsum("ti,ti->t", self.at_risk, means.values)

    def covar(self, alpha: float) -> Floats:
        """Give the target's VaR, with the other at or beyond its own."""
        return self._loss(self._law.distress_quantile(self._rho, self._target, alpha, alpha))

    def delta_covar(self, alpha: float, method: str, percent: bool) -> Floats:
        """Give the rise of the target's VaR from one of the `BENCHMARKS` to distress."""
        law, rho, i = self._law, self._rho, self._target
        quantile = law.quantile_at if method == "adrian-brunnermeier" else law.distress_quantile
        if method == "girardi-ergun":
            calm = law.calm_quantile(rho, i, self._given, alpha)
        else:
            calm = quantile(rho, i, alpha, 0.5)
        rise = self._moments[0] * (calm - quantile(rho, i, alpha, alpha))
        if not percent:
            return rise
        benchmark = self._loss(calm)
        if (benchmark <= 0).any():
            raise ValueError(
                f"the benchmark's VaR is no loss at {self._means.date_of(benchmark.argmin())}, so "
                "a percentage of it has no meaning: pass percent=False, or lower alpha"
            )
        return 100 * rise / benchmark

    def expected_loss(self, alpha: float) -> Floats:
        """Give the target's expected loss, with the other at or beyond its VaR."""
        if isinstance(law := self._law, Copula) and not self._is_two_series:
            moves = [law.mean_in_tail(*block, self._held, alpha) for block in self._exposures()]
            return -self._mean - np.concatenate(moves)
        return self._loss(law.distress_mean(self._rho, self._target, alpha))

    @property
    def _is_two_series(self) -> bool:
        return min(self._target, self._given) >= 0 and self._target != self._given

    @property
    def _rho(self) -> Floats:
        # Under the other laws, two portfolios are a pair like any two series.
        if isinstance(self._law, Copula) and not self._is_two_series:
            raise ValueError(
                f"under a copula, {self._name} takes two series and no portfolio: use "
                "marginal_expected_shortfall, or fit the portfolio's returns as a series"
            )
        return self._moments[1]

    @cached_property
    def _moments(self) -> Floats:
        """The target's standard deviations, and its correlations with the other."""
        parts = []
        for a, b, P in self._exposures():
            own, shared, other = (
                np.einsum("ti,tij,tj->t", x, P, y) for x, y in ((a, a), (a, b), (b, b))
            )
            parts.append([np.sqrt(own), (shared / np.sqrt(own) / np.sqrt(other)).clip(-1, 1)])
        return np.hstack(parts)

    def _exposures(self) -> Iterator[tuple[Floats, Floats, Floats]]:
        held = self._held
        for rows, h, P in self._blocks(held):
            sd = np.sqrt(h)
            yield self.at_risk[rows, held] * sd, self._in_distress[rows, held] * sd, P

    def _loss(self, z: Floats) -> Floats:
        return -self._mean - self._moments[0] * z


def _holdings(side: object, argument: str, means: Observations) -> Floats:
    if not is_portfolio(side, means):
        alone = np.eye(1, means.series, means.positions(side)[0])
        return np.broadcast_to(alone, means.values.shape)
    weights = check_weights(cast(Weights, side), means, argument)
    if (empty := ~weights.any(axis=1)).any():
        raise ValueError(f"{argument} holds nothing at {means.date_of(empty.argmax())}")
    return weights


def _long_position(holdings: Floats) -> int:
    """Give the position of the only series held, if it is held long, and else -1."""
    held = np.flatnonzero(holdings.any(axis=0))
    return int(held[0]) if len(held) == 1 and (holdings[:, held] > 0).all() else -1
