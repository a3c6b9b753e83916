"""Checks of the variance equation's coefficients, as users give them."""

from __future__ import annotations

from typing import Any

import numpy as np

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, finite_numbers, square_matrix, vector, whole_number
from ccgarch_py.inference.layout import MODELS, Garch, VarianceLayout, padded, variance_layout


def check_garch(a: object, A: object, B: object) -> Garch:
    """Check that a GARCH(1,1)'s coefficients are finite and fit together."""
    intercepts = vector(a, "a")
    n = len(intercepts)
    return Garch(intercepts, square_matrix(A, "A", n), square_matrix(B, "B", n))


def check_equation(
    a: object, A: object, B: object, order: object = None, leverage: object = None
) -> Garch:
    """Check coefficients of any order."""
    intercepts = vector(a, "a")
    return check_matrices(A, B, order, leverage, len(intercepts))._replace(a=intercepts)


def check_matrices(
    A: object, B: object, order: object, leverage: object, n: int | None = None
) -> Garch:
    """Check the matrices of an equation whose intercept does not matter."""
    p, q = (None, None) if order is None else check_order(order)
    arch = lag_matrices(A, "A", n, q)
    n = len(arch)
    memory = np.zeros((n, n)) if B is None and p == 0 else lag_matrices(B, "B", n, p)
    if isinstance(leverage, bool | np.bool_):
        if leverage:
            raise ValueError("here leverage must be the matrix G, shaped like A, rather than True")
        leverage = None
    G = None if leverage is None else lag_matrices(leverage, "leverage", n, arch.shape[1] // n)
    return Garch(np.zeros(n), arch, memory, G)


def check_order(order: object) -> tuple[int, int]:
    """Check a variance equation's order, (p, q)."""
    given: Any = order
    if not (isinstance(given, tuple) and [type(lags) for lags in given] == [int, int]):
        given = vector(order, "order", 2, " (p lags of h, q lags of the squares)").tolist()
    p, q = whole_number(given[0], "p in order", 0), whole_number(given[1], "q in order", 1)
    if max(p, q) > _core.most_lags:
        raise ValueError(f"order may have at most {_core.most_lags} lags, got ({p}, {q})")
    return p, q


def lag_matrices(value: object, name: str, n: int | None, lags: int | None) -> Floats:
    """Check a matrix or a list of them, one for each lag, and put them side by side."""
    floats = finite_numbers(value, name)
    if floats.ndim == 1 and n == 1:
        floats = floats.reshape(-1, 1, 1)
    elif floats.ndim == 2 and lags and len(floats) * lags == floats.shape[1]:
        floats = np.array(np.hsplit(floats, lags))
    stack = floats if floats.ndim == 3 and floats.size else [floats]
    matrices = np.hstack([square_matrix(x, name, n) for x in stack])
    if len(stack) > _core.most_lags:
        raise ValueError(f"{name} may have at most {_core.most_lags} lags, got {len(stack)}")
    if lags == 0 and not matrices.any():
        return padded(matrices, 1)
    if lags not in (None, len(stack)):
        raise ValueError(
            f"this order needs {lags} matrices in {name}, one for each lag, got {len(stack)}"
        )
    return matrices


def check_univariate(values: object, name: str) -> Garch:
    """Check the three parameters of a GARCH(1,1)."""
    theta = vector(values, name, 3, " (intercept, ARCH, GARCH)")
    return variance_layout(1, "diagonal").unpack(theta)


def split_parameters(
    values: object, name: str, layout: VarianceLayout, extra: int = 0
) -> tuple[Floats, Floats]:
    """Check a vector in block order, and part θ from the `extra` parameters after it."""
    model = f" for the {MODELS[layout.extended]} model of {layout.series} series"
    checked = vector(values, name, layout.size + extra, model)
    return checked[: layout.size], checked[layout.size :]


def layout_for(garch: Garch, model: object = None) -> VarianceLayout:
    """Choose the layout of a named model, or the smallest that holds the coefficients."""
    model = MODELS[garch.has_spillovers()] if model is None else model
    return variance_layout(len(garch.a), model, garch.order, garch.G is not None)
