"""The `FirstStage` that fits each series a model of its own."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.observations import Observations
from ccgarch_py.fits.filtered import require_finite_variances
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.inference.status import Status
from ccgarch_py.models.garch.fit import FittedMargin, MarginResults
from ccgarch_py.models.stages.sandwich import separate_sandwich
from ccgarch_py.models.stages.second_stage import SecondStage
from ccgarch_py.parts.means.var import VarMean
from ccgarch_py.parts.protocols import JointLaw, MarginalLaw, RegressorEffects
from ccgarch_py.parts.univariate.links import LinkDesign, VarianceLinks
from ccgarch_py.parts.univariate.margins import SeparateMargins


@dataclass(frozen=True, eq=False)
class SeparateStage:
    """Each series' fit to its residuals from a least-squares mean, which is often zero."""

    returns: Observations
    first_mean: VarMean
    design: LinkDesign | None
    fits: tuple[FittedMargin, ...]

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return self._labelled(lambda fit: fit.outcome.labels)

    @property
    def values(self) -> Floats:
        return np.concatenate([fit.outcome.values for fit in self.fits])

    @property
    def targeted(self) -> int:
        return self.first_mean.params.size

    @cached_property
    def z(self) -> Floats:
        eps, h = self._shared
        return eps / np.sqrt(h)

    @property
    def log_h(self) -> Floats:
        return np.log(self._shared[1]).sum(axis=0)

    @property
    def laws(self) -> tuple[MarginalLaw, ...]:
        return tuple(fit.margin.law for fit in self.fits)

    @cached_property
    def effects(self) -> RegressorEffects:
        lags = np.zeros((self.first_mean.lags, len(self.fits)))
        sides = zip(*(fit.effects for fit in self.fits), strict=True)
        return RegressorEffects(*(np.vstack([lags, np.hstack(side)]) for side in sides))

    @property
    def search(self) -> Minimum:
        searches = [fit.details.found for fit in self.fits if fit.details.found]
        value = -sum(fit.outcome.loglik or np.nan for fit in self.fits)
        return Minimum(self.values, value, all(x.converged for x in searches), 0, 0).after(
            *searches
        )

    @property
    def each(self) -> tuple[MarginResults, ...]:
        return tuple((fit.outcome, fit.details) for fit in self.fits)

    @cached_property
    def margins(self) -> SeparateMargins:
        """The margins before the first date."""
        margins = SeparateMargins(tuple(fit.margin for fit in self.fits), self.first_mean)
        if self.design is None:
            return margins
        weights = [fit.link_weights for fit in self.fits]
        return replace(margins, linked=VarianceLinks.of(self.design, weights, margins.level))

    @cached_property
    def paths(self) -> tuple[Floats, Floats]:
        """Each series' ε and h from its own first date."""
        return self.margins.filter_each(self.returns.values, self.effects)[:2]

    def frozen(self, law: JointLaw) -> tuple[SeparateMargins, Status]:
        margins, each = self.margins.under(law), [fit.outcome.status for fit in self.fits]

        def those(flagged: Callable[[Status], object]) -> tuple[str, ...]:
            return tuple(self.returns.label_of(i) for i, x in enumerate(each) if flagged(x))

        failed = those(lambda status: not status.converged)
        return margins, Status(
            not failed,
            margins.persistence,
            self._labelled(lambda fit: fit.outcome.status.on_bound),
            cusped=self._labelled(lambda fit: fit.outcome.status.cusped),
            failed=failed if len(each) > 1 else (),
            explosive=those(lambda status: status.explosive),
            restricted=those(lambda status: status.restricted),
            held_stationary=any(status.held_stationary for status in each),
            given=all(status.given for status in each),
        )

    def covariance(self, second: SecondStage, law: JointLaw) -> Floats:
        return separate_sandwich([fit.details for fit in self.fits], self.z, second, law)

    @cached_property
    def _shared(self) -> tuple[Floats, Floats]:
        dates = slice(self.margins.mean.lags - self.returns.nobs, None)
        eps, h = self.paths
        return eps[dates], require_finite_variances(h[dates], self.returns.rows(dates), dated=True)

    def _labelled(self, of_fit: Callable[[FittedMargin], Sequence[str]]) -> tuple[str, ...]:
        named = zip(label_prefixes(self.returns), self.fits, strict=True)
        return tuple(prefix + label for prefix, fit in named for label in of_fit(fit))


def short_names(data: Observations) -> list[str]:
    """Name the series as parameters' labels do."""
    names = list(data.columns.to_flat_index())
    numbered = any(isinstance(name, int | np.integer) for name in names)
    if numbered or len(set(map(str, names))) < len(names):
        return [f"y{i + 1}" for i in range(len(names))]
    return list(map(str, names))


def label_prefixes(data: Observations) -> list[str]:
    """Give what stands before each series' own labels. A lone series needs nothing."""
    return [f"{name} " for name in short_names(data)] if data.series > 1 else [""]
