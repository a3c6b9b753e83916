"""Where a BEKK's searches start: from plain guesses, and then from changes to the best so far."""

from __future__ import annotations

import itertools

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.models.bekk.layout import BekkLayout

_LEAST_INTERCEPT, _MOST_MEMORY = 0.005, 0.98


class Starts:
    """Repeatable starting points of a BEKK, for residuals of unit mean square.

    A full model is changed in the whitened series, where all directions are alike. Each move takes
    and gives the stack of A, B and G.
    """

    def __init__(self, layout: BekkLayout, products: Floats) -> None:
        self._layout, self._eye = layout, np.eye(layout.series)
        values, vectors = np.linalg.eigh(products)
        self._root = vectors * np.sqrt(values) @ vectors.T
        self._whitener = vectors / np.sqrt(values) @ vectors.T
        self._rng = np.random.RandomState(0)  # whose stream NumPy never changes
        gentle = [self._shake, self._reflect]
        self._moves = itertools.cycle(
            [
                *gentle,
                self._shorten,
                self._new_short,
                *gentle,
                self._forget,
                self._new_long,
                *gentle,
                self._alternate,
                self._new_short,
            ]
        )

    def plain(self) -> list[Floats]:
        """Give a long memory without spillovers, and then three guesses with them."""
        usual = np.multiply.outer([0.17 if self._layout.leverage else 0.22, 0.965, 0.2], self._eye)
        guesses = usual, self._new_short(usual), self._new_long(usual), self._new_short(usual)
        return [self._point(x) for x in guesses]

    def near(self, point: Floats) -> Floats:
        """Give the next change of a point."""
        matrices = self._layout.unpack(point)[1:]
        if self._layout.form == "full":
            matrices = self._whitener @ matrices @ self._root
        return self._point(next(self._moves)(matrices))

    def _new_short(self, _: Floats) -> Floats:
        return np.multiply.outer([0.3, 0.8, 0.2], self._eye) + self._noise(0.15, 0.15, 0.15)

    def _new_long(self, _: Floats) -> Floats:
        return np.multiply.outer([0.15, 0.965, 0.15], self._eye) + self._noise(0.2, 0, 0.2)

    def _shake(self, matrices: Floats) -> Floats:
        matrices[1] *= 0.95
        return matrices + self._noise(0.12, 0.1, 0.12)

    def _shorten(self, matrices: Floats) -> Floats:
        matrices[1] *= 0.8
        return matrices + self._noise(0, 0.1, 0)

    def _reflect(self, matrices: Floats) -> Floats:
        """Turn A or G over along one axis, which takes it across a valley of no effect."""
        M = matrices[self._rng.choice([0, 2]) if self._layout.leverage else 0]
        axis = np.linalg.eigh(M + M.T)[1][:, self._rng.randint(len(M))]
        M -= 2 * np.outer(M @ axis, axis)
        return matrices

    def _forget(self, matrices: Floats) -> Floats:
        return self._with_memory(matrices, self._direction(), 0.3)

    def _alternate(self, matrices: Floats) -> Floats:
        weakest = np.linalg.eigh(matrices[1] + matrices[1].T)[1][:, 0]
        matrices[0] -= 0.7 * np.outer(weakest, weakest @ matrices[0])
        return self._with_memory(matrices, weakest, -0.9)

    def _with_memory(self, matrices: Floats, axis: Floats, root: float) -> Floats:
        along = np.outer(axis, axis)
        matrices[1] = (self._eye - along) @ matrices[1] @ (self._eye - along) + root * along
        return matrices

    def _direction(self) -> Floats:
        if self._layout.form != "full":
            return self._eye[self._rng.randint(len(self._eye))]
        draw = self._rng.standard_normal(len(self._eye))
        return draw / np.linalg.norm(draw)

    def _noise(self, *sizes: float) -> Floats:
        n = len(self._eye)
        return np.reshape(sizes, (3, 1, 1)) * self._rng.standard_normal((3, n, n)) / np.sqrt(n)

    def _point(self, matrices: Floats) -> Floats:
        """Add the C that keeps H near the sample's covariance matrix."""
        layout, root, whitener = self._layout, self._root, self._whitener
        if layout.form == "full":
            matrices = root @ matrices @ whitener
        stack = layout.unpack(layout.pack(np.array([self._eye, *matrices])))
        stack[2] /= max(1, np.abs(np.linalg.eigvals(stack[2])).max() / _MOST_MEMORY)
        A, B, G = whitener @ stack[1:] @ root
        values, vectors = np.linalg.eigh(self._eye - A @ A.T - B @ B.T - G @ G.T / 2)
        stack[0] = lower_root(root @ vectors * np.sqrt(values.clip(min=_LEAST_INTERCEPT)))
        return layout.pack(stack)


def lower_root(factor: Floats) -> Floats:
    """Give the lower triangular C with CC' = factor·factor', whatever its rank."""
    C = np.linalg.qr(factor.T)[1].T
    return C * np.where(C.diagonal() < 0, -1, 1)
