"""From autoregressions to the shares of their forecast errors' variances."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.spillovers.diebold_yilmaz import bands
from ccgarch_py.spillovers.diebold_yilmaz.autoregressions import Autoregressions


@dataclass(frozen=True, eq=False)
class Decomposition:
    """How a table is made. Its layers are the whole table, and then each band's part of it."""

    lags: int
    horizon: int
    method: str
    edges: Floats

    def tables(self, fits: Autoregressions) -> Floats:
        """Give percentages by window, layer, receiver and source. Those that overflow are NaN."""
        with np.errstate(over="ignore", invalid="ignore"):
            responses = self._responses(fits)
            squares = np.einsum("whij,whij->wij", responses, responses)[:, None]
            if len(self.edges):
                squares = np.concatenate([squares, self._by_band(responses)], axis=1)
            variances = squares[:, :1].sum(axis=-1, keepdims=True)
            tables = 100 * (squares / variances)
        tables[~(np.isfinite(tables) & np.isfinite(variances)).all(axis=(1, 2, 3))] = np.nan
        return tables

    def _impact(self, root: Floats) -> Floats:
        """Give what a shock of one standard deviation in each column does at once."""
        if self.method == "cholesky":
            return root
        covariance = root @ root.swapaxes(1, 2)
        return covariance / np.sqrt(covariance.diagonal(0, 1, 2))[:, None]

    def _responses(self, fits: Autoregressions) -> Floats:
        """Give Ψ_h times the impact, for h from 0 to the horizon less 1."""
        (count, n, _), p = fits.slopes.shape, self.lags
        oldest_first = fits.slopes.reshape(count, n, p, n)[:, :, ::-1].reshape(count, n, p * n)
        path = np.zeros((count, p - 1 + self.horizon, n, n))
        path[:, p - 1] = self._impact(fits.root)
        for h in range(self.horizon - 1):
            np.matmul(oldest_first, path[:, h : h + p].reshape(count, -1, n), out=path[:, h + p])
        return path[:, p - 1 :]

    def _by_band(self, responses: Floats) -> Floats:
        count, horizon, n, _ = responses.shape
        spectrum = np.fft.rfft(responses.reshape(count, horizon, -1), axis=1)
        power = spectrum.real**2 + spectrum.imag**2
        return (bands.weights(self.edges, horizon) @ power).reshape(count, -1, n, n)
