"""Parameters that the user gives: to filter at, or to start a search from."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats, vector
from ccgarch_py.data.observations import counts_rows, listed
from ccgarch_py.data.tables import as_pandas


class GivenParameters:
    """Values by label, or in the order of a fit's `params`. Each stage takes its own in turn."""

    def __init__(self, given: object, argument: str) -> None:
        given = as_pandas(getattr(given, "params", given), argument)
        self.argument, self.labels, self._used = argument, list[str](), list[str]()
        if isinstance(given, Mapping) or (
            isinstance(given, pd.Series) and not counts_rows(given.index)
        ):
            self.labels = [str(label) for label, _ in given.items()]
            given = [value for _, value in given.items()]
        self._values = vector(given, argument)
        self._places = {label: place for place, label in enumerate(self.labels)}
        if len(self._places) < len(self.labels):
            raise ValueError(f"{argument} names {max(self.labels, key=self.labels.count)} twice")

    def take(self, labels: Sequence[str]) -> Floats:
        """Give the values of these parameters, all of which must be there."""
        values = self.find(labels)
        if lacking := [x for x, value in zip(labels, values, strict=True) if np.isnan(value)]:
            raise ValueError(
                f"{self.argument} lacks {listed(lacking)}, which this model has on these series"
            )
        return values

    def find(self, labels: Sequence[str]) -> Floats:
        """Give the values of these parameters, with NaN for those that are not there."""
        first, padded = len(self._used), np.append(self._values, np.nan)
        self._used += labels
        if self.labels:
            return padded[[self._places.get(label, -1) for label in labels]]
        return padded[np.arange(first, len(self._used)).clip(max=len(self._values))]

    def last(self, label: str) -> float:
        """Take the last parameter ahead of its turn, or NaN. It must be taken in its turn too."""
        place = self._places.get(label) if self.labels else -1
        return np.nan if place is None else float(self._values[place])

    def finish(self, exactly: bool) -> None:
        """Refuse values that no stage took. Unless `exactly`, one label of use is enough."""
        if not self.labels and len(self._used) != len(self._values):
            raise ValueError(
                f"{self.argument} must have this model's {len(self._used)} parameters, got "
                f"{len(self._values)}"
            )
        used = set(self._used)
        unknown = [label for label in self.labels if label not in used]
        if unknown and (exactly or len(unknown) == len(self.labels)):
            raise ValueError(
                f"{self.argument} has {listed(unknown)}, but this model's parameters are "
                f"{listed(self._used, 8)}"
            )
