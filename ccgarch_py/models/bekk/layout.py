"""Where each parameter of a BEKK stands in a vector, what it is called, and what unit it has.

The order is the lower triangle of C, then A, B and G, each by columns.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ccgarch_py.data.arguments import Floats, Indices
from ccgarch_py.data.saving.stored import stored
from ccgarch_py.inference.layout import Links, entry_label

# In the order of the core's BekkForm.
FORMS = ("scalar", "diagonal", "full")


@stored("bekk layout")
@dataclass(frozen=True)
class BekkLayout:
    """The matrices come as one stack: C, A, B and G, which is zero without leverage."""

    series: int
    form: str
    leverage: bool

    @property
    def letters(self) -> str:
        """The matrices that are estimated."""
        return "CABG" if self.leverage else "CAB"

    @property
    def size(self) -> int:
        """The number of parameters."""
        n, each = self.series, self.series ** FORMS.index(self.form)
        return n * (n + 1) // 2 + (len(self.letters) - 1) * each

    @cached_property
    def cells(self) -> tuple[Indices, Indices, Indices]:
        """Each parameter's matrix, row and column."""
        n = self.series
        free = np.zeros((len(self.letters), n, n), dtype=bool)
        own = np.arange(1 if self.form == "scalar" else n)
        free[1:] = self.form == "full"
        free[0], free[1:, own, own] = np.tri(n, dtype=bool), True
        matrices, columns, rows = np.nonzero(free.swapaxes(1, 2))
        return matrices, rows, columns

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """The parameters' names. The scalar form's multiples of the identity have no numbers."""
        return tuple(
            self.letters[m]
            if m and self.form == "scalar"
            else entry_label(self.letters[m], i, j, self.series)
            for m, i, j in zip(*self.cells, strict=True)
        )

    def of_links(self, links: Links) -> Indices:
        """Find the entries of a full model's A, B and G that carry these links."""
        matrices, rows, columns = self.cells
        linked = np.zeros((self.series, self.series), dtype=bool)
        linked[tuple(zip(*links, strict=True))] = True
        return np.flatnonzero((matrices > 0) & linked[rows, columns])

    def pack(self, matrices: Floats) -> Floats:
        """Pick the parameters from a stack, or from each of several."""
        return matrices[..., *self.cells]

    def unpack(self, theta: Floats) -> Floats:
        """Spread the parameters over a stack."""
        matrices = np.zeros((4, self.series, self.series))
        matrices[self.cells] = theta[: self.size]
        if self.form == "scalar":
            matrices[1:] = matrices[1:, :1, :1] * np.eye(self.series)
        return matrices

    def root_slopes(self, C: Floats) -> Floats:
        """Give ∂(CC')_ij/∂C_kl over the lower triangles, which is itself lower triangular."""
        i, j = (places[self.cells[0] == 0] for places in self.cells[1:])
        return (i[:, None] == i) * C[j[:, None], j] + (j[:, None] == i) * C[i[:, None], j]

    def units(self, scale: Floats) -> Floats:
        """Give the factors by which they grow when each series is multiplied by its scale."""
        matrices, rows, columns = self.cells
        return scale[rows] / np.where(matrices == 0, 1, scale[columns])
