"""The simulators on R's random stream, with its unscaled, independent Student t draws (D7)."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from ccgarch_py.compat.streams import check_degrees, rt
from ccgarch_py.data.arguments import (
    Floats,
    correlation_matrix,
    option,
    square_matrix,
    vector,
)
from ccgarch_py.exceptions import CcgarchWarning, warn
from ccgarch_py.inference.layout import MODELS, normalized
from ccgarch_py.models.ccc.simulation import simulate_ccc
from ccgarch_py.models.dcc.simulation import DccSimulation, simulate_dcc
from ccgarch_py.models.stcc.simulation import (
    StccSimulation,
    simulate_stcc,
    simulate_transition_variable,
)
from ccgarch_py.models.stcc.transition import check_transition
from ccgarch_py.parts.variance.coefficients import check_garch, check_univariate
from ccgarch_py.parts.variance.simulation import (
    Design,
    Draw,
    Simulation,
    check_design,
    simulate_univariate,
)


def uni_vola_sim(a: ArrayLike, nobs: int, d_f: float = math.inf, cut: int = 1000) -> Simulation:
    """Simulate a GARCH(1,1) as R does after the same `set_seed`.

    Examples
    --------
    >>> compat.set_seed(1)
    >>> compat.uni_vola_sim([0.1, 0.1, 0.8], 2, cut=0).eps.round(4)
    array([-0.6265,  0.178 ])
    """
    return simulate_univariate(check_univariate(a, "a"), nobs, cut, _draws(d_f))


def eccc_sim(
    nobs: int,
    a: ArrayLike,
    A: ArrayLike,
    B: ArrayLike,
    R: ArrayLike,
    d_f: float = math.inf,
    cut: int = 1000,
    model: str | None = None,
) -> Simulation:
    """Simulate a CCC as R does after the same `set_seed`. As in R, `model` is required.

    Examples
    --------
    >>> compat.eccc_sim(250, a, A, B, R, model="diagonal").eps.shape
    (250, 2)
    """
    return simulate_ccc(_design(nobs, a, A, B, cut, model), R, _draws(d_f), _covariance_matrix)


def dcc_sim(
    nobs: int,
    a: ArrayLike,
    A: ArrayLike,
    B: ArrayLike,
    R: ArrayLike,
    dcc_para: ArrayLike,
    d_f: float = math.inf,
    cut: int = 1000,
    model: str | None = None,
) -> DccSimulation:
    """Simulate a DCC as R does after the same `set_seed`. As in R, `model` is required.

    Examples
    --------
    >>> compat.dcc_sim(250, a, A, B, R, [0.05, 0.9], model="diagonal").dcc.shape
    (250, 4)
    """
    design = _design(nobs, a, A, B, cut, model)
    return simulate_dcc(design, R, dcc_para, _draws(d_f), check=_covariance_matrix)


def stcc_sim(
    nobs: int,
    a: ArrayLike,
    A: ArrayLike,
    B: ArrayLike,
    R1: ArrayLike,
    R2: ArrayLike,
    tr_par: ArrayLike,
    st_par: ArrayLike,
    d_f: float = math.inf,
    cut: int = 1000,
    model: str | None = None,
) -> StccSimulation:
    """Simulate an STCC as R does after the same `set_seed`. As in R, `model` is required.

    `tr_par` holds the transition variable's three GARCH parameters and `st_par` is (γ, c), and
    `tr_var`, `st` and `vecR` keep their burn-in (D8). The order of R's manual gives a warning and
    what R gives: the missing third GARCH parameter is 0, and the third of `st_par` is ignored.

    Examples
    --------
    >>> path = compat.stcc_sim(250, a, A, B, R, R, [0.02, 0.04, 0.95], [5, 0], model="diagonal")
    >>> len(path.eps), len(path.st)
    (250, 1250)
    """
    design, draw = _design(nobs, a, A, B, cut, model), _draws(d_f)
    garch, transition = _as_r_reads(vector(tr_par, "tr_par"), vector(st_par, "st_par"))
    tr_var = simulate_transition_variable(design, garch, "tr_par", _draws(math.inf))
    states = {"R1": R1, "R2": R2}
    return simulate_stcc(
        design, states, transition, tr_var, draw, kept=len(tr_var), check=_covariance_matrix
    )


def _as_r_reads(tr_par: Floats, st_par: Floats) -> tuple[Floats, Floats]:
    """Give the transition variable's GARCH parameters, and (γ, c). R checks neither length."""
    if len(tr_par) < 2 or len(st_par) < 2 or (len(tr_par), len(st_par)) == (3, 2):
        return tr_par, check_transition(st_par, "st_par")
    garch, transition = np.append(tr_par, 0)[:3], st_par[:2]
    outcome = "ignores any further values"
    if len(tr_par) == 2:
        outcome = (
            "reads past the end of this tr_par, where 0 is assumed. For the manual's model, swap "
            "the two, or call ccgarch_py.stcc_sim"
        )
    warn(
        CcgarchWarning(
            f"against its manual (D8), R takes the transition variable's GARCH parameters from "
            f"tr_par, here {garch.tolist()}, and (gamma, c) from st_par, here "
            f"{transition.tolist()}. It {outcome}"
        )
    )
    return garch, transition


def _design(nobs: object, a: object, A: object, B: object, cut: object, model: object) -> Design:
    return check_design(check_garch(a, A, B), nobs, cut, option(model, "model", MODELS))


def _covariance_matrix(value: object, name: str, size: int) -> Floats:
    """Check a matrix that should hold correlations, for which R takes covariances too."""
    matrix = square_matrix(value, name, size)
    variances = matrix.diagonal()
    if variances.min() <= 0 or np.allclose(variances, 1, rtol=0, atol=1e-8):
        return correlation_matrix(matrix, name, size)
    correlation_matrix(normalized(matrix), f"{name}, scaled to a unit diagonal,")
    warn(
        CcgarchWarning(
            f"{name} is a covariance matrix, which R uses as it is, but ccgarch_py refuses: the "
            "model needs a correlation matrix"
        )
    )
    return matrix


def _draws(d_f: object) -> Draw:
    df = check_degrees(d_f, "d_f")

    def by_columns(dates: int, series: int) -> Floats:
        return np.ascontiguousarray(rt(dates * series, df).reshape(dates, series, order="F"))

    return by_columns
