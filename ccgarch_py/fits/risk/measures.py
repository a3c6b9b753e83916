"""Hedges, weights and tail risk, from conditional means and covariance matrices."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence

import numpy as np
import scipy

from ccgarch_py.data.arguments import Floats, number, option, switch, tail_probability
from ccgarch_py.data.observations import Column, Observations, Table
from ccgarch_py.fits.checks.optimised import report_optimised
from ccgarch_py.fits.empirical import check_tail_size, empirical_tail, is_empirical
from ccgarch_py.fits.filtered import FilteredSample
from ccgarch_py.fits.matrices import cholesky, scaled
from ccgarch_py.fits.risk.contagion import BENCHMARKS, Contagion
from ccgarch_py.fits.risk.weights import Weights, check_weights
from ccgarch_py.parts.protocols import JointLaw


class Risk(ABC):
    """Results have a row for each date of a fit, or each horizon of a forecast."""

    _filtered: FilteredSample
    _law: JointLaw

    @abstractmethod
    def _means(self) -> Observations:
        """Give the conditional means, with the labels of the results."""

    @abstractmethod
    def _moment_blocks(self, series: Sequence[int]) -> Iterator[tuple[slice, Floats, Floats]]:
        """Give some series' variances and the joint law's P, a few rows at a time."""

    @abstractmethod
    def _report_doubts(self, holdings: Floats) -> None:
        """Warn if the risk of these holdings, a row for each date, cannot be trusted."""

    def _covariance_blocks(self, series: Sequence[int]) -> Iterator[Floats]:
        for _, h, P in self._moment_blocks(series):
            yield scaled(self._law.correlations(P, series), h)

    def hedge_ratio(self, i: Hashable, j: Hashable) -> Column:
        """Give the amount of j to sell, for each unit held of i, that leaves the least variance.

        Parameters
        ----------
        i, j : name or int
            The series, by column name or, unless those are integers, by position from 0.

        Returns
        -------
        Series or ndarray
            A ratio for each date of a fit, or each horizon of a forecast.

        Examples
        --------
        >>> round(float(cc.dcc_estimation(dvar=returns).hedge_ratio("DAX", "CAC").mean()), 2)
        0.66
        """
        means = self._means()
        pair = means.positions(i, j)
        blocks = self._covariance_blocks(list(dict.fromkeys(pair)))
        ratios = np.concatenate([H[:, 0, -1] / H[:, -1, -1] for H in blocks])
        return means.as_column(ratios, "hedge ratio")

    def min_variance_weights(self, long_only: bool = False) -> Table:
        """Give the weights, adding up to 1, of the portfolio with the least variance.

        Its forecast risk is too low, the more so with more series. From 50 on, a warning says so.

        Parameters
        ----------
        long_only : bool
            Allow no negative weight.

        Examples
        --------
        >>> tomorrow = cc.dcc_estimation(dvar=returns).forecast(1)
        >>> tomorrow.min_variance_weights(long_only=True).round(2)
                 DAX   SMI   CAC  FTSE
        horizon
        1        0.0  0.05  0.24  0.71
        """
        means = self._means()
        solve = _long_only if switch(long_only, "long_only") else _unrestricted
        weights = np.vstack(
            [solve(cholesky(H)) for H in self._covariance_blocks(range(means.series))]
        )
        report_optimised(self._filtered)
        return means.by_series(weights / weights.sum(axis=1, keepdims=True))

    def value_at_risk(
        self, weights: Weights = None, alpha: float = 0.05, *, innovations: str | None = None
    ) -> Column:
        """Give the loss that a portfolio exceeds with probability `alpha`, as a positive number.

        Parameters
        ----------
        weights : array_like or dict, optional
            The holdings of the series, or a row of them for each date. By default 1/N of each.
        alpha : float
            The tail's probability: 0.01 for a 99% VaR.
        innovations : {"model", "empirical"}, optional
            By default the fitted law gives the tail. "empirical" is filtered historical simulation:
            the tail is that of the portfolio's residuals over their conditional standard
            deviations, on the dates that the estimates saw.

        Returns
        -------
        Series or ndarray
            A loss for each date of a fit, or each horizon of a forecast.

        Examples
        --------
        >>> cc.dcc_estimation(dvar=returns, dist="t").forecast(1).value_at_risk(alpha=0.01).round(2)
        horizon
        1    3.13
        Name: VaR, dtype: float64
        """
        return self._means().as_column(self._tail_losses(weights, alpha, innovations)[0], "VaR")

    def expected_shortfall(
        self, weights: Weights = None, alpha: float = 0.05, *, innovations: str | None = None
    ) -> Column:
        """Give the mean of the losses beyond `value_at_risk`.

        Parameters
        ----------
        weights, alpha, innovations
            As in `value_at_risk`.

        Returns
        -------
        Series or ndarray
            A loss for each date of a fit, or each horizon of a forecast.

        Examples
        --------
        >>> fit = cc.dcc_estimation(dvar=returns)
        >>> fit.forecast(1).expected_shortfall(alpha=0.01).round(1).tolist()
        [3.3]
        """
        return self._means().as_column(self._tail_losses(weights, alpha, innovations)[1], "ES")

    def covar(
        self, target: Hashable | Weights, given: Hashable | Weights, alpha: float = 0.05
    ) -> Column:
        """Give one series' VaR on the condition that another is at or beyond its own.

        This is the CoVaR of Girardi and Ergün (2013). It includes the conditional mean.

        Parameters
        ----------
        target, given : name, int or weights
            The series at risk, and the one in distress. Either may be a portfolio, with weights as
            in `value_at_risk`. Under a copula, only `marginal_expected_shortfall` takes one.
        alpha : float
            The tail's probability, for both.

        Returns
        -------
        Series or ndarray
            A loss for each date of a fit, or each horizon of a forecast.

        Examples
        --------
        >>> round(float(cc.dcc_estimation(dvar=returns).covar("DAX", "CAC").mean()), 2)
        2.73
        """
        level = _distress_level(alpha)
        losses = self._contagion(target, given, "CoVaR").covar(level)
        return self._means().as_column(losses, "CoVaR")

    def delta_covar(
        self,
        target: Hashable | Weights,
        given: Hashable | Weights,
        alpha: float = 0.05,
        *,
        method: str = "below-median",
        percent: bool = False,
    ) -> Column:
        """Give how much one series' VaR rises when another goes from a benchmark to distress.

        The default is neither of the two published measures, which `method` also gives.

        Parameters
        ----------
        target, given, alpha
            As in `covar`.
        method : {"below-median", "adrian-brunnermeier", "girardi-ergun"}
            The default is `covar`, less the same with the other series at or below its median.
            Adrian and Brunnermeier (2016) put the other series exactly at its VaR, and then exactly
            at its median. Girardi and Ergün (2013) take `covar`, less the same with the other
            series within one standard deviation of its mean.
        percent : bool
            Give the rise in percent of the benchmark's VaR, as Girardi and Ergün do.

        Returns
        -------
        Series or ndarray
            An added loss for each date of a fit, or each horizon of a forecast.

        Examples
        --------
        >>> tomorrow = cc.dcc_estimation(dvar=returns).forecast(1)
        >>> for method in "below-median", "adrian-brunnermeier", "girardi-ergun":
        ...     print(tomorrow.delta_covar("DAX", given="CAC", method=method).round(2).item())
        1.23
        1.97
        2.34
        """
        level, kind = _distress_level(alpha), option(method, "method", BENCHMARKS)
        relative = switch(percent, "percent")
        rise = self._contagion(target, given, "delta CoVaR").delta_covar(level, kind, relative)
        return self._means().as_column(rise, "delta CoVaR")

    def marginal_expected_shortfall(
        self, target: Hashable | Weights, given: Hashable | Weights, alpha: float = 0.05
    ) -> Column:
        """Give one series' expected loss on the condition that another is at or beyond its VaR.

        Given a portfolio, the series' losses times their weights add up to its expected shortfall.

        Parameters
        ----------
        target, given, alpha
            As in `covar`.

        Returns
        -------
        Series or ndarray
            A loss for each date of a fit, or each horizon of a forecast.

        Examples
        --------
        >>> fit = cc.dcc_estimation(dvar=returns)
        >>> fit.forecast(1).marginal_expected_shortfall("DAX", given="CAC").round(1).tolist()
        [2.5]
        """
        level = _distress_level(alpha)
        losses = self._contagion(target, given, "MES").expected_loss(level)
        return self._means().as_column(losses, "MES")

    def _contagion(self, target: object, given: object, name: str) -> Contagion:
        pair = Contagion(self._means(), self._law, self._moment_blocks, target, given, name)
        self._report_doubts(pair.at_risk)
        return pair

    def _tail_losses(self, weights: Weights, alpha: float, innovations: object) -> Floats:
        """Give a row of VaRs and a row of expected shortfalls."""
        level, means = tail_probability(alpha), self._means()
        w, tails = check_weights(weights, means), np.empty((2, means.nobs))
        self._report_doubts(w)
        held = np.flatnonzero(w.any(axis=0)).tolist()
        if is_empirical(innovations):
            check_tail_size(self._filtered.estimated, level)
            tails, first = empirical_tail(self._filtered, w, level).T, 0
            for H in self._covariance_blocks(held):
                rows, first = slice(first, first + len(H)), first + len(H)
                variances = np.einsum("ti,tij,tj->t", w[rows, held], H, w[rows, held])
                tails[:, rows] *= np.sqrt(variances.clip(min=0))
        else:
            for rows, h, P in self._moment_blocks(held):
                tails[:, rows] = self._law.tail(w[rows, held] * np.sqrt(h), P, held, level)
        return -np.einsum("ti,ti->t", w, means.values) - tails


def _distress_level(alpha: object) -> float:
    return 0.5 if number(alpha, "alpha") == 0.5 else tail_probability(alpha)


def _unrestricted(factors: Floats) -> Floats:
    half = np.linalg.solve(factors, np.ones((*factors.shape[:2], 1)))
    return np.linalg.solve(factors.swapaxes(1, 2), half)[:, :, 0]


def _long_only(factors: Floats) -> Floats:
    """Minimise ½·x'Hx - 1'x over x ≥ 0, whose solution is proportional to the weights."""
    factors = factors / factors.max(axis=(1, 2), keepdims=True)
    targets = np.linalg.solve(factors, np.ones((*factors.shape[:2], 1)))[:, :, 0]
    return np.array([scipy.optimize.nnls(L.T, b)[0] for L, b in zip(factors, targets, strict=True)])
