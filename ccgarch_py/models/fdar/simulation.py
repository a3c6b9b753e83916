"""Simulating a pair of double autoregressions."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ccgarch_py import _core
from ccgarch_py.data.arguments import (
    Floats,
    Seed,
    correlation_matrix,
    finite_numbers,
    generator,
    number,
    option,
    switch,
    vector,
    whole_number,
)
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import observe
from ccgarch_py.data.record import Record
from ccgarch_py.parts.variance.simulation import unit_draws


@dataclass(frozen=True, eq=False, repr=False)
class FdarSimulation(Record):
    """Two series simulated from a factor double autoregression.

    Attributes
    ----------
    x, y : ndarray
    """

    x: Floats
    y: Floats


class _Equation(NamedTuple):
    """Coefficients by lag from 0, a row for the mean and one for the variance."""

    own: Floats  # lag 0 holds the constants
    other: Floats


def fdar_sim(
    nobs: int,
    x: Mapping[str, Any],
    y: Mapping[str, Any] | ArrayLike,
    *,
    rho: float = 0.0,
    d_f: float = math.inf,
    cut: int = 500,
    innovations: ArrayLike | None = None,
    seed: Seed = None,
) -> FdarSimulation:
    """Simulate a factor double autoregression, from zeros.

    Parameters
    ----------
    nobs : int
        The number of dates.
    x : dict
        Its equation, as in `fdar_estimation`: "phi" and "alpha" from the constant on, and "psi" and
        "beta" from lag 1 on, or from lag 0 with ``"extended": True``. Only "alpha" is required.
    y : dict or array_like
        The factor's equation, whose own factor is x; or its `nobs` values, which are 0 before.
    rho : float
        The correlation of the two equations' innovations.
    d_f : float
        Above 2, the degrees of freedom of Student t innovations with unit variances.
    cut : int
        The dates of burn-in.
    innovations : array_like, optional
        Your own instead: `cut` + `nobs` rows, and a column for each equation given.
    seed : int or numpy.random.Generator, optional

    Returns
    -------
    FdarSimulation

    Examples
    --------
    >>> x = {"phi": [0, 0.5], "psi": [0.5], "alpha": [1, 0.5], "beta": [0.5]}
    >>> pair = cc.fdar_sim(20000, x, {"phi": [0, 0.5], "alpha": [1]}, seed=1)
    >>> cc.fdar_estimation(pair.x, pair.y, 1, 1).params.round(1).abs().tolist()
    [0.0, 0.5, 0.5, 1.0, 0.5, 0.5]
    """
    count, burn_in = whole_number(nobs, "nobs", least=1), whole_number(cut, "cut", least=0)
    check_memory(8 * (count + burn_in), "this simulation", "lower nobs or cut")
    modelled = isinstance(y, Mapping)
    equations = [_check(x, "x"), _check(y if modelled else {"alpha": [1]}, "y")]
    correlation = number(rho, "rho")
    if correlation and (innovations is not None or not modelled):
        raise ValueError("rho correlates the draws of two equations, and there are none here")
    if innovations is not None and (seed is not None or number(d_f, "d_f") < math.inf):
        raise ValueError("seed and d_f belong to the draws, which innovations replaces")
    if innovations is None:
        root = np.linalg.cholesky(correlation_matrix([[1, correlation], [correlation, 1]], "rho"))
        eta = unit_draws(d_f, generator(seed))(count + burn_in, 2) @ root.T
    else:
        eta = _rows(innovations, "innovations", count + burn_in, 1 + modelled)
    if not modelled:
        factor = np.append(np.zeros(burn_in), _rows(y, "y", count, 1))
        eta = np.column_stack([eta[:, 0], factor])
    return FdarSimulation(*_run(equations, eta, modelled)[burn_in:].T.copy())


def _rows(given: object, name: str, rows: int, columns: int) -> Floats:
    data = observe(given, name, columns)
    if data.nobs != rows:
        raise ValueError(f"{name} must have {rows} rows, got {data.nobs}")
    return data.values


def _check(given: object, name: str) -> _Equation:
    if not isinstance(given, Mapping) or "alpha" not in given:
        raise ValueError(f"{name} must be a dict with 'alpha', and 'phi', 'psi', 'beta' at will")
    for key in given:
        option(key, f"each key of {name}", ("phi", "psi", "alpha", "beta", "extended"))
    first = 0 if switch(given.get("extended", False), "extended") else 1
    starts = {"phi": 0, "alpha": 0, "psi": first, "beta": first}
    present = [key for key in starts if finite_numbers(given.get(key, []), key).size]
    values = {key: vector(given[key], f"{key} of {name}") for key in present}
    rows = np.zeros((4, 1 + max(map(len, values.values()), default=0)))
    for row, (key, start) in zip(rows, starts.items(), strict=True):
        row[start : start + len(values.get(key, ()))] = values.get(key, ())
    if rows[1, 0] <= 0 or rows[1::2].min() < 0:
        raise ValueError(
            f"in {name}, alpha's constant must be positive, and no alpha or beta negative"
        )
    return _Equation(rows[:2], rows[2:])


def _run(equations: list[_Equation], eta: Floats, modelled: bool) -> Floats:
    """Generate first the series whose value on the same date the other needs."""
    needs = [equation.other[:, 0].any() for equation in equations]
    if all(needs):
        raise ValueError("only one of x and y may depend on the other's value on the same date")
    order = [0, 1] if needs[1] else [1, 0]
    lags = max(equation.own.shape[1] for equation in equations)
    constants, slopes = np.zeros((2, 2, 1)), np.zeros((2, 2, lags, 2))
    for i, (own, other) in enumerate(equations[k] for k in order):
        constants[:, i, 0] = own[:, 0]
        slopes[:, i, 1 : own.shape[1], i] = own[:, 1:]
        slopes[:, i, : other.shape[1], 1 - i] = other
    gamma, delta = np.concatenate([constants, slopes.reshape(2, 2, -1)], axis=2)
    values = _core.simulate_autoregressions(eta[:, order], gamma, delta)[:, order]
    # A stationary path may have huge spikes, but its typical size does not grow.
    quarters = np.array_split(np.abs(values[:, : 1 + modelled]), 4)
    grows = len(values) >= 40 and np.any(
        np.median(quarters[3], 0) > 1e6 * np.median(quarters[1], 0)
    )
    if grows or not np.abs(values).max() < 1e100:
        raise ValueError(
            "the equations of x and y are explosive: the simulated values keep growing"
        )
    return values
