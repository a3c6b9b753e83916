"""The second stage's choices: which likelihood, and which target."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

import numpy as np

from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Observations
from ccgarch_py.data.screening import require_size
from ccgarch_py.inference.layout import pairs
from ccgarch_py.models.dcc.dynamics import (
    ASYMMETRIC,
    CONSTANT,
    DYNAMICS,
    ENGLE,
    DccModel,
    fall_weight,
)
from ccgarch_py.models.dcc.likelihood import ConstantTargetLikelihood, DccLikelihood
from ccgarch_py.models.dcc.recursion import NO_PAIRS, Innovations
from ccgarch_py.models.dcc.targets import Target, shrunk_target
from ccgarch_py.models.options import ModelOptions
from ccgarch_py.parts.variance.estimation.prepared import FEWEST_ROWS

# Beyond these a fit takes many minutes.
_MOST_SERIES = {"full": 600, "all": 1000}


@dataclass(frozen=True, eq=False)
class DccOptions:
    """How α and β are estimated."""

    kind: str = "full"  # or the composite likelihood's pairs: "contiguous", "all"
    shrinkage: float | str = 0.0
    dynamics: str = ENGLE
    target: Floats | None = None  # the user's own correlations

    @classmethod
    def of(cls, model: ModelOptions, target: Floats | None = None) -> Self:
        """Read a model's DCC options. A "ccc" in two steps has constant dynamics."""
        kind = "full" if model.likelihood == "full" else model.pairs or "contiguous"
        if target is not None and isinstance(model.shrinkage, str):
            raise ValueError(
                f"target does not go with shrinkage={model.shrinkage!r}: give the target's weight "
                "as shrinkage, or leave that out to use the target alone"
            )
        dynamics = model.correlations if model.correlations in DYNAMICS else CONSTANT
        return cls(kind, model.shrinkage or 0.0, dynamics, target)

    @property
    def constant(self) -> bool:
        """Whether the correlations stay at their target."""
        return self.dynamics == CONSTANT

    @property
    def composite(self) -> bool:
        """Whether the likelihood is a sum over pairs."""
        return self.kind != "full"

    @property
    def needs_full_rank(self) -> bool:
        """Whether the returns' own covariance matrix must be invertible."""
        return not self.composite and self.shrinkage == 0 and self.target is None

    def check_size(self, data: Observations, threads: int, short: bool = False) -> None:
        """Refuse a sample that this likelihood cannot carry."""
        require_size(data, 2 if short else FEWEST_ROWS, series=2, purpose="a DCC model")
        n, way_out = data.series, "use likelihood='composite', with its contiguous pairs"
        if self.needs_full_rank and data.nobs < n + 2:
            raise ValueError(
                f"the full likelihood of {n} series needs at least {n + 2} rows of "
                f"{data.argument}, got shape {data.values.shape}: if it is not transposed, pass "
                "shrinkage='ledoit-wolf' or 'nonlinear', with likelihood='composite' for speed"
            )
        floats = 0.0 if self.composite else working_floats(data.nobs, n, threads)
        if n > _MOST_SERIES.get(self.kind, n):
            what = "all pairs" if self.composite else "the full likelihood"
            size = 8 * (floats + 45 * n**2) / 2**30
            raise ValueError(
                f"{n:,} series are above the limit of {_MOST_SERIES[self.kind]:,} for {what} "
                f"(about {size:,.1f} GiB of memory, and many minutes): {way_out}"
            )
        check_memory(floats, "the full likelihood", way_out)

    def likelihood(self, shocks: Floats, student: bool = False) -> DccLikelihood:
        """Give the second stage's likelihood of some shocks."""
        kind = ConstantTargetLikelihood if self.constant else DccLikelihood
        _, covariance, mean, *_ = Innovations.of(shocks)
        centered = shocks - mean if isinstance(self.shrinkage, str) else shocks
        target = shrunk_target(centered, covariance, self.shrinkage, self.target)
        return kind(self._innovations(shocks, mean, target, student), target.weight)

    def _innovations(
        self, z: Floats, presample: Floats, shrunk: Target, student: bool
    ) -> Innovations:
        chosen, (target, weight, is_linear) = self._pairs(z.shape[1]), shrunk
        motion = DYNAMICS.index(ENGLE if self.constant else self.dynamics)
        model = DccModel(motion, student, weight if is_linear else 1.0)
        if self.dynamics == ASYMMETRIC:
            falls = z.clip(max=0)
            mean = falls.T @ falls / len(z)
            # Where the whole target is singular, only the pairs' matrices can be kept definite.
            singular = len(z) < z.shape[1] + 2 and not weight
            block = (chosen[:, :, None], chosen[:, None]) if singular else ()
            model = model._replace(
                fall_target=mean, fall_weight=fall_weight(target[block], mean[block])
            )
        return Innovations(z, target, presample, chosen, model)

    def _pairs(self, n: int) -> Indices:
        if self.kind == "contiguous":
            return np.column_stack([np.arange(1, n), np.arange(n - 1)])
        return np.column_stack(pairs(n)) if self.composite else NO_PAIRS


def working_floats(nobs: int, n: int, threads: int) -> float:
    """Count what the full likelihood holds: matrices at the square root of the dates."""
    return (2 + threads) * (8 * nobs) ** 0.5 * n**2
