"""The extension's edge: shapes, threads, Ctrl-C and the choice of instruction set."""

import os
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.models import draw_case

from ccgarch_py import _core
from ccgarch_py._core import loader
from ccgarch_py.inference.layout import variance_layout
from ccgarch_py.models.dcc.recursion import Innovations


def valid_calls():
    case = draw_case(3, 40, "extended")
    eps, theta, phi, n = case.eps, case.theta, case.phi, case.n
    terms, data = variance_layout(n, "extended").terms, tuple(Innovations.of(case.z))
    diagonal = variance_layout(n, "diagonal")
    every = np.arange(len(theta))
    sensitivity = _core.dcc_dated_derivatives(data, phi)[-1]
    transition, rule = (eps, case.z[:, :1], False), (0.1 * case.R, 0.1, 0.8, 0.05, True, case.R)
    point = np.concatenate([theta, [0.1, 0.2, 0.3], [0.3, 0.2, 0.1], [2, 0]])
    regression = eps[:, 0], eps[:, 1:], np.ones((40, 1)), 1, 1, 1, 1, "garch", "normal"
    widest = *regression[:-2], "aparch", "skew-t"
    margin = regression, np.full(7, 0.1), np.ones(2)
    links = np.array([[0, 1]]), np.ones((1, 2)), case.A, np.ones(n), case.R
    bekk = eps, 2, False, False
    bekk_point = np.r_[1, 0, 0, 1, 0, 1, np.tile(case.R.ravel(), 2)] / 3
    return {
        "bekk_objective": (bekk, bekk_point),
        "bekk_derivatives": ((eps, 1, True, True), bekk_point[:16]),
        "fit_bekk": (bekk, bekk_point[None], np.array([7, 16]), 0.1),
        "continue_bekk": (eps, 2, (case.R, case.A, case.B, case.A, case.R), 7, np.arange(n)),
        "regression_filter": (regression, np.full(7, 0.1)),
        "regression_derivatives": (widest, np.full(11, 0.1)),
        "regression_slopes": ((*regression[:-2], "egarch", "t"), np.full(9, 0.1)),
        "regression_start": (regression, np.full(7, 0.1)),
        "continue_margins": (eps, True, case.h[:7], [margin] * n, np.arange(n), links),
        "regression_objective": (regression, np.full(7, 0.1)),
        "fit_regression": (regression, np.full((1, 7), 0.1), np.zeros(7), np.ones(7), np.eye(7)),
        "simulate_autoregressions": (eps, np.full((n, 7), 0.1), np.full((n, 7), 0.1)),
        "comovement_scores": (eps[:, :2], np.zeros(5)),
        "fit_comovement": (eps[:, :2], np.zeros((1, 2)), -np.ones(2), np.ones(2)),
        "filter_variances": (eps, terms, theta),
        "variance_derivatives": (eps, terms, theta, case.h, np.arange(n), every),
        "nt_regressions": (eps, case.h, 1, 0.8, True),
        "fit_equations": (eps, diagonal.terms, np.full((1, 3 * n), 0.3)),
        "link_statistics": (eps[:, 0], case.h, 1, 1, eps**2),
        "network_statistics": ((eps, True, case.h[:, :1]), 1.0),
        "link_sizes": ((eps, True, case.h[:, :1]), np.array([[0, 1]])),
        "fit_garch11": (eps, np.tile([0.1, 0.1, 0.8], (1, n))),
        "simulate_variances": (eps, terms, theta, np.ones(1 + 4 * n), 7),
        "continue_variances": (eps, terms, theta, np.ones(1 + 4 * n)),
        "covariances": (eps, case.R),
        "weight_states": (eps[:9], n, n, eps[9:18], n, 0.9, 4, np.array([5, 40])),
        "ccc_objective": (eps, terms, theta[None]),
        "ccc_gradient": (eps, terms, theta),
        "ccc_scores": (eps, terms, theta, every),
        "ccc_curvature": (eps, terms, theta, every, True),
        "fit_ccc": (eps, terms, theta[None]),
        "ccc_covariances": (eps, terms, theta),
        "dcc_path": (data, phi, True),
        "dcc_objective": (data, phi[None], 1),
        "fit_dcc": (data, phi[None], 1),
        "dcc_second_stage": (data, phi),
        "two_step_covariance": (eps, terms, theta, _core.dcc_second_stage(data, phi)),
        "two_step_sandwich": (eps, case.R[:2, :2], case.R[2:, :2], case.R[2:, 2:]),
        "dcc_dated_likelihood": (data, phi),
        "dcc_dated_derivatives": (data, phi),
        "dcc_response": (data, phi, sensitivity, np.ones((40, 2 * n)), True),
        "stcc_objective": (transition, terms, point[None]),
        "stcc_derivatives": (transition, terms, point),
        "fit_stcc": (transition, terms, point[None], np.array([[0.1, 100], [-1, 1]]), True),
        "stcc_variance_slopes": (transition, terms, point),
        "cdcc_target": (data, phi),
        "continue_dcc": (eps, rule, 5),
        "correlate_dcc": (eps, rule, 7, 5),
        "continue_autoregression": (eps, np.full((n, 2 * n), 0.1), np.ones(2 * n), 7),
        "correlate_states": (eps, np.ones((40, 1)), case.R.reshape(1, -1)),
    }


VALID_CALLS = valid_calls()


def spoil(value, draw):
    """Change one array's shape or one entry, however deep it lies."""
    if isinstance(value, tuple | list):
        k = draw(st.integers(0, len(value) - 1))
        return (*value[:k], spoil(value[k], draw), *value[k + 1 :])
    if not isinstance(value, np.ndarray):
        return draw(st.sampled_from([0, -1, 10**9, None]))
    if value.size and draw(st.booleans()):
        odd = [0, -1, 10**6] if value.dtype.kind == "i" else [0, -1, np.nan, np.inf, 1e300, 1e-320]
        spoiled = value.copy()
        spoiled.flat[draw(st.integers(0, value.size - 1))] = draw(st.sampled_from(odd))
        return spoiled
    shape = [draw(st.sampled_from([size, size, 0, 1, size + 1])) for size in value.shape]
    return np.resize(value, shape)


def test_every_kernel_is_fuzzed():
    kernels = {name for name in dir(loader.active) if callable(getattr(loader.active, name))}
    settings = {"abandon_on", "limit_threads", "supported_instruction_sets"}
    assert {name for name in kernels if name[0] != "_"} - settings == set(VALID_CALLS)


@pytest.mark.parametrize("name", VALID_CALLS)
@settings(max_examples=120)
@given(data=st.data())
def test_bad_shapes_and_values_raise_or_return_but_never_crash(name, data):
    kernel, arguments = getattr(_core, name), VALID_CALLS[name]
    try:
        result = kernel(*spoil(arguments, data.draw))
    except (ValueError, TypeError) as refusal:
        result = refusal
    assert result is not None


def test_a_wrong_shape_is_named():
    eps, terms, theta = VALID_CALLS["filter_variances"]
    with pytest.raises(ValueError, match="one parameter for each term"):
        _core.filter_variances(eps, terms, theta[:-1])
    with pytest.raises(ValueError, match="existing equations"):
        _core.filter_variances(eps[:, :2], terms, theta)


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("threads", [1, 2])
def test_a_long_call_lets_python_threads_run_and_answers_ctrl_c(threads):
    data = Innovations.of(np.random.default_rng(0).standard_normal((1000, 60)))
    hours_of_work = np.tile([0.02, 0.9], (10**6, 1))
    # The timer can fire only if the call has released the GIL.
    timer = threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT])
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    limit = _core.limit_threads(threads)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            _core.dcc_objective(data, hours_of_work, 1)
    finally:
        _core.limit_threads(limit)
        signal.signal(signal.SIGINT, usual)
    assert np.isfinite(_core.dcc_objective(data, hours_of_work[:1], 1)).all()


def version_with(instruction_set):
    environment = {**os.environ, "CCGARCH_SIMD": instruction_set}
    command = [sys.executable, "-m", "ccgarch_py", "--version"]
    return subprocess.run(command, env=environment, capture_output=True, text=True)


def test_the_environment_chooses_the_instruction_set():
    assert "(baseline core)" in version_with("baseline").stdout
    assert f"({loader.available()[-1]} core)" in version_with("").stdout
    assert "CCGARCH_SIMD must be one of baseline" in version_with("mmx").stderr
