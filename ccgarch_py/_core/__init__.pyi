# The functions are documented in the headers at the top of cpp/core.
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ccgarch_py._core import loader as loader

_Floats: TypeAlias = NDArray[np.float64]
_Indices: TypeAlias = NDArray[np.intp]
_Minimum: TypeAlias = tuple[_Floats, float, bool, int, int]
_Innovations: TypeAlias = tuple[_Floats, _Floats, _Floats, _Indices]
_SecondStage: TypeAlias = tuple[_Floats, _Floats, Sequence[_Floats]]
_Sensitivity: TypeAlias = tuple[_Floats, _Floats]
_TransitionData: TypeAlias = tuple[_Floats, _Floats]

least_intercept: float
least_room: float
most_lags: int
partial_margin: float

def supported_instruction_sets() -> list[str]: ...
def limit_threads(limit: int, /) -> int: ...
def filter_variances(eps: _Floats, terms: _Indices, theta: _Floats, /) -> _Floats: ...
def variance_derivatives(
    eps: _Floats,
    terms: _Indices,
    theta: _Floats,
    h: _Floats,
    series: _Indices,
    parameters: _Indices,
    /,
) -> _Floats: ...
def fit_garch11(eps: _Floats, starts: _Floats, /) -> list[_Minimum]: ...
def simulate_variances(
    z: _Floats, terms: _Indices, theta: _Floats, h0: _Floats, /
) -> tuple[_Floats, _Floats]: ...
def ccc_objective(eps: _Floats, terms: _Indices, points: _Floats, /) -> _Floats: ...
def ccc_scores(
    eps: _Floats, terms: _Indices, point: _Floats, parameters: _Indices, /
) -> _Floats: ...
def ccc_curvature(
    eps: _Floats, terms: _Indices, point: _Floats, parameters: _Indices, exact: bool, /
) -> _Floats: ...
def fit_ccc(eps: _Floats, terms: _Indices, starts: _Floats, /) -> _Minimum: ...
def ccc_covariances(
    eps: _Floats, terms: _Indices, point: _Floats, /
) -> tuple[_Floats, _Floats, _Floats]: ...
def dcc_path(data: _Innovations, phi: _Floats, normalized: bool, /) -> _Floats: ...
def dcc_objective(data: _Innovations, points: _Floats, thinning: int, /) -> _Floats: ...
def fit_dcc(data: _Innovations, starts: _Floats, thinning: int, /) -> _Minimum: ...
def dcc_second_stage(data: _Innovations, phi: _Floats, /) -> _SecondStage: ...
def two_step_covariance(
    eps: _Floats, terms: _Indices, theta: _Floats, second: _SecondStage, /
) -> _Floats: ...
def dcc_dated_derivatives(
    data: _Innovations, phi: _Floats, /
) -> tuple[_Floats, _Floats, _Floats, _Floats, list[_Sensitivity], _Sensitivity]: ...
def dcc_response(
    data: _Innovations,
    phi: _Floats,
    sensitivity: _Sensitivity,
    log_h_slopes: _Floats,
    moving_start: bool,
    /,
) -> _Floats: ...
def stcc_objective(data: _TransitionData, terms: _Indices, points: _Floats, /) -> _Floats: ...
def stcc_derivatives(
    data: _TransitionData, terms: _Indices, point: _Floats, /
) -> tuple[_Floats, _Floats]: ...
def fit_stcc(
    data: _TransitionData, terms: _Indices, starts: _Floats, limits: _Floats, /
) -> _Minimum: ...
def color_dcc(
    draws: _Floats, R: _Floats, phi: _Floats, z0: _Floats, kept: int, /
) -> tuple[_Floats, _Floats]: ...
def color_mixture(draws: _Floats, weights: _Floats, states: _Floats, /) -> _Floats: ...
