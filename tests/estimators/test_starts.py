"""The estimators need no start, so a poor one changes nothing."""

import numpy as np
import pytest
from support.models import tolerating

import ccgarch_py as cc

EYE = np.eye(2)


@pytest.fixture
def pair(returns):
    return returns.iloc[:600, :2]


@pytest.mark.parametrize(
    ("estimator", "start", "options", "cause"),
    [
        (cc.eccc_estimation, {"R": [[1.1, 0.6], [0.6, 0.9]]}, {}, "diagonal is not all ones"),
        (cc.eccc_estimation, {"R": [0.22, 0.53]}, {}, "R must be a 2×2 matrix"),
        (cc.eccc_estimation, {"R": 0.5}, {"dist": "t"}, "R must be a 2×2 matrix"),
        (cc.eccc_estimation, {"R": np.ones((2, 2))}, {}, "not positive definite"),
        (cc.eccc_estimation, {"R": [[1, 0], [0.5, 1]]}, {}, "not symmetric"),
        (cc.eccc_estimation, {"A": -0.1 * EYE}, {}, "A must not be negative"),
        (cc.dcc_estimation, {"inia": [-0.1, 0.1]}, {}, "inia must not be negative"),
        (cc.dcc_estimation, {"iniB": EYE - 0.1}, {"model": "extended"}, "iniB must not be"),
        (cc.dcc_estimation, {"ini_dcc": [0.2, 0.85]}, {}, "ini_dcc must have"),
        (cc.dcc_estimation, {"ini_dcc": [-0.1, 0.8, 0]}, {"dynamics": "adcc"}, "ini_dcc must have"),
        (cc.dcc_estimation1, {"B": -EYE}, {}, "B must not be negative"),
        (cc.dcc_estimation2, {"para": [0.5, 0.6]}, {}, "para must have"),
    ],
)
def test_a_start_out_of_bounds_is_set_aside_with_a_warning(pair, estimator, start, options, cause):
    with tolerating():
        expected = estimator(dvar=pair, **options)
        with pytest.warns(cc.StartWarning, match=cause):
            found = estimator(dvar=pair, **start, **options)
    estimates = "params" if isinstance(found, cc.Fit) else "par"
    np.testing.assert_array_equal(getattr(found, estimates), getattr(expected, estimates))


@pytest.mark.parametrize("model", ["diagonal", "extended"])
@pytest.mark.parametrize("estimator", [cc.dcc_estimation, cc.eccc_estimation])
@pytest.mark.parametrize(("a", "A", "B"), [(0, 0, 0), (1, 1, 9), (1e12, 0.1, 0.8), (0, 0, 1)])
def test_a_hopeless_start_within_bounds_does_no_harm(pair, estimator, model, a, A, B):
    with tolerating():
        found = estimator([a, a], A * EYE, B * EYE, dvar=pair, model=model)
        assert found.loglik == pytest.approx(estimator(dvar=pair, model=model).loglik, abs=1e-6)


@pytest.mark.filterwarnings("ignore::ccgarch_py.BoundaryWarning")
def test_one_series_moves_find_what_the_shared_starts_miss(dow):
    found = cc.dcc_estimation1(dow.iloc[3000:, 20:], model="extended")
    assert found.value < 48072.3  # the shared starts end at 48074.76


@pytest.mark.filterwarnings("error::ccgarch_py.SlowFitWarning")
def test_a_fit_of_over_ten_minutes_says_so_before_it_starts():
    y = np.random.default_rng(0).standard_normal((8000, 50))
    with pytest.raises(cc.SlowFitWarning, match=r"minutes.*spillovers="):
        cc.dcc_estimation(dvar=y, model="extended")
