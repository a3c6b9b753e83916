import os
import signal
import sys
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import HealthCheck, settings

import ccgarch_py as cc
from ccgarch_py._core import loader

os.environ["MPLBACKEND"] = "agg"
# A shell's background job ignores Ctrl-C, and so would the processes that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# Data that the project may not redistribute.
OUTSIDE_DATA = Path(__file__).parents[2] / "shared" / "data"


def outside_file(name):
    if not (OUTSIDE_DATA / name).exists():
        pytest.skip(f"{name} is not distributed with the project")
    return OUTSIDE_DATA / name


@pytest.fixture(params=loader.available())
def every_core(request, monkeypatch):
    """Run a test on each build of the core that this processor can execute."""
    monkeypatch.setattr(loader, "active", loader.select(request.param))


@pytest.fixture(autouse=True)
def closed_figures():
    yield
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")


@pytest.fixture
def returns():
    return cc.log_returns(cc.datasets.eu_stock_markets())


@pytest.fixture(scope="session")
def yen_franc():
    """The returns of Nakatani (2010), chapter 2."""
    rates = [
        pd.read_csv(outside_file(name), index_col=0, parse_dates=True, na_values=".")
        for name in ("DEXJPUS.csv", "DEXSZUS.csv")
    ]
    return cc.log_returns(rates[0].join(rates[1]).dropna().loc["1975-01-02":"2005-12-02"])


@pytest.fixture(scope="session")
def dow():
    return pd.read_csv(outside_file("dji30_returns.csv.gz"), index_col=0, parse_dates=True)


@pytest.fixture(scope="session")
def us_stocks():
    prices = pd.read_csv(outside_file("us_stocks.csv.gz"), index_col=0, parse_dates=True)
    with pytest.warns(cc.AssumptionWarning, match="jumps"):
        return cc.log_returns(prices, demean=False)
