"""Transition functions and variables, as users give them."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ccgarch_py.data.arguments import Floats, option, vector
from ccgarch_py.data.observations import Column, Data, Observations, observe, require_same_dates
from ccgarch_py.data.screening import centered_series, require_independent
from ccgarch_py.parts.correlations.transitions import logistic
from ccgarch_py.parts.means.regressors import on_dates


def tr_func(tr_par: ArrayLike, tr_var: Data) -> Column:
    """Evaluate the logistic transition function G = 1/(1 + exp(-γ·(s - c))).

    Parameters
    ----------
    tr_par : array_like
        The speed γ and the location c.
    tr_var : array_like
        The transition variable s.

    Returns
    -------
    ndarray or Series

    Examples
    --------
    >>> cc.tr_func([2, 0.5], [0, 0.5, 2]).round(3)
    array([0.269, 0.5  , 0.953])
    """
    data = observe([tr_var] if np.isscalar(tr_var) else tr_var, "tr_var", series=1)
    return data.as_column(logistic(check_transition(tr_par, "tr_par"), data.values)[:, 0])


def check_transition(values: object, name: str) -> Floats:
    """Check the parameters of a logistic transition."""
    return vector(values, name, 2, " (gamma, c)")


def is_time(value: object, name: str) -> bool:
    """Tell whether a transition variable is given by its name."""
    return isinstance(value, str) and option(value, name, ["time"]) == "time"


def check_variables(given: Mapping[str, object], like: Observations, first: int = 0) -> Floats:
    """Check transition variables, under their arguments' names, and keep the rows from `first`."""
    columns = []
    for name, value in given.items():
        if is_time(value, name):
            value = np.arange(1 - first, like.nobs + 1 - first) / (like.nobs - first)
        variable = observe(on_dates(value, name, like), name, series=1)
        require_same_dates(variable, like)
        centered_series(variable.rows(slice(first, None)))
        columns.append(variable.values[first:])
    return np.hstack(columns)


def require_different(variables: Floats, names: str) -> None:
    """Refuse two variables that are one, under which a state is never visited."""
    data = Observations(variables, names)
    deviations = centered_series(data)
    try:
        require_independent(data, deviations @ deviations.T)
    except ValueError:
        raise ValueError(
            f"{names} are collinear, so one of the four states is never visited and cannot be "
            "estimated: use different variables"
        ) from None
