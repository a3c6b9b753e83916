"""A price that stands still is named, with its dates. Holidays and coarse ticks are not."""

import numpy as np
import pandas as pd
import pytest
from conftest import outside_file
from support.fits import PAST

import ccgarch_py as cc
from ccgarch_py import compat
from ccgarch_py.data.observations import observe
from ccgarch_py.data.screening import screen_returns
from ccgarch_py.exceptions import collected_warnings

EYE = np.eye(2)
TAKERS = {
    "garch": lambda y: cc.garch_estimation(y.CAC, variance="gjr"),
    "dcc": lambda y: cc.dcc_estimation(dvar=y),
    "dcc on a VAR": lambda y: cc.dcc_estimation(dvar=y, mean="var"),
    "margins": lambda y: cc.dcc_estimation(dvar=y, margins={"variance": "gjr"}),
    "first stage": cc.dcc_estimation1,
    "second stage": cc.dcc_estimation2,
    "ccc": lambda y: cc.eccc_estimation(dvar=y),
    "stcc": lambda y: cc.stcc_estimation(y, "time"),
    "bekk": lambda y: cc.bekk_estimation(y, "diagonal"),
    "fdar": lambda y: cc.fdar_estimation(y.SMI, y.CAC, 1, 1),
    "network": cc.spillover_network,
    "nt_test": cc.nt_test,
    "hong_test": lambda y: cc.hong_test(y.SMI, y.CAC),
    "compat": lambda y: compat.dcc_estimation1(y, [0.1] * 2, 0.1 * EYE, 0.8 * EYE, "diagonal"),
}


def halted(first, length):
    returns = PAST.iloc[:500, :2].copy()
    returns.iloc[first : first + length, 1] = 0
    return returns


def stale_messages(take, returns):
    with collected_warnings() as caught:
        take(returns)
    return [str(x) for x in caught if isinstance(x, cc.MostlyZerosWarning) and "stale" in str(x)]


def screen(returns):
    screen_returns(observe(returns, "dvar"))


@pytest.mark.parametrize("take", TAKERS.values(), ids=TAKERS)
def test_every_estimator_names_the_series_and_the_dates_once(take):
    (message,) = stale_messages(take, halted(460, 40))
    assert "'CAC'" in message
    assert "SMI" not in message
    assert "40 dates from 1993-04-06 (row 460) to 1993-05-31 (row 499)" in message


@pytest.mark.parametrize(
    ("first", "length", "stale"),
    [(0, 15, 1), (0, 14, 0), (200, 15, 1), (200, 14, 0), (490, 10, 1), (491, 9, 0), (200, 300, 1)],
)
def test_a_run_is_found_anywhere_even_after_demeaning(first, length, stale):
    returns = halted(first, length)
    messages = stale_messages(screen, (returns - returns.mean()).to_numpy())
    place = f"column 1 of dvar for the {length} dates from row {first} to row {first + length - 1}"
    assert [place in message for message in messages] == [True] * stale


def test_runs_do_not_join_across_series_and_the_last_comes_first():
    returns = halted(0, 9)
    returns.iloc[-9:, 0] = 0
    assert not stale_messages(screen, returns)
    returns.iloc[100:130, 0] = returns.iloc[-12:, 1] = -0.05
    (message,) = stale_messages(screen, returns)
    assert 0 < message.index("'CAC' of dvar for the 12") < message.index("'SMI' of dvar for the 30")


def test_real_panels_are_quiet_but_a_suspension_is_named(dow):
    def read(name):
        return pd.read_csv(outside_file(f"{name}.csv.gz"), index_col=0, parse_dates=True)

    def changes(prices):
        return np.log(prices.dropna()).diff().iloc[1:]

    world, hong_kong = read("world_indices"), read("hang_seng_stocks")
    for prices in world, world.ffill(), hong_kong, read("us_stocks"):
        assert not stale_messages(screen, changes(prices))
    assert not stale_messages(screen, dow)
    (message,) = stale_messages(screen, changes(hong_kong["X2318.HK"]))
    assert "45 dates from 2010-06-30" in message
