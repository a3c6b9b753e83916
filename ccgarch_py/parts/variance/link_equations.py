"""The variance equations in which links are tested, and what they all share."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats

FEWEST_ROWS_FOR_LINKS = 100


@dataclass(frozen=True, eq=False)
class LinkModel:
    """A GARCH(1,1) for each series, which other series' squares may enter."""

    eps: Floats  # of unit mean square
    leverage: bool
    common: Floats  # the regressors that every equation has
    deflated: LinkModel | None = None  # the same, of residuals over their shared volatility

    @classmethod
    def plain(cls, eps: Floats, leverage: bool) -> Self:
        """Describe equations that share no regressor."""
        return cls(eps, leverage, eps[:, :0])

    @property
    def controlled(self) -> bool:
        """Whether the equations allow for a shared volatility."""
        return self.common.size > 0

    @property
    def tested(self) -> LinkModel:
        """The equations in which links are tested. Sizes and forecasts need the model's own."""
        return self.deflated or self

    @property
    def for_core(self) -> tuple[Floats, bool, Floats]:
        """The core's description."""
        return self.eps, self.leverage, self.common

    def rows(self, chosen: slice) -> LinkModel:
        """Keep some dates, and scale them anew."""
        eps, common = unit_mean_square(self.eps[chosen]), unit_mean(self.common[chosen])
        return LinkModel(eps, self.leverage, common)

    def squares(self, sources: Sequence[int]) -> Floats:
        """Give the regressors that links from these series add."""
        return lagged(self.eps[:, sources] ** 2)

    def statistics(self, to: int, sources: Sequence[int], candidates: Floats) -> Floats:
        """Test each column of `candidates` as one more regressor of an equation with links."""
        e = self.eps[:, to]
        own = [e**2 * (e >= 0), e**2 * (e < 0)] if self.leverage else [e**2]
        news = lagged(np.column_stack(own), 1 / len(own))
        regressors = np.column_stack([np.ones(len(e)), news, self.common, self.squares(sources)])
        return _core.link_statistics(e, regressors, len(own), 1, candidates)


def lagged(values: Floats, before: float = 1) -> Floats:
    """Give each date the values of the date before."""
    return np.concatenate([np.full_like(values[:1], before), values[:-1]])


def unit_mean(values: Floats) -> Floats:
    """Divide each column by its mean. A column of zeros stays."""
    means = values.mean(axis=0)
    return values / np.where(means > 0, means, 1)


def unit_mean_square(values: Floats) -> Floats:
    """Divide each column by its root mean square. A column of zeros stays."""
    return np.sign(values) * np.sqrt(unit_mean(values**2))
