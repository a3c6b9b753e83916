"""Transition variables, and the weights that they give the states.

With d variables there are 2^d states, the first variable's changing fastest: R1 and R2, or P11,
P21, P12 and P22.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import scipy

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.observations import Observations, observe, require_same_dates
from ccgarch_py.data.tables import as_pandas

_TWO_VARIABLES = ("tr_var1", "tr_var2")


def logistic(transitions: Floats, variables: Floats) -> Floats:
    """Give G for each column of the variables, from (γ, c) for each."""
    gamma, c = transitions.reshape(-1, 2).T
    return scipy.special.expit(gamma * (variables - c))


def state_weights(G: Floats) -> Floats:
    """Give each date's weights of the states."""
    weights = np.ones((len(G), 1))
    for column in G.T[:, :, None]:
        weights = np.hstack([weights * (1 - column), weights * column])
    return weights


def later_variables(
    tr_var: object, is_time: Sequence[bool], time: Floats, like: Observations
) -> Floats:
    """Give the transition variables on further dates. Time runs on by itself."""
    values = np.tile(time[:, None], len(is_time))
    given = np.flatnonzero(np.logical_not(is_time))
    if not len(given):
        if tr_var is not None:
            raise ValueError("this model takes no tr_var: it has no transition variable but time")
        return values
    if tr_var is None:
        raise ValueError(f"this model needs tr_var, its transition variable for {like.argument}")
    values[:, given] = _checked(tr_var, like) if len(given) == 1 else _checked_two(tr_var, like)
    return values


def _checked(tr_var: object, like: Observations) -> Floats:
    variable = observe([tr_var] * like.nobs if np.isscalar(tr_var) else tr_var, "tr_var", series=1)
    require_same_dates(variable, like)
    return variable.values


def _checked_two(tr_var: object, like: Observations) -> Floats:
    both = as_pandas(tr_var, "tr_var")
    if not isinstance(both, Mapping | pd.DataFrame) or set(both) != set(_TWO_VARIABLES):
        raise ValueError(
            "with two transition variables, tr_var must be a dict of 'tr_var1' and 'tr_var2'"
        )
    return np.hstack([_checked(both[name], like) for name in _TWO_VARIABLES])
