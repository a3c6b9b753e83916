"""All that one fit of a model is given besides the model."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ccgarch_py.data.observations import Observations
from ccgarch_py.inference.optimization.given import GivenParameters


@dataclass(frozen=True)
class FitRequest:
    """The data, and how the parameters are to be found."""

    data: Observations
    purpose: str  # the function that messages name
    tr_vars: Mapping[str, object] = field(default_factory=dict)  # by their arguments' names
    exog: object = None
    variance_exog: object = None
    factor: object = None
    target: object = None
    start: GivenParameters | None = None
    fixed: GivenParameters | None = None  # these take the place of a search
    of_factor: bool = False  # whether the data are a factor and its residuals
    with_errors: bool = True
    threads: int = 1
    # What only R's estimators take: starts of a, A and B by their names, and of the correlations;
    # and checked margins that hold regressors of their own, or are fitted already.
    variance_starts: Mapping[str, object] = field(default_factory=dict)
    correlation_start: Any = None
    margins: Sequence[Any] | None = None
