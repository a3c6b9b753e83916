"""One series' mean, variance equation and law, and their estimation."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Observations, listed
from ccgarch_py.data.screening import require_size
from ccgarch_py.fits.outcome import Outcome
from ccgarch_py.fits.univariate import regression_outcome
from ccgarch_py.inference.status import Status
from ccgarch_py.models.garch.fit import FittedMargin, GarchDetails
from ccgarch_py.models.garch.search import Estimate, search_from, search_garch
from ccgarch_py.models.garch.stationary import held_stationary
from ccgarch_py.models.options import check_margin
from ccgarch_py.parts.laws.marginal import DISTS
from ccgarch_py.parts.means.arma import Arma
from ccgarch_py.parts.means.regressors import Regressors, check_regressors
from ccgarch_py.parts.protocols import RegressorEffects
from ccgarch_py.parts.univariate.margin import Margin
from ccgarch_py.parts.univariate.regression import (
    ParameterGroups,
    Regression,
    lagged,
    scale_regression,
)
from ccgarch_py.parts.univariate.volatility import VARIANCES
from ccgarch_py.parts.variance.estimation.prepared import FEWEST_ROWS, ROWS_PER_PARAMETER


@dataclass(frozen=True)
class GarchEquation:
    """The checked options of one margin, with its regressors."""

    order: tuple[int, int]
    variance: str = "garch"
    dist: str = "normal"
    mean: str = "constant"
    ar: int = 0
    ma: int = 0
    in_mean: bool = False
    exog: Observations | None = None
    variance_exog: Observations | None = None
    links: tuple[str, ...] = ()  # the labels of the variance's regressors that residuals make

    @classmethod
    def check(cls, data: Observations, given: Mapping[str, Any], mean: str) -> Self:
        """Check the user's options for these dates. `mean` is the default."""
        options = check_margin(given, mean)
        for name, signed in (
            ("exog", True),
            ("variance_exog", VARIANCES[options["variance"]].signed),
        ):
            if given.get(name) is not None:
                options[name] = check_regressors(given[name], name, data, signed)
        require_size(data, ROWS_PER_PARAMETER * options["ar"], 1, f"ar={options['ar']}")
        return cls(**options)

    def rows(self, chosen: slice) -> Self:
        """Keep the regressors of some dates."""
        exog, variance_exog = (x and x.rows(chosen) for x in (self.exog, self.variance_exog))
        return replace(self, exog=exog, variance_exog=variance_exog)

    @property
    def has_zero_mean(self) -> bool:
        """Whether no parameter can take up the series' mean."""
        return self.mean == "zero" and not (self.ar or self.in_mean or self.exog is not None)

    @cached_property
    def labels(self) -> list[str]:
        """The names of the parameters."""
        (p, q), volatility = self.order, VARIANCES[self.variance]
        labels = ["mu"] if self.mean == "constant" else []
        labels += [*_numbered("ar", self.ar), *_regressor_labels(self.exog, "xi", "")]
        labels += [*["lambda"] * self.in_mean, *_numbered("ma", self.ma), "omega"]
        labels += [*_regressor_labels(self.variance_exog, "delta", "delta "), *self.links]
        for stem in ("alpha", "gamma")[: volatility.kinds]:
            labels += _numbered(stem, q)
        labels += [*_numbered("beta", p), *["delta"] * volatility.powers, *DISTS[self.dist].labels]
        if len(set(labels)) < len(labels):
            twice = max(labels, key=labels.count)
            raise ValueError(f"two parameters would be named {twice!r}: rename the regressor")
        return labels

    def fit(
        self,
        data: Observations,
        linked: Floats | None = None,
        start: Floats | None = None,
        *,
        only_from_start: bool = False,
        loads: Floats | None = None,
    ) -> FittedMargin:
        """Estimate the parameters, as yet without their errors and without a warning.

        `linked` holds the regressors that `links` names, and `start` reported values, which may be
        NaN. With `loads`, what a unit of each such regressor's coefficient adds to the persistence,
        the estimates are kept stationary.
        """
        count = len(self.labels)
        purpose = f"a GARCH model of {count} parameters"
        require_size(data, self.ar + max(FEWEST_ROWS, ROWS_PER_PARAMETER * count), 1, purpose)
        check_memory(data.nobs * (8 * count + 48), purpose, "use fewer regressors or dates")
        scaled = scale_regression(self._regression(data, linked), self.labels, None)
        model, estimates = scaled.model, list[Estimate]()
        if not only_from_start:
            estimates.append(search_garch(model))
        if start is not None and not np.isnan(start).all():
            estimates.append(search_from(model, scaled.point_of(_completed(start, model))))
        estimate = min(estimates, key=lambda x: x.found.value + 1e-6 * (x is not estimates[0]))
        if only_from_start and not math.isfinite(estimate.found.value):
            estimate = search_garch(model)
        found = estimate.found if loads is None else held_stationary(scaled, estimate.found, loads)

        outcome = regression_outcome(scaled, found, self.labels, None)
        held = [self.labels[p] for p in estimate.held]
        status = replace(
            outcome.status,
            on_bound=tuple(dict.fromkeys([*outcome.status.on_bound, *held])),
            restricted=(data.label_of(0),) * estimate.restricted,
            held_stationary=found is not estimate.found,
        )
        details = GarchDetails(None, scaled, found)
        groups = scaled.in_units(found.point)
        return self._frozen(data, groups, scaled.scale, replace(outcome, status=status), details)

    def at(self, data: Observations, values: Floats) -> FittedMargin:
        """Freeze the model at reported values."""
        require_size(data, self.ar + len(self.labels) + 1, 1, "filtering this GARCH model")
        own = [label for label in self.labels if label not in self.links]
        scale = scale_regression(self._regression(data, None), own, None).scale
        model = self._regression(data, np.zeros((data.nobs, len(self.links))))
        with np.errstate(divide="ignore"):
            groups = model.searched(values)
        if outside := [self.labels[p] for p in model.outside_domain(groups.joined())]:
            raise ValueError(f"params gives {listed(outside)} a value that this model cannot have")
        unknown = np.full((len(values),) * 2, np.nan)
        outcome = Outcome(tuple(self.labels), values, unknown, Status(given=True), None, 0)
        return self._frozen(data, groups, scale, outcome, GarchDetails(None, None, None))

    def _frozen(
        self,
        data: Observations,
        groups: ParameterGroups,
        scale: float,
        outcome: Outcome,
        details: GarchDetails,
    ) -> FittedMargin:
        x, w = self._regressors(data)
        counts = [self.mean == "constant", self.ar, x.shape[1], self.in_mean]
        mu, ar, xi, in_mean, ma = np.split(groups.mean, np.cumsum(counts))
        omega, delta, link_weights = np.split(groups.intercepts, [1, 1 + w.shape[1]])
        margin = Margin(
            Arma(float(mu.sum()), ar, Regressors.of(self.exog, xi, True), in_mean, ma),
            self.variance,
            float(omega[0]),
            Regressors.of(self.variance_exog, delta, VARIANCES[self.variance].signed),
            groups.news,
            groups.beta,
            groups.power,
            self.dist,
            DISTS[self.dist].law(groups.shape),
            scale**2,
            np.empty(0),
            bool(self.links),
        ).started(data.values[:, 0], x @ xi)
        explosive = (data.label_of(0),) * (margin.persistence >= 1)
        status = replace(outcome.status, persistence=margin.persistence, explosive=explosive)
        effects = RegressorEffects((x @ xi)[:, None], (w @ delta)[:, None])
        return FittedMargin(margin, effects, link_weights, replace(outcome, status=status), details)

    def _regressors(self, data: Observations) -> list[Floats]:
        given = self.exog, self.variance_exog
        return [np.empty((data.nobs, 0)) if x is None else x.values for x in given]

    def _regression(self, data: Observations, linked: Floats | None) -> Regression:
        (p, q), first, series = self.order, self.ar, data.values[:, 0]
        x, w = self._regressors(data)
        ones = np.ones((len(series) - first, 1))
        own = lagged(series, range(1, first + 1), first)
        of_mean = np.hstack([*[ones] * (self.mean == "constant"), own, x[first:]])
        of_variance = np.hstack([ones, w[first:], *([] if linked is None else [linked[first:]])])
        counts = int(self.in_mean), self.ma, q, p
        return Regression(series[first:], of_mean, of_variance, *counts, self.variance, self.dist)


def _completed(start: Floats, model: Regression) -> Floats:
    """Fill in a start that comes from a simpler model."""
    defaults = model.split(np.zeros(model.size))
    defaults.power[:], defaults.shape[:] = 2, model.family.reported(np.array(model.family.start))
    return np.where(np.isnan(start), defaults.joined(), start)


def _regressor_labels(data: Observations | None, stem: str, prefix: str) -> Sequence[str]:
    if data is None:
        return []
    if data.names is None or not all(isinstance(name, str) for name in data.names):
        return _numbered(stem, data.series)
    return [prefix + name for name in data.names]


def _numbered(stem: str, count: int) -> list[str]:
    return [f"{stem}{i + 1}" for i in range(count)]
