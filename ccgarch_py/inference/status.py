"""What a reader of an estimate must be told: once as a warning, and again in the summary."""

from __future__ import annotations

from dataclasses import dataclass

from ccgarch_py.data.observations import listed
from ccgarch_py.data.saving.stored import stored
from ccgarch_py.exceptions import (
    BoundaryWarning,
    CcgarchWarning,
    ConvergenceWarning,
    NonStationaryWarning,
    SingularInformationWarning,
    warn,
)


@stored("status")
@dataclass(frozen=True)
class Status:
    """How an estimation ended."""

    converged: bool = True
    persistence: float = 0.0  # the spectral radius of A + B
    on_bound: tuple[str, ...] = ()
    unidentified: tuple[str, ...] = ()
    abrupt: tuple[str, ...] = ()  # transition speeds on their upper bound
    cusped: tuple[str, ...] = ()  # APARCH powers below 1
    failed: tuple[str, ...] = ()  # the margins whose searches did not converge
    explosive: tuple[str, ...] = ()  # those that are not stationary
    restricted: tuple[str, ...] = ()  # and those that gave up likelihood for a stable filter
    held_stationary: bool = False  # whether the persistence is on the bound of stationary=True
    given: bool = False  # whether the parameters were given rather than estimated

    @property
    def without_errors(self) -> tuple[str, ...]:
        """The parameters whose bound, rather than the data, leaves them no standard error."""
        return self.abrupt

    def concerns(self) -> list[CcgarchWarning]:
        """List the doubts about an estimation."""
        found: list[CcgarchWarning] = []
        if not self.converged:
            which = f" for the margin of {listed(self.failed)}" if self.failed else ""
            found.append(
                ConvergenceWarning(
                    f"The search{which} did not converge: these values are the best it reached, "
                    "not a maximum. Look for outliers and stale prices, or fit a smaller model."
                )
            )
        if self.cusped:
            found.append(
                ConvergenceWarning(
                    f"The power is below 1 ({listed(self.cusped)}), where an APARCH's likelihood "
                    "has cusps and many maxima: this one may not be the highest, and its errors "
                    "are unreliable. Compare with variance='egarch' or 'gjr'."
                )
            )
        if self.persistence >= 1:
            which = f" of {listed(self.explosive)}" if self.explosive else ""
            found.append(
                NonStationaryWarning(
                    f"The variances{which} are not stationary: their persistence is "
                    f"{self.persistence:.6f}, so they have no long-run level. Look for a break, an "
                    "outlier or stale prices, or pass stationary=True."
                )
            )
        if self.restricted:
            found.append(
                BoundaryWarning(
                    f"The estimates for {listed(self.restricted)} are restricted to a filter that "
                    "is stable on new data, so the usual tests do not hold. The likelihood is "
                    "higher where an EGARCH's |gamma| far exceeds alpha, where an in-mean term "
                    "feeds the variance, or where lags cancel at a unit root. Use more dates, "
                    "variance='gjr' or order=(1, 1)."
                )
            )
        if self.held_stationary:
            found.append(
                BoundaryWarning(
                    "The likelihood is higher where the variances are not stationary, so their "
                    "persistence is held below 1. The usual tests and intervals do not hold there."
                )
            )
        if self.abrupt:
            found.append(
                BoundaryWarning(
                    f"The transition is an abrupt break: {listed(self.abrupt)} ran to the upper "
                    "bound, and has no standard error. The other results are conditional on it."
                )
            )
        if others := [label for label in self.on_bound if label not in self.abrupt]:
            found.append(
                BoundaryWarning(
                    f"Estimates on a bound: {listed(others, 24)}. The usual tests and "
                    "intervals do not hold there."
                )
            )
        if self.unidentified:
            found.append(
                SingularInformationWarning(
                    f"The information matrix is singular: the data do not identify "
                    f"{listed(self.unidentified, 24)}, whose standard errors are NaN. Fit a "
                    "smaller model."
                )
            )
        return found

    def announce(self) -> None:
        """Warn of what is amiss."""
        for concern in self.concerns():
            warn(concern)
