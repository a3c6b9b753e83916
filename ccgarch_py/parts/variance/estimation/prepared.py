"""Returns made ready for estimation."""

from __future__ import annotations

import functools
from dataclasses import dataclass, replace

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, option, switch, vector
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Observations
from ccgarch_py.data.screening import require_size, screen_returns
from ccgarch_py.exceptions import SlowFitWarning, warn
from ccgarch_py.inference.layout import (
    SQUARE,
    VARIANCE,
    Garch,
    VarianceLayout,
    by_lag,
    variance_layout,
)
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.inference.optimization.starts import usable_start
from ccgarch_py.inference.status import Status
from ccgarch_py.parts.means.var import VarMean, check_mean, fit_mean
from ccgarch_py.parts.variance.coefficients import check_order, lag_matrices
from ccgarch_py.parts.variance.estimation.negative_spillovers import NEARLY_ZERO, binds
from ccgarch_py.parts.variance.links import check_links
from ccgarch_py.parts.variance.properties.stationarity import persistence

# A Newton step costs the cube of this.
MOST_JOINT_PARAMETERS = 6000
# The signed search has a dense row for each of its conditions.
_MOST_SIGNED_PARAMETERS = 140
_PATIENT_MINUTES = 10
FEWEST_ROWS = 20
ROWS_PER_PARAMETER = 5


@dataclass(frozen=True, eq=False)
class PreparedReturns:
    """Searches run on `eps`, whose series have unit mean square, so no unit can upset them."""

    data: Observations
    layout: VarianceLayout
    scale: Floats
    signed: bool  # whether B may be negative
    student: bool
    returns: Observations  # of which `data` holds the residuals
    mean: VarMean

    @functools.cached_property
    def eps(self) -> Floats:
        """The rescaled residuals."""
        return self.data.values / self.scale

    @functools.cached_property
    def units(self) -> Floats:
        """The factors that take θ back to the user's unit."""
        return self.layout.units(self.scale)

    def filter(self, theta: Floats) -> Floats:
        """Give the variances of `eps`."""
        return _core.filter_variances(self.eps, self.layout.terms, theta)

    def standardized(self, theta: Floats) -> Floats:
        """Give the standardised residuals z."""
        h = self.filter(theta)
        return np.divide(self.eps, np.sqrt(h, out=h), out=h)

    def in_user_units(self, found: Minimum, *, roots: bool = False) -> Minimum:
        """Restate a minimum of a negative log-likelihood, whose point starts with θ."""
        point = found.point.copy()
        point[: self.layout.size] *= self.units
        if roots:  # but not of those that may be negative
            layout = self.layout
            rooted = point[: layout.series + len(layout.of(SQUARE))]
            if not self.signed:
                rooted = point[: len(rooted) + len(layout.of(VARIANCE))]
            np.sqrt(rooted, out=rooted)
        return found._replace(
            point=point, value=found.value + self.data.nobs * float(np.log(self.scale).sum())
        )

    def status(self, theta: Floats, converged: bool) -> Status:
        """Judge an estimate of θ."""
        layout, garch = self.layout, self.layout.unpack(theta)
        searched = layout.for_search(theta)
        bound = searched <= np.where(layout.terms[:, 1] == 0, _core.least_intercept, 0)
        if garch.B.min() < 0:
            bound, memory = searched < NEARLY_ZERO, layout.of(VARIANCE)
            bound[memory] &= binds(garch)
        labels = tuple(layout.labels[p] for p in np.flatnonzero(bound))
        radius = persistence(garch)
        explosive = self._explosive(garch) if radius >= 1 else ()
        return Status(converged, radius, labels, explosive=explosive)

    def _explosive(self, garch: Garch) -> tuple[str, ...]:
        """Name the series whose own terms alone make their variances explode."""
        _, A, B, _ = garch.expected()
        own = by_lag(A + B).sum(axis=0).diagonal()
        return tuple(self.data.label_of(i) for i in np.flatnonzero(own >= 1))

    def user_start(self, **given: object) -> Floats | None:
        """Give the θ for `eps` of the starting values, if there are usable ones."""
        if all(value is None for value in given.values()):
            return None
        garch = self.check_start(**given)
        return usable_start(lambda: self.feasible_start(garch, *given) / self.units)

    def feasible_start(self, garch: Garch, *names: str) -> Floats:
        """Give the θ of a start whose a, A and B have these names, unless it is out of bounds."""
        theta = self.layout.pack(garch)
        bounded = self.layout.unpack(theta)[: 2 if self.signed else 3]
        for name, part in zip(names, bounded, strict=False):
            if part is not None and part.min() < 0:
                raise ValueError(f"the start {name} must not be negative, got {part.min():.6g}")
        return theta

    def check_start(self, **given: object) -> Garch:
        """Check the shapes of starting values of a, A and B, given in that order by name."""
        n = self.data.series
        defaults = 0.05 * self.scale**2, 0.05 * np.eye(n), 0.9 * np.eye(n)
        parts, lags = [], (None, self.layout.q, self.layout.p)
        for (name, value), default, most in zip(given.items(), defaults, lags, strict=True):
            if value is None:
                parts.append(default)
                continue
            parts.append(
                vector(value, name, n) if most is None else lag_matrices(value, name, n, None)
            )
            if most is not None and parts[-1][:, n * most :].any():
                raise ValueError(f"the start {name} has more lags than the model's {most}")
        return Garch(*parts)


@dataclass(frozen=True)
class VectorOptions:
    """The options of a vector equation, its mean and its law."""

    model: object = "diagonal"
    order: object = (1, 1)
    leverage: object = False
    negative_spillover: object = False
    mean: object = "zero"
    lags: object = None
    dist: object = "normal"
    spillovers: object = None

    def is_student(self) -> bool:
        """Check the name of the joint law, and tell whether it is Student's."""
        return option(self.dist, "dist", ("normal", "t")) == "t"

    def check(self, data: Observations) -> tuple[VarianceLayout, bool]:
        """Give the layout for these data, and whether B may be negative."""
        order = check_order(self.order)
        layout = variance_layout(data.series, self.model, order, switch(self.leverage, "leverage"))
        if self.spillovers is not None:
            layout = replace(layout, links=check_links(self.spillovers, data))
            if layout.links:
                check_joint_parameters(layout.size, data, "give fewer spillovers")
        signed = switch(self.negative_spillover, "negative_spillover")
        if layout.extended:
            most = _MOST_SIGNED_PARAMETERS if signed else MOST_JOINT_PARAMETERS
            check_joint_parameters(layout.size, data, "use model='diagonal', or fewer series", most)
        return layout, signed


def prepare(
    data: Observations,
    equation: VectorOptions,
    purpose: str,
    *,
    series: int,
    full_rank: bool = True,
    short: bool = False,
    of_factor: bool = False,
) -> PreparedReturns:
    """Check returns against a model that needs at least `series` of them.

    `short` admits samples that are too short for a sound estimate, as R does. `of_factor` says
    that these are a factor's residuals.
    """
    n = data.series
    require_size(data, max(0 if short else FEWEST_ROWS, n + 2 if full_rank else 0), series, purpose)
    layout, signed = equation.check(data)
    kind = check_mean(equation.mean, equation.lags)
    student = equation.is_student()
    rows = 0 if short else ROWS_PER_PARAMETER * int(np.bincount(layout.terms[:, 0]).max())
    require_size(data, rows, series, f"{purpose}'s {equation.model} model")
    check_memory(
        data.nobs * (2 * layout.size + (12 + 4 * layout.lags) * n) + 6 * layout.size**2,
        purpose,
        "use fewer series or a shorter sample",
    )
    scale = screen_returns(data, kind == "zero", of_factor)
    mean = fit_mean(data, kind, equation.lags)
    residuals = data
    if kind != "zero":
        residuals = replace(data.rows(slice(mean.lags, None)), values=mean.residuals(data.values))
        require_size(
            residuals,
            2 if short else max(rows, FEWEST_ROWS),
            series,
            f"{purpose}, after the mean's lags,",
        )
        explained, scale = scale, np.sqrt(np.mean(residuals.values**2, axis=0))
        exact = scale < 1e-10 * explained
        if exact.any():
            raise ValueError(f"the mean explains {data.name_of(exact.argmax())} exactly: drop it")
    if not short:
        _warn_if_slow(layout, residuals.nobs)
    return PreparedReturns(residuals, layout, scale, signed, student, data, mean)


def _warn_if_slow(layout: VarianceLayout, nobs: int) -> None:
    """Extrapolate from 30 real stocks, which take about 16 ms for each date on one thread."""
    if not layout.extended:
        return
    width = (layout.size / layout.series - 1) / 60
    nested = max(layout.p, 1) * layout.q * (1 + layout.leverage)
    minutes = 0.016 * nobs * (layout.series / 30) ** 1.5 * width**2.5 * nested**0.5 / 60
    if minutes > _PATIENT_MINUTES:
        warn(
            SlowFitWarning(
                f"an extended model with {layout.size:,} parameters and {nobs:,} dates may take "
                f"{minutes:,.0f} minutes. To fit only the links that matter, in seconds, pass "
                "spillovers=spillover_network(dvar) instead of model='extended'"
            )
        )


def check_joint_parameters(
    count: int, data: Observations, instead: str, most: int = MOST_JOINT_PARAMETERS
) -> None:
    """Refuse a search in too many parameters at once."""
    if count > most:
        size = 8 * count * (6 * count + 2 * data.nobs) / 2**30
        raise ValueError(
            f"{data.series} series give this model {count:,} parameters to estimate jointly, above "
            f"the limit of {most:,} (about {size:,.1f} GiB of memory): {instead}"
        )


def starting_from(own: Floats, user: Floats | None) -> Floats:
    """Add the user's start last, where it changes the result only by finding a better one."""
    return own if user is None else np.vstack([own, user])
