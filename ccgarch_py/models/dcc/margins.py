"""A first stage that fits each series a model of its own."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, TypeAlias, cast

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.observations import Observations, listed, require_same_dates
from ccgarch_py.data.record import Record
from ccgarch_py.data.screening import require_size, screen_returns
from ccgarch_py.fits.filtered import FilteredSample
from ccgarch_py.fits.outcome import Outcome
from ccgarch_py.inference.execution.threads import in_threads
from ccgarch_py.inference.status import Status
from ccgarch_py.models.garch.estimation import GarchEquation
from ccgarch_py.models.garch.fit import GarchDetails, GarchFit, filtered_alone
from ccgarch_py.parts.laws.copula import normal_scores_of
from ccgarch_py.parts.protocols import Correlations, JointLaw, RegressorEffects
from ccgarch_py.parts.univariate.margins import SeparateMargins
from ccgarch_py.parts.variance.estimation.prepared import FEWEST_ROWS

MarginChoice: TypeAlias = Mapping[Any, Any] | Sequence[Mapping[str, Any] | GarchFit]
_OPTIONS = list(inspect.signature(GarchEquation.check).parameters)[1:]


@dataclass(frozen=True, eq=False)
class FittedMargins:
    """Each series' fit, seen on the dates that all of them have."""

    returns: Observations
    fits: tuple[GarchFit, ...]

    @cached_property
    def nobs(self) -> int:
        """The number of those dates."""
        return min(fit.nobs for fit in self.fits)

    @cached_property
    def z(self) -> Floats:
        """The standardised residuals."""
        return np.column_stack([fit._z[-self.nobs :] for fit in self.fits])

    @property
    def normal_scores(self) -> Floats:
        """The normal values with the probabilities that each margin's law gives z."""
        return normal_scores_of(self.z, [fit._margin.law for fit in self.fits])

    @property
    def log_h(self) -> Floats:
        """Each series' sum of ln h."""
        return np.array([np.log(fit._filtered.h[-self.nobs :]).sum() for fit in self.fits])

    def labelled(self, of_fit: Callable[[GarchFit], Sequence[str]]) -> tuple[str, ...]:
        """Put each series' name before some of its parameters' labels."""
        named = zip(self._names, self.fits, strict=True)
        return tuple(f"{name} {label}" for name, fit in named for label in of_fit(fit))

    @property
    def status(self) -> Status:
        """How the margins' searches ended."""
        named = list(zip(self._names, self.fits, strict=True))
        failed = tuple(name for name, fit in named if not fit.converged)
        return Status(
            not failed,
            max(fit._status.persistence for fit in self.fits),
            self.labelled(lambda fit: fit.on_bound),
            cusped=self.labelled(lambda fit: fit._status.cusped),
            failed=failed,
            explosive=tuple(name for name, fit in named if not fit.stationary),
            restricted=tuple(name for name, fit in named if fit._status.restricted),
        )

    def filtered(self, correlations: Correlations, law: JointLaw) -> FilteredSample:
        """Join the margins."""
        margins = SeparateMargins(tuple(fit._margin for fit in self.fits))
        effects = RegressorEffects(
            *map(np.hstack, zip(*(x._filtered.effects for x in self.fits), strict=True))
        )
        return FilteredSample.of(self.returns, margins, correlations, law, effects)

    @cached_property
    def _names(self) -> list[str]:
        names = list(self.returns.columns.to_flat_index())
        numbered = any(isinstance(name, int | np.integer) for name in names)
        if numbered or len(set(map(str, names))) < len(names):
            return [f"y{i + 1}" for i in range(len(names))]
        return list(map(str, names))


class MarginFits(Sequence[GarchFit]):
    """The `GarchFit` of each series of a joint model, by name or position.

    Iterating gives the fits, as for a list, and `keys`, `values` and `items` work as for a dict.
    """

    def __init__(
        self, filtered: FilteredSample, searches: Sequence[tuple[Outcome, GarchDetails]]
    ) -> None:
        self._returns, self._fits = filtered.returns, []
        margins = cast(SeparateMargins, filtered.margins).each
        for i, (margin, (outcome, details)) in enumerate(zip(margins, searches, strict=True)):
            effects = RegressorEffects(
                filtered.effects.mean[:, [i]], filtered.effects.variance[:, [i]]
            )
            own = filtered_alone(filtered.returns.column(i), margin, effects)
            if appended := filtered.nobs - filtered.estimated:
                own = replace(own, estimated=own.nobs - appended)
                outcome = replace(outcome, loglik=None)
            self._fits.append(GarchFit(own, outcome, details))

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
        """List the fits."""
        return list(self._fits)

    def items(self) -> list[tuple[Hashable, GarchFit]]:
        """List each series' name with its fit."""
        return list(zip(self.keys(), self._fits, strict=True))

    def __repr__(self) -> str:
        return "\n".join(f"{name}: {fit!r}" for name, fit in self.items())


def fit_margins(margins: object, data: Observations, threads: int) -> FittedMargins:
    """Check `margins`, and fit those that are not fitted yet."""
    columns = [data.column(i) for i in range(data.series)]
    chosen = [
        _named(data, i, partial(_checked, choice, columns[i]))
        for i, choice in enumerate(_one_for_each(margins, data))
    ]
    screen_returns(data, any(isinstance(x, GarchEquation) and x.has_zero_mean for x in chosen))

    def fitted(i: int) -> GarchFit:
        choice = chosen[i]
        if isinstance(choice, GarchFit):
            return choice
        return _named(data, i, partial(choice.fit, columns[i]))

    first = FittedMargins(data, tuple(in_threads(fitted, range(data.series), threads)))
    require_size(data, data.nobs - first.nobs + FEWEST_ROWS, 2, "a DCC after its margins' lags")
    return first


def _named(data: Observations, series: int, work: Callable[[], Any]) -> Any:
    try:
        return work()
    except ValueError as fault:
        raise ValueError(f"in the margin of {data.name_of(series)}, {fault}") from None


def _one_for_each(margins: object, data: Observations) -> list[object]:
    n = data.series
    if isinstance(margins, Mapping) and not isinstance(margins, GarchFit):
        by_series = bool(margins) and all(
            isinstance(value, Mapping) and key not in ("exog", "variance_exog")
            for key, value in margins.items()
        )
        if not by_series:
            return [margins] * n
        given = dict(zip(data.positions(*margins), margins.values(), strict=True))
        if missing := [i for i in range(n) if i not in given]:
            raise ValueError(
                f"margins has no entry for {data.listed(missing)}: {{}} is the default"
            )
        return [given[i] for i in range(n)]
    if isinstance(margins, str) or not isinstance(margins, Sequence):
        raise ValueError(
            "margins must be a dict of garch_estimation's options, such as {'variance': 'egarch'}, "
            f"or a list with such a dict or a GarchFit for each series, got {margins!r:.60}"
        )
    if len(margins) != n:
        raise ValueError(f"margins must have one entry for each of {n} series, got {len(margins)}")
    return list(margins)


def _checked(choice: object, series: Observations) -> GarchFit | GarchEquation:
    if isinstance(choice, GarchFit):
        _require_same_data(choice, series)
        return choice
    if isinstance(choice, Record) or not isinstance(choice, Mapping):
        raise ValueError(f"margins must hold a dict of options or a GarchFit, got {choice!r:.60}")
    if unknown := [key for key in choice if key not in _OPTIONS]:
        raise ValueError(f"there is no option {unknown[0]!r}: margins takes {listed(_OPTIONS, 12)}")
    return GarchEquation.check(series, **choice)


def _require_same_data(fit: GarchFit, series: Observations) -> None:
    if fit._filtered.estimated < fit.nobs:
        raise ValueError(
            "the fit has appended rows that its estimates did not see: join the fits first, and "
            "append to the result"
        )
    fitted = replace(fit._series, argument="the fit")
    require_same_dates(fitted, series)
    gaps = np.abs(fitted.values - series.values)[:, 0]
    if gaps.max() > 1e-10 * np.abs(series.values).max():
        raise ValueError(
            f"the fit was made on other data, which differ most at "
            f"{series.date_of(gaps.argmax())}: give the fits in the columns' order and unit"
        )
