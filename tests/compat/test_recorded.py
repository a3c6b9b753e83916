"""compat against R's recorded values, as recorded and under transformations of known effect."""

import inspect
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import twins
from support.recorded import CALLS, recorded

import ccgarch_py as cc
from ccgarch_py import compat

many = settings(max_examples=150)
DATA = ("dvar", "u", "x", "h", "tr_var")


def calls_of(*names):
    return st.sampled_from([call for call in CALLS if call.name in names or not names])


@pytest.mark.usefixtures("every_core")
@recorded()
def test_every_recorded_call(call):
    call.check(call.run(compat))


def test_the_recording_covers_all_36_functions():
    not_in_r = {"set_seed", "compare", "DccEstimation", "EcccEstimation"}
    assert {call.python_name for call in CALLS} == set(compat.__all__) - not_in_r
    assert len(set(compat.__all__) & set(cc.__all__)) == 36


def test_functions_without_defects_are_the_very_same():
    same = [name for name in compat.__all__ if getattr(compat, name) is getattr(cc, name, None)]
    assert len(same) == 19


@pytest.mark.parametrize("name", sorted(set(compat.__all__) & set(cc.__all__)))
def test_both_namespaces_take_rs_arguments_in_rs_order(name):
    ours = inspect.signature(getattr(cc, name)).parameters.values()
    positional = [x.name for x in ours if x.kind is not x.KEYWORD_ONLY]
    if getattr(compat, name) is not getattr(cc, name):
        assert list(inspect.signature(getattr(compat, name)).parameters) == positional


FORMS = [
    np.ndarray.tolist,
    np.asfortranarray,
    lambda x: np.repeat(x, 2, axis=0)[::2],
    lambda x: np.flip(np.flip(x).copy()),
    lambda x: x.astype(">f8"),
    lambda x: pd.DataFrame(x) if x.ndim == 2 else pd.Series(x),
]


@many
@given(call=calls_of(), form=st.sampled_from(FORMS))
def test_the_form_of_the_arguments_changes_nothing(call, form):
    arrays = {name: form(x) for name, x in call.args.items() if isinstance(x, np.ndarray)}
    call.check(call.run(compat, **arrays))


def transformed(call, on_data, on_a, on_matrix, on_R=lambda x: x):
    """Apply a change of the series to every argument, parameter vectors included."""
    args, model = dict(call.args), call.args.get("model")
    n = next(args[name].shape[-1] for name in ("dvar", "u", "x", "A") if name in args)
    actions = {"a": on_a, "A": on_matrix, "B": on_matrix, "R": on_R, "h": on_a}
    for name in args.keys() & {*actions, *DATA}:
        args[name] = actions.get(name, on_data)(args[name])
    if model and "param" in args:
        power = 1 if call.name == "loglik.dcc" else 2
        *garch, rest = twins.unstack(args["param"], n, model)
        a, A, B = (x**power for x in garch)
        theta = twins.stack(on_a(a), on_matrix(A), on_matrix(B), model) ** (1 / power)
        if call.name == "loglik.eccc":
            rest = twins.lower(on_R(twins.from_lower(rest, n)))
        args["param"] = np.concatenate([theta, rest])
    return replace(call, args=args)


def series_of(call):
    shape = next(call.args[name].shape for name in ("dvar", "u", "x", "A") if name in call.args)
    return shape[1] if len(shape) == 2 else 1


LIKELIHOODS = ("loglik.dcc", "loglik.dcc1", "loglik.eccc")
MOMENTS = ("rob.sk", "rob.kr", "jb.test")
UNCHANGED = ("loglik.dcc2", "grad.dcc2", "stationarity", "fourth", "nt.test", "hh.test")


@many
@given(
    call=calls_of(*LIKELIHOODS, *MOMENTS, *UNCHANGED, "vector.garch", "dcc.est"),
    random=st.randoms(),
)
def test_permuting_the_series(call, random):
    n = series_of(call)
    order = random.sample(range(n), n)

    def columns(x):
        return x[..., order] if n > 1 else x

    def both(x):
        return x[..., order, :][..., order]

    expected = call.value
    if call.name == "vector.garch":
        expected = columns(expected)
    elif call.name == "dcc.est":
        expected = {k: both(x.reshape(-1, n, n)).reshape(x.shape) for k, x in expected.items()}
    elif call.name in MOMENTS:
        expected = expected.iloc[:, order].set_axis(expected.columns, axis=1)
    moved = replace(transformed(call, columns, columns, both, both), value=expected)
    moved.check(moved.run(compat))


@many
@given(
    call=calls_of(
        *LIKELIHOODS, *MOMENTS, "ljung.box.test", "stationarity", "fourth", "vector.garch"
    ),
    powers=st.lists(st.floats(-3, 3), min_size=4, max_size=4),
)
def test_rescaling_the_series(call, powers):
    scale = 10 ** np.array(powers[: series_of(call)])
    ratios = np.outer(scale**2, scale**-2.0)
    moved = transformed(call, lambda x: x * scale, lambda x: x * scale**2, lambda x: x * ratios)
    ours = moved.run(compat)
    if call.name == "vector.garch":
        ours = ours / scale**2
    elif call.name in LIKELIHOODS:
        shift = len(call.args["dvar"]) * np.log(scale).sum()
        ours -= -2 * shift if call.name == "loglik.dcc" else shift  # D4 doubles it
    call.check(ours)
