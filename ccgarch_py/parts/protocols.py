"""What a fit needs of its correlation model, whose parameters are frozen."""

from collections.abc import Sequence
from typing import ClassVar, Protocol, Self

from ccgarch_py.data.arguments import Floats


class Correlations(Protocol):
    """A law of motion for P_t, and its state before some date.

    `variables` has a row for each date and a column for each transition variable.
    """

    exact_forecasts: ClassVar[bool]  # whether `expected` is exact beyond the first date
    saved: ClassVar[tuple[str, ...]]  # the constructor's arguments, as a saved fit names them

    def among(self, series: Sequence[int]) -> Self:
        """Keep some series, whose correlations do not depend on the others."""

    def along(self, z: Floats, variables: Floats) -> tuple[Floats, Self]:
        """Give P_t for these dates, T×N×N, and the state after them."""

    def after(self, z: Floats) -> Self:
        """Give that state alone."""

    def expected(self, variables: Floats) -> Floats:
        """Forecast P_t for these dates."""

    def colored(self, draws: Floats, variables: Floats) -> Floats:
        """Give z from uncorrelated draws, by path, date and series."""

    def of_paths(self, draws: Floats, variables: Floats) -> Floats:
        """Give the P_t of those paths."""
