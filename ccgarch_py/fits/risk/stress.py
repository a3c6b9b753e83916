"""The next date's returns, given those of a few series."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats, tail_probability, vector
from ccgarch_py.data.observations import Observations
from ccgarch_py.data.record import Record
from ccgarch_py.exceptions import UnitWarning, warn
from ccgarch_py.fits.checks.plausibility import INCREDIBLE_MOVE
from ccgarch_py.fits.empirical import sample_tail
from ccgarch_py.fits.matrices import cholesky
from ccgarch_py.fits.risk.weights import Weights, check_weights
from ccgarch_py.parts.laws.copula import Copula
from ccgarch_py.parts.laws.elliptical import EllipticalLaw
from ccgarch_py.parts.protocols import JointLaw

_SCENARIOS = 2**15


class Stress(Record):
    """The distribution of the next date's returns, with some of them fixed.

    It is exact for a normal or t law. Under a copula it comes from 32,768 quasi-random scenarios.
    """

    _components = ("mean", "covariance")

    def __init__(
        self, means: Observations, h: Floats, P: Floats, law: JointLaw, given: object
    ) -> None:
        """Take the forecast's first date."""
        self._means, self._deviations, self._law = means, np.sqrt(h), law
        self._fixed, self._values = _check_given(given, means)
        fixed, z = self._fixed, np.zeros((1, len(h)))
        z[0, fixed] = (self._values - means.values[0, fixed]) / self._deviations[fixed]
        _check_size(z[0], fixed, means)
        root = cholesky(P[np.ix_(fixed, fixed)])
        whitened = np.linalg.solve(root, law.shocks(z)[0, fixed])
        slopes = np.linalg.solve(root, P[fixed])
        base = law.base if isinstance(law, Copula) else law.marginal(0)
        self._given_law = EllipticalLaw(base.df + len(fixed))
        # Under a t, large moves of some series make the others' larger too.
        spread = 1 + (whitened @ whitened - len(fixed)) / (self._given_law.df - 2)
        self._center, self._scatter = whitened @ slopes, spread * (P - slopes.T @ slopes)
        self._scatter[fixed], self._scatter[:, fixed] = 0, 0

    @property
    def mean(self) -> pd.Series[float]:
        """Each series' expected return."""
        return pd.Series(self._moments[0], self._means.columns, name="mean", copy=True)

    @property
    def covariance(self) -> pd.DataFrame:
        """The returns' covariance matrix, which is zero for those that are fixed."""
        return pd.DataFrame(self._moments[1], self._means.columns, self._means.columns, copy=True)

    def table(self, alpha: float = 0.05) -> pd.DataFrame:
        """Give each series' "mean", "volatility", "VaR" and "ES", for a tail of `alpha`."""
        var, shortfall = self._tail_losses(np.eye(self._means.series), alpha).T
        columns = {"volatility": np.sqrt(self._moments[1].diagonal().clip(min=0))}
        return self.mean.to_frame().assign(**columns, VaR=var, ES=shortfall)

    def value_at_risk(self, weights: Weights = None, alpha: float = 0.05) -> float:
        """Give a portfolio's VaR in this scenario, with the arguments of `Fit.value_at_risk`."""
        return float(self._tail_losses(check_weights(weights, self._means), alpha)[0, 0])

    def expected_shortfall(self, weights: Weights = None, alpha: float = 0.05) -> float:
        """Give the mean of the losses beyond `value_at_risk`, whose arguments it takes."""
        return float(self._tail_losses(check_weights(weights, self._means), alpha)[0, 1])

    def _tail_losses(self, weights: Floats, alpha: float) -> Floats:
        level, law = tail_probability(alpha), self._given_law
        if isinstance(self._law, Copula):
            return -sample_tail(self._scenarios @ weights.T, level)
        mean, H = self._moments
        spread = np.sqrt(np.sum(weights @ H * weights, axis=1).clip(min=0))
        tail = np.outer(spread, [law.quantile(level), law.tail_mean(level)])
        return np.asarray(-(weights @ mean)[:, None] - tail)

    @cached_property
    def _moments(self) -> tuple[Floats, Floats]:
        if isinstance(self._law, Copula):
            mean, H = self._scenarios.mean(axis=0), np.cov(self._scenarios, rowvar=False)
            mean[self._fixed], H[self._fixed], H[:, self._fixed] = self._values, 0, 0
            return mean, H
        H = self._scatter * np.outer(self._deviations, self._deviations)
        return self._returns(self._center), H

    @cached_property
    def _scenarios(self) -> Floats:
        values, vectors = np.linalg.eigh(self._scatter)
        root = (vectors * np.sqrt(values.clip(min=0)))[:, ::-1]
        draws = self._given_law.even_draws(_SCENARIOS, len(root))
        return self._returns(self._law.innovations(self._center + draws @ root.T))

    def _returns(self, z: Floats) -> Floats:
        returns = self._means.values[0] + self._deviations * z
        returns[..., self._fixed] = self._values
        return np.asarray(returns)

    def __repr__(self) -> str:
        heading = f"The next date, given {self._means.listed(self._fixed)}, with tails of 5%"
        return f"{heading}\n{self.table()!r}"


def _check_given(given: object, means: Observations) -> tuple[list[int], Floats]:
    if not isinstance(given, Mapping | pd.Series) or not len(given):
        raise ValueError(
            f"given must be a dict of some series' returns, such as {{{means.columns[0]!r}: -5}}, "
            f"got {given!r:.60}"
        )
    fixed = means.positions(*given.keys())
    if len(set(fixed)) < len(fixed):
        raise ValueError("given names a series twice")
    if len(fixed) == means.series:
        raise ValueError("given fixes every series, which leaves nothing to forecast")
    return fixed, vector([x for _, x in given.items()], "given")


def _check_size(z: Floats, fixed: list[int], means: Observations) -> None:
    i = fixed[int(np.abs(z[fixed]).argmax())]
    if not 1 / 5 < abs(z[i]) < INCREDIBLE_MOVE:
        warn(
            UnitWarning(
                f"the largest move in given, that of {means.label_of(i)}, is {abs(z[i]):.2g} "
                "standard deviations: a scenario must be in the unit of the returns"
            )
        )
