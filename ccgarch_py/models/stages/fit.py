"""What a fit has when its variances may have been estimated before its correlations."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, cast

from ccgarch_py.data.saving.stored import stored
from ccgarch_py.fits.filtered import FilteredSample
from ccgarch_py.fits.fit import Fit
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.models.garch.fit import FittedMargin, GarchFit, MarginResults
from ccgarch_py.parts.protocols import RegressorEffects
from ccgarch_py.parts.univariate.margins import SeparateMargins


@stored("two-step details")
@dataclass(frozen=True, eq=False)
class TwoStepDetails:
    """What only a fit in two steps reports."""

    shrinkage: float
    pairs: int  # of a composite likelihood
    first: Minimum  # the two searches, in R's parameters
    second: Minimum
    composite: float | None = None  # the mean of the pairs' log-likelihoods
    margins: tuple[MarginResults, ...] = ()  # if each series has its own


class FitWithMargins(Fit):
    """A fit whose series may each have a model of their own."""

    _details: TwoStepDetails | None

    @cached_property
    def margins(self) -> MarginFits:
        """Each series' own `GarchFit`, by name or position, if the model has `margins`."""
        if not (self._details and self._details.margins):
            raise AttributeError("this fit's series share one vector equation: see para_mat")
        return MarginFits(self, self._details.margins)

    def _heading(self) -> tuple[str, list[tuple[str, str]]]:
        title, facts = super()._heading()
        if self._details and self._details.margins:
            names = [str(x) for x in cast(SeparateMargins, self._filtered.components.margins).each]
            if len(set(names)) > 1:
                facts.append(("Margins", ", ".join(f"{i + 1} {x}" for i, x in enumerate(names))))
        return title, facts


class MarginFits(Sequence[GarchFit]):
    """The `GarchFit` of each series of a joint model, by name or position.

    Iterating gives the fits, as for a list, and `keys`, `values` and `items` work as for a dict.
    After a VAR, they are fits of its residuals.
    """

    def __init__(self, joint: Fit, results: Sequence[MarginResults]) -> None:
        filtered, self._fits = joint._filtered.components, []
        self._returns = filtered.returns
        alone = _each_alone(filtered, results)
        origins = _each_alone(filtered.origin, results) if filtered.origin else None
        for i, (fitted, own) in enumerate(alone):
            fitted = fitted.with_errors()
            source = origins[i][1] if origins else own
            seen = source.nobs - (filtered.source.nobs - filtered.estimated)
            own = replace(own, estimated=seen, origin=origins[i][1] if origins else None)
            outcome = fitted.outcome
            if own.in_sample < own.nobs or fitted.margin.linked or outcome.status.cusped:
                outcome = replace(outcome, loglik=None)
            model = type(joint.model)(margins=fitted.options)
            self._fits.append(GarchFit(model, own, outcome, fitted.details))

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, slice):
            return self._fits[key]
        return self._fits[self._returns.positions(key)[0]]

    def __iter__(self) -> Iterator[GarchFit]:
        return iter(self._fits)

    def __len__(self) -> int:
        return len(self._fits)

    def __contains__(self, key: object) -> bool:
        if isinstance(key, GarchFit):
            return any(key is fit for fit in self._fits)
        return key in list(self._returns.columns)

    def keys(self) -> list[Hashable]:
        """List the series' names."""
        return list(self._returns.columns)

    def values(self) -> list[GarchFit]:
        """List the series' fits."""
        return list(self._fits)

    def items(self) -> list[tuple[Hashable, GarchFit]]:
        """List each series' name with its fit."""
        return list(zip(self.keys(), self._fits, strict=True))

    def __repr__(self) -> str:
        return "\n".join(f"{name}: {fit!r}" for name, fit in self.items())


def _each_alone(
    filtered: FilteredSample, results: Sequence[MarginResults]
) -> list[tuple[FittedMargin, FilteredSample]]:
    """Give each margin by itself, with what its links add as the effects of regressors."""
    margins, returns = cast(SeparateMargins, filtered.margins), filtered.returns
    dates = slice(margins.first_mean.lags, None)
    left = replace(returns.rows(dates), values=margins.first_mean.residuals(returns.values))
    of_mean, of_variance = (side[dates] for side in filtered.effects)
    of_variance = of_variance + margins.link_effects(returns.values, filtered.effects)
    each = []
    for i, (margin, (outcome, details)) in enumerate(zip(margins.each, results, strict=True)):
        effects = RegressorEffects(of_mean[:, [i]], of_variance[:, [i]])
        fitted = FittedMargin(margin, effects, of_mean[0, :0], outcome, details)
        each.append((fitted, fitted.alone(left.column(i))))
    return each
