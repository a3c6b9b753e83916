"""Returns made ready for estimation."""

import functools
from dataclasses import dataclass

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, square_matrix, vector
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Observations
from ccgarch_py.data.screening import require_size, screen_returns
from ccgarch_py.inference.layout import MODELS, Garch, VarianceLayout, variance_layout
from ccgarch_py.inference.optimum import Minimum
from ccgarch_py.inference.status import Status
from ccgarch_py.models.variance.moments import spectral_radius

# A Newton step costs the cube of this.
MOST_JOINT_PARAMETERS = 6000
FEWEST_ROWS = 20
_ROWS_PER_PARAMETER = 5


@dataclass(frozen=True, eq=False)
class Problem:
    """Searches run on `eps`, whose series have unit mean square, so no unit can upset them."""

    data: Observations
    layout: VarianceLayout
    scale: Floats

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
        """Give z."""
        return self.eps / np.sqrt(self.filter(theta))

    def in_user_units(self, found: Minimum, *, roots: bool = False) -> Minimum:
        """Restate a minimum of a negative log-likelihood, whose point starts with θ."""
        point = found.point.copy()
        theta = point[: self.layout.size] * self.units
        point[: self.layout.size] = np.sqrt(theta) if roots else theta
        return found._replace(
            point=point, value=found.value + self.data.nobs * float(np.log(self.scale).sum())
        )

    def status(self, theta: Floats, converged: bool) -> Status:
        """Judge an estimate of θ."""
        _, A, B = self.layout.unpack(theta)
        lower = np.where(self.layout.terms[:, 1] == 0, _core.least_intercept, 0)
        on_bound = tuple(self.layout.labels[p] for p in np.flatnonzero(theta <= lower))
        return Status(converged, spectral_radius(A + B), on_bound)

    def user_start(self, **given: object) -> Floats | None:
        """Give the θ for `eps` of the starting values, if there are any."""
        if all(value is None for value in given.values()):
            return None
        return self.layout.pack(self.check_start(**given)) / self.units

    def check_start(self, **given: object) -> Garch:
        """Check starting values of a, A and B, passed in that order under the caller's names."""
        n = self.data.series
        defaults = Garch(0.05 * self.scale**2, 0.05 * np.eye(n), 0.9 * np.eye(n))
        parts = []
        for (name, value), default in zip(given.items(), defaults, strict=True):
            check = vector if default.ndim == 1 else square_matrix
            parts.append(default if value is None else check(value, name, n))
            if parts[-1].min() < 0:
                raise ValueError(
                    f"the start {name} must not be negative, got {parts[-1].min():.6g}"
                )
        return Garch(*parts)


def prepare(
    data: Observations, model: object, purpose: str, *, series: int, full_rank: bool = True
) -> Problem:
    """Check returns against a model that needs at least `series` of them."""
    n = data.series
    require_size(data, max(FEWEST_ROWS, (n + 2) * full_rank), series, purpose)
    if model == MODELS[True]:
        check_joint_parameters(n * (2 * n + 1), data, "use model='diagonal', or fewer series")
    layout = variance_layout(n, model)
    require_size(data, _ROWS_PER_PARAMETER * layout.size // n, series, f"{purpose}'s {model} model")
    check_memory(
        data.nobs * (2 * layout.size + 16 * n) + 6 * layout.size**2,
        purpose,
        "use fewer series or a shorter sample",
    )
    return Problem(data, layout, screen_returns(data))


def check_joint_parameters(count: int, data: Observations, instead: str) -> None:
    """Refuse a search in too many parameters at once."""
    if count > MOST_JOINT_PARAMETERS:
        size = 8 * count * (6 * count + 2 * data.nobs) / 2**30
        raise ValueError(
            f"{data.series} series give this model {count:,} parameters to estimate jointly, above "
            f"the limit of {MOST_JOINT_PARAMETERS:,} (about {size:,.1f} GiB of memory): {instead}"
        )


def starting_from(own: Floats, user: Floats | None) -> Floats:
    """Add the user's start last, where it changes the result only by finding a better one."""
    return own if user is None else np.vstack([own, user])


def require_returns(dvar: object, first: object, function: str) -> None:
    """Explain R's argument order to a caller who passed the returns first."""
    if dvar is None:
        reason = "" if first is None else ": as in R, its first arguments are starting values"
        raise ValueError(f"write {function}(dvar=returns){reason}")
