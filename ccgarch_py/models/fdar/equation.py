"""x_t = γ'K_t + η_t·√(δ'K_t²), where K_t holds 1, p lags of x and q of y."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Observations
from ccgarch_py.data.screening import require_size
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.parts.univariate.regression import (
    Regression,
    ScaledRegression,
    lagged,
    scale_regression,
)
from ccgarch_py.parts.variance.estimation.prepared import FEWEST_ROWS, ROWS_PER_PARAMETER


@dataclass(frozen=True)
class Orders:
    """Which terms a model has. An extended one has y_t too."""

    p: int
    q: int
    extended: bool

    @property
    def factor_lags(self) -> range:
        """The lags of y."""
        return range(1 - self.extended, self.q + 1)

    @property
    def labels(self) -> list[str]:
        """The names of γ and then of δ."""
        own, factor = range(self.p + 1), self.factor_lags
        stems = {"phi": own, "psi": factor, "alpha": own, "beta": factor}
        return [f"{stem}{lag}" for stem, lags in stems.items() for lag in lags]

    def require_rows(self, data: Observations) -> None:
        """Refuse a sample that cannot carry these lags."""
        count = 2 * (1 + self.p + len(self.factor_lags))
        purpose = f"an FDAR with p={self.p} and q={self.q}"
        rows = max(self.p, self.q) + max(FEWEST_ROWS, ROWS_PER_PARAMETER * count)
        require_size(data, rows, 2, purpose)
        check_memory(10 * data.nobs * count, purpose, "use fewer lags")

    def regressors(self, data: Observations, first: int) -> Floats:
        """Give K on the rows from `first`."""
        x, y = data.values.T
        own, factor = lagged(x, range(1, self.p + 1), first), lagged(y, self.factor_lags, first)
        return np.hstack([np.ones((len(own), 1)), own, factor])


@dataclass(frozen=True, eq=False)
class Solution:
    """A maximum of the likelihood, for the scaled regression."""

    scaled: ScaledRegression
    found: Minimum
    labels: list[str]

    @property
    def aic(self) -> float:
        """Akaike's criterion in the user's unit."""
        unit = len(self.scaled.model.y) * float(np.log(self.scaled.scale))
        return 2 * (self.found.value + unit + len(self.labels))

    @cached_property
    def paths(self) -> tuple[Floats, Floats]:
        """The residuals and their variances."""
        return _core.regression_filter(self.scaled.model, self.found.point)

    @property
    def surprises(self) -> Floats:
        """The rows η and (η² - 1)/√2 of w."""
        eta = self.paths[0] / np.sqrt(self.paths[1])
        return np.array([eta, (eta**2 - 1) / 2**0.5])

    def slopes(self, K: Floats, K2: Floats) -> tuple[Floats, Floats]:
        """Give a and b, with a row for each regressor. The scores are a·w1 and b·w2."""
        h = self.paths[1]
        return K.T / np.sqrt(h), K2.T / (2**0.5 * h)

    def score_variance(self, a: Floats, b: Floats) -> Floats:
        """Give V(a, b), in which J = E ww' allows for skewness and fat tails.

        Theorem 3.1 of the paper leaves J out, but its proof has it.
        """
        w, both = self.surprises, np.vstack([a, b])
        block = np.repeat([0, 1], [len(a), len(b)])
        return (both @ both.T) * (w @ w.T / w.shape[1])[np.ix_(block, block)]


def solve(data: Observations, orders: Orders, first: int, zero: Collection[str] = ()) -> Solution:
    """Fit the rows from `first`, with the parameters named in `zero` left out."""
    K = orders.regressors(data, first)
    kept = np.array([label not in zero for label in orders.labels]).reshape(2, -1)
    labels = [label for label in orders.labels if label not in zero]
    squares = K[:, kept[1]] ** 2
    # These processes can have no finite variance, so every scale is a quantile or a weighted mean.
    typical = np.array([_lower_quartile(column) for column in squares.T])
    model = Regression(data.values[first:, 0], K[:, kept[0]], squares)
    scaled = scale_regression(model, labels, squares @ (1 / typical))
    means = scaled.model.means
    delta = 1 / typical / scaled.units.diagonal()[means:]
    calmer = delta * np.append(len(delta), np.full(len(delta) - 1, 0.1))
    starts = np.hstack([np.zeros((2, means)), [delta, calmer]])
    return Solution(scaled, scaled.model.fit(starts), labels)


def _lower_quartile(squares: Floats) -> float:
    """Give the lower quartile of the positive squares. All zeros are refused elsewhere."""
    positive = squares[squares > 0]
    place = len(positive) // 4
    return float(np.partition(positive, place)[place]) if len(positive) else 1.0
