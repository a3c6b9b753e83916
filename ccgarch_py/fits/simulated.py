"""Forecasts from simulated paths."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ccgarch_py.data.arguments import Floats, coverage_error, option, switch, tail_probability
from ccgarch_py.data.observations import Column, Table
from ccgarch_py.fits.empirical import check_tail_size, is_empirical
from ccgarch_py.fits.forecast import Forecast
from ccgarch_py.fits.matrices import scaled
from ccgarch_py.fits.paths import Future, Paths
from ccgarch_py.fits.risk.weights import Weights, check_weights


class SimulatedForecast(Forecast):
    """A forecast from simulated paths, whose VaR and expected shortfall are those of the paths."""

    def __init__(self, future: Future, paths: Paths) -> None:
        self._drawn = paths
        super().__init__(future)

    def _expect_h(self) -> Floats:
        try:
            return super()._expect_h()
        except ValueError:  # there is no closed form, and only an in-mean term needs one
            return self._variances

    @property
    def method(self) -> str:
        source = ", which resample the fit's residuals" * self._drawn._empirical
        return f"The second moments are means of {len(self._drawn.h):,} simulated paths{source}."

    def interval(
        self, of: str = "variance", alpha: float = 0.05
    ) -> tuple[Table | Column, Table | Column]:
        paths, tail = self._drawn, coverage_error(alpha) / 2
        kind = option(of, "of", ("variance", "correlation", "covariance", "returns"))
        if kind in ("variance", "returns"):
            drawn = paths.h if kind == "variance" else paths.returns
            lower, upper = np.quantile(drawn, [tail, 1 - tail], axis=0)
            return self._rows.shaped(lower), self._rows.shaped(upper)
        ends = []
        for t in range(self._rows.nobs):
            drawn = paths.correlation[:, t].copy()
            if kind == "covariance":
                drawn = scaled(drawn, paths.h[:, t])
            ends.append(np.quantile(drawn, [tail, 1 - tail], axis=0))
        lower, upper = np.stack(ends, axis=1)
        return lower, upper

    @cached_property
    def _variances(self) -> Floats:
        return self._drawn.h.mean(axis=0)

    @property
    def _paths(self) -> Paths:
        return self._drawn

    def _correlations(self, series: Sequence[int]) -> Floats:
        parts = self._drawn._correlation_parts(series)
        return np.asarray(sum(P.sum(axis=0) for _, P in parts) / len(self._drawn.h))

    def _covariances(self, series: Sequence[int]) -> Floats:
        total = np.zeros((self._rows.nobs, len(series), len(series)))
        for some, P in self._drawn._correlation_parts(series):
            s = np.sqrt(self._drawn.h[some][:, :, series])
            total += np.einsum("pti,ptij,ptj->tij", s, P, s)
        return total / len(self._drawn.h)

    def _scenarios(self, weights: Floats, innovations: object) -> tuple[Floats, Floats]:
        returns = self._drawn.returns[:, 0]
        return returns, np.full(len(returns), 1 / len(returns))

    def _losses(
        self, weights: Weights, alpha: float, cumulative: bool, innovations: object
    ) -> Floats:
        if innovations is not None and is_empirical(innovations) != self._drawn._empirical:
            raise ValueError(
                f"these paths are drawn already: give innovations={innovations!r} to forecast"
            )
        if self._drawn._empirical:
            check_tail_size(self._filtered.estimated, tail_probability(alpha))
        needed = 10 / tail_probability(alpha)
        if len(self._drawn.h) < needed:
            raise ValueError(f"alpha={alpha} needs a forecast of at least {needed:,.0f} paths")
        holdings = check_weights(weights, self._rows)
        self._report_if_optimised(holdings)
        losses = -np.einsum("pti,ti->pt", self._drawn.returns, holdings)
        return losses.cumsum(axis=1) if switch(cumulative, "cumulative") else losses
