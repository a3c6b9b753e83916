"""Estimating separate margins, whose variances may take each other's residuals as regressors.

Each equation is maximised by itself, given the others (Francq and Zakoïan 2016). Where the
regressors depend on estimates, the equations are fitted again until none moves them.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.observations import Observations, require_same_dates
from ccgarch_py.data.screening import require_size, screen_returns
from ccgarch_py.inference.execution.threads import in_threads
from ccgarch_py.inference.layout import variance_layout
from ccgarch_py.models.garch.equation import GarchEquation
from ccgarch_py.models.garch.fit import FittedMargin, GarchFit
from ccgarch_py.models.options import REGRESSORS, ModelOptions, is_for_all_series, margin_mean
from ccgarch_py.models.request import FitRequest
from ccgarch_py.models.stages.separate import SeparateStage, label_prefixes, short_names
from ccgarch_py.parts.means.var import VarMean, fit_mean
from ccgarch_py.parts.univariate.links import LinkDesign, LinkRegressors
from ccgarch_py.parts.univariate.volatility import VARIANCES
from ccgarch_py.parts.variance.estimation.prepared import FEWEST_ROWS
from ccgarch_py.parts.variance.estimation.search import fit_univariate
from ccgarch_py.parts.variance.links import check_links

Result = TypeVar("Result")

# A round that moves no regressor by this share of its size ends the estimation.
_SETTLED, _MOST_ROUNDS = 1e-4, 12


def fit_separately(model: ModelOptions, request: FitRequest) -> SeparateStage:
    """Fit each series' margin, or take the parameters that are given."""
    data = request.data
    require_size(data, 0 if request.fixed else FEWEST_ROWS, 1, request.purpose)
    choices = request.margins or margins_of(model, request)
    # Without margins, the mean is taken out first, as it is for a vector equation.
    takes_mean = model.mean == "var" or (model.margins is None and data.series > 1)
    kind = model.mean if takes_mean else "zero"
    fresh = [x for x in choices if isinstance(x, GarchEquation)]
    screen_returns(data, kind == "zero" and any(x.has_zero_mean for x in fresh), request.of_factor)
    first_mean = fit_mean(data, kind, model.lags)
    dates = slice(first_mean.lags, None)
    left = replace(data.rows(dates), values=first_mean.residuals(data.values))
    design, equations = _design(model, choices, data), []
    for i, choice in enumerate(choices):
        links = design.labels(i, short_names(data)) if design else ()
        equations.append(_named(data, i, partial(_with_links, choice, links, first_mean)))
    system = _System(request, first_mean, design, equations, left)
    first = system.given() if request.fixed else system.estimated(model.stationary)
    if not request.fixed:
        lags = first.margins.mean.lags
        require_size(data, lags + FEWEST_ROWS, 1, f"{request.purpose}, after the margins' lags,")
    return first


@dataclass(frozen=True)
class _System:
    """The margins to be fitted to the residuals `left` by the first mean."""

    request: FitRequest
    first_mean: VarMean
    design: LinkDesign | None
    equations: list[GarchEquation | FittedMargin]
    left: Observations

    def given(self) -> SeparateStage:
        assert self.request.fixed
        values = list(map(self.request.fixed.take, self._labels()))
        return self._each(lambda i, equation: equation.at(self.left.column(i), values[i]))

    def estimated(self, stationary: bool) -> SeparateStage:
        start, n = self.request.start, self.left.series
        starts = list(map(start.find, self._labels())) if start else [None] * n
        regressors = self._first_regressors()
        loads = np.empty(0) if stationary and not self.design else None

        def fitted(i: int, equation: GarchEquation) -> FittedMargin:
            linked = regressors.of(i) if regressors else None
            return equation.fit(self.left.column(i), linked, starts[i], loads=loads)

        first = self._each(fitted)
        if regressors is None:
            return first
        first = self._settled(first, regressors, stationary=False)
        if stationary and _at_worst(first).persistence >= 1:
            first = self._settled(first, None, stationary=True)
        return first

    def _settled(
        self, first: SeparateStage, used: LinkRegressors | None, stationary: bool
    ) -> SeparateStage:
        """Refit, each time from the last estimates, until the regressors are those `used`."""
        assert self.design
        for _ in range(_MOST_ROUNDS):
            regressors = LinkRegressors(self.design, first.margins.level, *first.paths)
            if used and _change(used, regressors) < _SETTLED:
                break
            first, used = (
                self._each(partial(self._refit, first, regressors, stationary)),
                regressors,
            )
        return first

    def _refit(
        self,
        last: SeparateStage,
        regressors: LinkRegressors,
        stationary: bool,
        i: int,
        equation: GarchEquation,
    ) -> FittedMargin:
        fit, loads = last.fits[i], None
        if stationary:
            linked = _at_worst(last).linked
            assert linked
            loads = linked.loads(i)
        elif not equation.links:
            return fit
        start = fit.outcome.values
        return equation.fit(
            self.left.column(i), regressors.of(i), start, only_from_start=True, loads=loads
        )

    def _first_regressors(self) -> LinkRegressors | None:
        """Guess the residuals and their variances, from a constant mean and a GARCH(1,1)."""
        if self.design is None:
            return None
        has_mean = [not (isinstance(x, GarchEquation) and x.has_zero_mean) for x in self.equations]
        e = self.left.values - self.left.values.mean(axis=0) * has_mean
        level, h = np.mean(e**2, axis=0), np.ones(e.shape)
        if self.design.channels:
            eps, terms = e / np.sqrt(level), variance_layout(len(level), "diagonal").terms
            h = _core.filter_variances(eps, terms, fit_univariate(eps).point)
        return LinkRegressors(self.design, level, e, h * level)

    def _labels(self) -> list[list[str]]:
        each = (
            x.labels if isinstance(x, GarchEquation) else x.outcome.labels for x in self.equations
        )
        named = zip(label_prefixes(self.left), each, strict=True)
        return [[prefix + label for label in labels] for prefix, labels in named]

    def _each(self, fit: Callable[[int, GarchEquation], FittedMargin]) -> SeparateStage:
        def fitted(i: int) -> FittedMargin:
            equation = self.equations[i]
            if isinstance(equation, FittedMargin):
                return equation
            return _named(self.left, i, partial(fit, i, equation))

        fits = in_threads(fitted, range(self.left.series), self.request.threads)
        return SeparateStage(self.request.data, self.first_mean, self.design, tuple(fits))


def _at_worst(first: SeparateStage) -> Any:
    """Give the margins under whichever joint law makes them the most persistent."""
    margins = first.margins
    assert margins.linked
    linked = margins.linked.under(first.laws)
    return replace(margins, linked=replace(linked, capped_means=linked.capped_means.clip(min=1)))


def _change(old: LinkRegressors, new: LinkRegressors) -> float:
    moves = [np.abs(new.e - old.e) / np.sqrt(new.level)]
    if new.design.channels:
        moves.append(np.abs(new.capped - old.capped) / (1 + new.capped))
    return float(max(move.max() for move in moves))


def _design(model: ModelOptions, choices: Any, data: Observations) -> LinkDesign | None:
    if model.common_factor:
        require_size(data, 0, 2, "common_factor")
    no_links = model.spillovers is None or (data.series == 1 and isinstance(model.spillovers, str))
    links = () if no_links else check_links(model.spillovers, data)
    if not (links or model.common_factor or model.long_run):
        return None
    lags = tuple(x.order[1] if isinstance(x, GarchEquation) else 1 for x in choices)
    return LinkDesign(links, lags, model.common_factor, model.long_run)


def _with_links(
    choice: GarchEquation | FittedMargin, links: tuple[str, ...], first_mean: VarMean
) -> GarchEquation | FittedMargin:
    if isinstance(choice, FittedMargin):
        if links or first_mean.params.size:
            raise ValueError(
                "a fit that is already made can take no spillovers, factor or VAR: give its "
                "options, model.margins, instead"
            )
        return choice
    if links and not (volatility := VARIANCES[choice.variance]).linear:
        raise ValueError(
            f"an {volatility.name} is not linear in squared returns, so it cannot take "
            "spillovers, common_factor or long_run: give it the 'variance' 'gjr'"
        )
    return replace(choice.rows(slice(first_mean.lags, None)), links=links)


def margins_of(model: ModelOptions, request: FitRequest) -> list[GarchEquation | FittedMargin]:
    """Check a model's margins against the data. Without any, they are its vector equation's."""
    data, margins, mean = request.data, model.margins, margin_mean(model.mean)
    if margins is None:
        margins = {"order": model.order, "variance": "gjr" if model.leverage else "garch"}
        mean = mean if data.series == 1 else "zero"
    shared = {name: getattr(request, name) for name in REGRESSORS}
    if data.series == 1:  # whose one law may be named in either place
        shared["dist"] = model.dist
    return check_margins([{**shared, **x} for x in _one_for_each(margins, data)], data, mean)


def check_margins(
    margins: object, data: Observations, mean: str
) -> list[GarchEquation | FittedMargin]:
    """Check `margins` in any of its forms against the data. `mean` is the margins' default."""

    def checked(choice: Any, series: Observations) -> GarchEquation | FittedMargin:
        if isinstance(choice, GarchFit):
            _require_same_data(choice, series)
            return choice._as_margin()
        return GarchEquation.check(series, choice, mean)

    each = enumerate(_one_for_each(margins, data))
    return [_named(data, i, partial(checked, choice, data.column(i))) for i, choice in each]


def _one_for_each(margins: Any, data: Observations) -> list[Any]:
    n = data.series
    if is_for_all_series(margins):
        return [margins] * n
    if isinstance(margins, Mapping):
        given = dict(zip(data.positions(*margins), margins.values(), strict=True))
        if missing := [i for i in range(n) if i not in given]:
            raise ValueError(
                f"margins has no entry for {data.listed(missing)}: {{}} is the default"
            )
        return [given[i] for i in range(n)]
    if len(margins) != n:
        raise ValueError(f"margins must have one entry for each of {n} series, got {len(margins)}")
    return list(margins)


def _named(data: Observations, series: int, work: Callable[[], Result]) -> Result:
    try:
        return work()
    except ValueError as fault:
        if data.series == 1:
            raise
        raise ValueError(f"in the margin of {data.name_of(series)}, {fault}") from None


def _require_same_data(fit: GarchFit, series: Observations) -> None:
    if fit._filtered.in_sample < fit.nobs:
        raise ValueError(
            "the fit has appended rows that its estimates did not see: join the fits first, and "
            "append to the result"
        )
    if fit._details.scaled is None or fit._margin.linked:
        raise ValueError("the fit was not estimated by itself: give its options, model.margins")
    fitted = replace(fit._series, argument="the fit")
    require_same_dates(fitted, series)
    gaps = np.abs(fitted.values - series.values)[:, 0]
    if gaps.max() > 1e-10 * np.abs(series.values).max():
        raise ValueError(
            f"the fit was made on other data, which differ most at "
            f"{series.date_of(gaps.argmax())}: give the fits in the columns' order and unit"
        )
