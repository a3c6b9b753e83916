"""Estimates of multiarch 0.2.0, with mean="zero" and convention="tsmarch", as test values."""

import numpy as np
import pytest

import ccgarch_py as cc
from ccgarch_py.models.dcc.options import DccOptions
from ccgarch_py.models.dcc.search import fit_second_stage

pytestmark = pytest.mark.filterwarnings("ignore::ccgarch_py.BoundaryWarning")

THEIRS = {
    "Europe": {
        "adcc": [0.017015, 0.919859, 0.020559],
        "gjr": [0.042441, 0.295687, 0.087429, 0.065036, 0.029960, 0.896331],
        "t": [0.030522, 0.906998, 8.006825],
    },
    "Dow": {
        "adcc": [0.006340, 0.988212, 0.001339],
        "gjr": [
            *(0.049246, 0.080326, 0.046321, 0.066879, 0.072313, 0.049118, 0.051488, 0.093021),
            *(0.052115, 0.071561, 0.007173, 0.987879),
        ],
        "t": [0.005539, 0.990841, 9.393828],
    },
}


@pytest.fixture(params=THEIRS)
def case(request, returns):
    if request.param == "Europe":
        return returns, THEIRS["Europe"]
    # Citigroup's variance is not stationary, which multiarch does not allow.
    stocks = request.getfixturevalue("dow").iloc[:, :11].drop(columns="C")
    return stocks - stocks.mean(), THEIRS["Dow"]


@pytest.mark.parametrize(("name", "options"), [("gjr", {"leverage": True}), ("t", {"dist": "t"})])
def test_leverage_and_tails(case, name, options):
    y, theirs = case
    ours = cc.dcc_estimation(dvar=y, **options).params.iloc[-len(theirs[name]) :]
    assert ours.tolist() == pytest.approx(theirs[name], rel=1e-4, abs=1e-4)


def test_the_asymmetric_dcc_differs_only_by_its_target(case):
    """Under that convention, N̄ is the covariance of the falls rather than their mean product."""
    y, theirs = case
    fit = cc.dcc_estimation(dvar=y, dynamics="adcc")
    assert fit.params.iloc[-3:].tolist() == pytest.approx(theirs["adcc"], abs=3e-3)
    data = DccOptions(dynamics="adcc").likelihood(fit.std_resid.to_numpy()).innovations
    model = data.model._replace(fall_target=np.cov(data.z.clip(max=0).T))
    assert fit_second_stage(data._replace(model=model), None).point == pytest.approx(
        theirs["adcc"], abs=1e-4
    )
