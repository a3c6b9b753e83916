"""What the second stage and the assembler need of the variances, however they were fitted."""

from __future__ import annotations

from typing import Protocol

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.observations import Observations
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.inference.status import Status
from ccgarch_py.models.garch.fit import MarginResults
from ccgarch_py.models.stages.second_stage import SecondStage
from ccgarch_py.parts.protocols import JointLaw, MarginalLaw, Margins, RegressorEffects


class FirstStage(Protocol):
    """Means and variances at their estimates, or at given values, in the user's unit."""

    @property
    def returns(self) -> Observations:
        """The sample, with the first rows that serve only as lags."""

    @property
    def labels(self) -> tuple[str, ...]:
        """The names of the parameters."""

    @property
    def values(self) -> Floats:
        """The values of the parameters, in the order of `labels`."""

    @property
    def targeted(self) -> int:
        """The number of least-squares parameters, which `labels` leaves out."""

    @property
    def z(self) -> Floats:
        """The standardised residuals, on the dates that all series have."""

    @property
    def log_h(self) -> Floats:
        """Each series' sum of ln h, over the dates that all series have."""

    @property
    def laws(self) -> tuple[MarginalLaw, ...]:
        """The law under which each series was fitted."""

    @property
    def effects(self) -> RegressorEffects:
        """What the user's regressors add on each date."""

    @property
    def search(self) -> Minimum:
        """The search, in R's parameters."""

    @property
    def each(self) -> tuple[MarginResults, ...]:
        """Each series' own results, if it was fitted by itself."""

    def frozen(self, law: JointLaw) -> tuple[Margins, Status]:
        """Give the margins before the first date, and how their estimation ended."""

    def covariance(self, second: SecondStage, law: JointLaw) -> Floats:
        """Give the sandwich of both stages: of `values`, and then of the second's equations."""
