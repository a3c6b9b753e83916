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
from ccgarch_py.models.options import ModelOptions
from ccgarch_py.parts.variance.estimation.prepared import FEWEST_ROWS

# Beyond these a fit takes many minutes.
_MOST_SERIES = {"full": 600, "all": 1000}


@dataclass(frozen=True)
class DccOptions:
    """How α and β are estimated."""

    kind: str = "full"  # or the composite likelihood's pairs: "contiguous", "all"
    shrinkage: float | None = 0.0  # None to estimate it
    dynamics: str = ENGLE

    @classmethod
    def of(cls, model: ModelOptions) -> Self:
        """Read a model's DCC options. A "ccc" in two steps has constant dynamics."""
        kind = "full" if model.likelihood == "full" else model.pairs or "contiguous"
        weight = None if isinstance(model.shrinkage, str) else model.shrinkage or 0.0
        return cls(kind, weight, model.correlations if model.correlations in DYNAMICS else CONSTANT)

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
        return not self.composite and self.shrinkage == 0

    def check_size(self, data: Observations, threads: int, short: bool = False) -> None:
        """Refuse a sample that this likelihood cannot carry."""
        require_size(data, 2 if short else FEWEST_ROWS, series=2, purpose="a DCC model")
        n, way_out = data.series, "use likelihood='composite', with its contiguous pairs"
        if self.needs_full_rank and data.nobs < n + 2:
            raise ValueError(
                f"the full likelihood of {n} series needs at least {n + 2} rows of "
                f"{data.argument}, got shape {data.values.shape}: if it is not transposed, pass "
                "shrinkage='ledoit-wolf', with likelihood='composite' for speed"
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

    def likelihood(self, shocks: Floats, student: bool) -> DccLikelihood:
        """Give the second stage's likelihood of some shocks."""
        kind = ConstantTargetLikelihood if self.constant else DccLikelihood
        return kind(self.innovations(shocks, student))

    def innovations(self, z: Floats, student: bool = False) -> Innovations:
        """Give the standardised residuals with the recursion's target and first shock."""
        _, target, presample, *_ = Innovations.of(z)
        weight = _ledoit_wolf(z - presample, target) if self.shrinkage is None else self.shrinkage
        if weight:
            level = target.diagonal().mean()
            target *= 1 - weight
            target.flat[:: len(target) + 1] += weight * level
        chosen = self._pairs(z.shape[1])
        model = DccModel(DYNAMICS.index(ENGLE if self.constant else self.dynamics), student, weight)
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


def _ledoit_wolf(centered: Floats, covariance: Floats) -> float:
    """Give the weight of a multiple of the identity: Ledoit and Wolf (2004), lemmas 3.2 to 3.4."""
    nobs, n = centered.shape
    S = covariance * ((nobs - 1) / nobs)
    size = np.vdot(S, S)
    distance = size - S.trace() ** 2 / n
    noise = (np.mean(np.einsum("ti,ti->t", centered, centered) ** 2) - size) / nobs
    return float(noise / distance) if noise < distance else 1.0
