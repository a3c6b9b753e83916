"""What a fit needs of its model: margins × correlations × joint law.

Each part is frozen and in the user's unit. Margins and correlations also hold their state before
some date. Paths are indexed by path, date and series.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol, Self

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.data.observations import Observations
from ccgarch_py.data.saving.stored import stored
from ccgarch_py.inference.layout import Garch, Links


@stored("shifts")
class RegressorEffects(NamedTuple):
    """What regressors add to each series' mean and variance equation, with a row for each date.

    Without any regressors there are no columns.
    """

    mean: Floats
    variance: Floats

    @classmethod
    def none(cls, dates: int) -> Self:
        """Give the effects of a model without regressors."""
        return cls(np.empty((dates, 0)), np.empty((dates, 0)))

    @property
    def dates(self) -> int:
        """The number of dates that the effects cover."""
        return len(self.mean)


class Shocks(NamedTuple):
    """What moves the correlations, with a row for each date."""

    z: Floats  # on the scale of the joint law
    h: Floats
    variables: Floats  # a column for each transition variable
    components: Shocks | None = None  # those of a factor model's residuals and factor

    def rows(self, chosen: slice) -> Self:
        """Give the shocks of some dates."""
        components = self.components and self.components.rows(chosen)
        return type(self)(self.z[chosen], self.h[chosen], self.variables[chosen], components)


class Mean(Protocol):
    """The conditional means."""

    @property
    def lags(self) -> int:
        """The first rows, which serve only as lags."""

    @property
    def has_memory(self) -> bool:
        """Whether a residual moves later means."""

    @property
    def description(self) -> str:
        """What is taken out by least squares, in a few words, or nothing."""

    def continued(
        self, returns: Floats, past_eps: Floats, eps: Floats, h: Floats, ahead: RegressorEffects
    ) -> Floats:
        """Give the returns that follow `returns`, for paths of ε and h."""

    def responses(self, horizon: int) -> Floats:
        """Give the moving-average matrices from lag 0 on."""

    def least_squares(self, returns: Observations) -> tuple[pd.DataFrame, pd.DataFrame] | None:
        """Give the mean's estimates and errors, unless they are among the fit's parameters."""


class Margins(Protocol):
    """Each series' conditional mean and variance."""

    @property
    def mean(self) -> Mean:
        """The conditional means."""

    @property
    def level(self) -> Floats:
        """The mean square of each series' residuals in the sample."""

    @property
    def forecast_note(self) -> str:
        """How exact `expected` is, in a sentence."""

    @property
    def links(self) -> Links:
        """The pairs of series that some coefficient of the variances links."""

    def title(self, family: str, law: str) -> str:
        """Name the model, given its correlations' family and its law's suffix."""

    def effects(self, exog: object, variance_exog: object, like: Observations) -> RegressorEffects:
        """Check the regressors of further dates, and give their effects."""

    def filter(self, returns: Floats, effects: RegressorEffects) -> tuple[Floats, Floats, Self]:
        """Give ε and h for the dates after the mean's lags, and the state after them."""

    def expected_h(self, ahead: RegressorEffects) -> Floats:
        """Forecast the variances h."""

    def simulated(self, z: Floats, ahead: RegressorEffects) -> tuple[Floats, Floats]:
        """Give paths of h and ε, for paths of innovations."""

    def responses(self, horizon: int, fall: float) -> Floats:
        """Give the effect on E h of a unit surprise in ε², by horizon, receiver and source.

        `fall` is the share of such surprises that come from negative residuals.
        """

    def by_source(self, eps: Floats, h: Floats) -> Iterator[tuple[Indices, Floats]]:
        """Split the h that `filter` gave, by the series whose residuals caused it.

        For each source in turn, this gives the series that it reaches, itself among them, and their
        parts of h by date. Margins whose variances have no such parts raise a ValueError.
        """

    def from_market(self, eps: Floats, h: Floats) -> Floats | None:
        """Give the part of that h which a common factor carried, if there is one."""

    def equation(self) -> Garch | None:
        """Give the coefficients, if the variances follow one linear vector equation."""

    def spillover_matrices(self, unitless: bool) -> dict[str, Floats]:
        """Give the coefficients that link the series, by title, and summed over any lags.

        If `unitless`, they are restated as for series of equal variance.
        """

    def link_statistics(
        self, eps: Floats, h: Floats, effects: RegressorEffects, target: int, sources: list[int]
    ) -> Floats:
        """Give the score statistic of each source's ε² in the target's variance equation.

        NaN means that the equation could not be fitted without those sources.
        """


class Correlations(Protocol):
    """A law of motion for P_t. `variables` has a column for each transition variable."""

    @property
    def forecast_note(self) -> str:
        """How exact `expected` is, and the covariances that follow from it."""

    @property
    def typical(self) -> Floats | None:
        """The one matrix that the correlations keep or revert to, if there is one."""

    @property
    def transitions(self) -> Floats:
        """The speed and the location of each smooth transition, of which there may be none."""

    def blocks(self, shocks: Shocks, series: Sequence[int], dates: int) -> Iterator[Floats]:
        """Give P_t of some series, so many dates at a time."""

    def after(self, shocks: Shocks) -> Self:
        """Give the correlations in their state after the shocks' last date."""

    def expected(self, variables: Floats, series: Sequence[int] | None = None) -> Floats:
        """Forecast P_t, of all series or of some."""

    def correlate(self, draws: Floats, variables: Floats) -> Floats:
        """Give paths of correlated shocks, from paths of uncorrelated draws."""

    def of_paths(self, draws: Floats, variables: Floats, series: Sequence[int]) -> Floats:
        """Give some series' P_t on the paths that `correlate` makes of the same draws."""


class MarginalLaw(Protocol):
    """The law of one series' z, with mean 0 and variance 1."""

    @property
    def suffix(self) -> str:
        """What the law adds to a model's name."""

    @property
    def is_normal(self) -> bool:
        """Whether the law is the normal."""

    @property
    def df(self) -> float:
        """The order from which the law's moments are infinite."""

    @property
    def shape(self) -> Floats:
        """The law's parameters, as the core searches them."""

    @property
    def mode(self) -> float:
        """The z at which the density peaks."""

    def log_pdf(self, z: Floats) -> Floats:
        """Give the log-density."""

    def to_normal(self, z: Floats) -> Floats:
        """Give the normal values of the same probability, which lose neither tail to rounding."""

    def from_normal(self, scores: Floats) -> Floats:
        """Give the values of z that have the probabilities of normal scores."""

    def quantile(self, alpha: float) -> float:
        """Give the value that z falls below with probability alpha."""

    def tail_mean(self, alpha: float) -> float:
        """Give the mean of z below its `alpha` quantile."""


class JointLaw(Protocol):
    """The law of the standardised residuals z, given P_t.

    P_t is the correlation matrix of the law's own shocks, which are z unless it is a copula.
    """

    @property
    def suffix(self) -> str:
        """What the law adds to a model's name."""

    @property
    def forecast_note(self) -> str:
        """How the correlations of z follow from P, unless they are P."""

    def marginal(self, series: int) -> MarginalLaw:
        """Give the law of one series' z."""

    def shocks(self, z: Floats) -> Floats:
        """Take z to the law's own scale."""

    def innovations(self, shocks: Floats) -> Floats:
        """Take shocks back to z."""

    def draws(self, dates: int, series: int, rng: np.random.Generator) -> Floats:
        """Draw uncorrelated shocks."""

    def log_densities(self, z: Floats, shocks: Floats, distances: Floats) -> Floats:
        """Give each date's log-density, but for -½·ln|P|. `distances` are shocks'·P⁻¹·shocks."""

    def correlations(self, P: Floats, series: Sequence[int]) -> Floats:
        """Give the correlations of z, from matrices of these series in the last two axes."""

    def tail(
        self, exposures: Floats, P: Floats, series: Sequence[int], alpha: float
    ) -> tuple[Floats, Floats]:
        """Give the `alpha` quantile of exposures'·z at each date, and the mean below it."""

    def distress_quantile(self, rho: Floats, target: int, alpha: float, level: float) -> Floats:
        """Give the `alpha` quantile of a series' z, given that another is in its lowest `level`.

        `rho` is their entry of P at each date.
        """

    def distress_mean(self, rho: Floats, target: int, level: float) -> Floats:
        """Give the mean of a series' z, given that another is in its lowest `level`."""

    def quantile_at(self, rho: Floats, target: int, alpha: float, level: float) -> Floats:
        """Give the `alpha` quantile of a series' z, with another at its own `level` quantile."""

    def calm_quantile(self, rho: Floats, target: int, given: int, alpha: float) -> Floats:
        """Give the `alpha` quantile of a series' z, given that another's is between -1 and 1."""
