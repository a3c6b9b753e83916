"""Open, high, low and close are one series in any language, and several assets never are."""

import itertools
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support.files import assert_clean, quotes, read, written

import ccgarch_py as cc

QUOTES = quotes()
CLOSE = QUOTES["收"].to_frame("the stream")


def read_close(text):
    with pytest.warns(cc.AssumptionWarning, match="move as a high and a low do"):
        return read(text)


@pytest.mark.parametrize("order", [*itertools.permutations("开高低收"), "高低收"], ids="".join)
def test_the_close_in_any_order_of_the_columns(order):
    assert_clean(read_close(written(QUOTES[list(order)].iloc[::-1])), CLOSE)


@pytest.mark.parametrize("seed", range(10))
def test_the_close_among_other_fields(seed):
    table = quotes(seed=seed)
    close = table["收"]
    others = {
        "前": close.shift().fillna(100),
        "均": table.mean(axis=1).round(2),
        "涨": close.diff().fillna(0),
        "量": np.random.default_rng(seed).integers(10**5, 10**6, len(table)),
    }
    assert_clean(read_close(written(table.assign(**others))), close.to_frame("the stream"))


def test_without_a_header_and_with_a_vendors_fault():
    faulty = QUOTES.copy()
    faulty.iloc[7, 1] = faulty.iloc[7, 2]
    assert_clean(read_close(written(faulty, header=False)), CLOSE)


def test_several_assets_side_by_side_and_stacked():
    assets = {"A": QUOTES, "B": quotes(seed=1)}
    closes = pd.DataFrame({name: x["收"] for name, x in assets.items()})
    wide = pd.concat([x.add_prefix(name) for name, x in assets.items()], axis=1)
    assert_clean(read_close(written(wide)), closes.add_suffix("收"))
    assert_clean(read_close(written(pd.concat(assets, names=["代码"]))), closes)


def test_named_columns_are_read_as_asked():
    assert_clean(read(written(QUOTES), columns=["低", "开"]), QUOTES[["低", "开"]])


def test_an_open_that_cannot_be_told_from_the_close():
    with pytest.raises(ValueError, match=r"do not tell the close from the open.*columns=\['收'\]"):
        read(written(quotes(nobs=250, gap=0.02)))


def walk(rng, n=1, size=0.01):
    return rng.normal(0, size, (250, n)).cumsum(axis=0)


ASSETS = {
    "a curve of futures": lambda rng: walk(rng) + rng.normal(0.008 * np.arange(3), 0.003, (250, 3)),
    "a yield curve": lambda rng: walk(rng) + np.arange(6) * (0.03 + walk(rng, size=0.0005)),
    "one asset on six markets": lambda rng: walk(rng) + rng.normal(0, 0.003, (250, 6)),
    "indices from one base": lambda rng: walk(rng) + walk(rng, 12, 0.003),
}


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("kind", ASSETS)
def test_assets_that_keep_together_are_all_read(kind, seed):
    values = 100 * np.exp(ASSETS[kind](np.random.default_rng(seed)))
    table = pd.DataFrame(values, pd.bdate_range("2021", periods=250)).add_prefix("S").round(3)
    assert_clean(read(written(table)), table)


HEADERS = [
    "Open,High,Low,Close",
    "Abertura,Máxima,Mínima,Fechamento",
    "ABERTURA,MAXIMA,MINIMA,FECHAMENTO",
    "Apertura,Máximo,Mínimo,Cierre (EUR)",
    "Pembukaan,Tertinggi,Terendah,Terakhir",
    "开盘价(元),最高价(元),最低价(元),收盘价(元)",
    "Erster,Tageshoch,Tagestief,Schlusskurs",
    "Açılış,Yüksek,Düşük,Şimdi",
    "Откр.,Макс.,Мин.,Цена",
    "始値,高値,安値,終値",
]


@pytest.mark.parametrize("header", HEADERS)
def test_names_settle_the_close_and_with_it_the_order(header):
    table = QUOTES.set_axis(header.split(","), axis=1)
    undated = CLOSE.reset_index(drop=True)
    assert_clean(read(written(table.iloc[::-1])), CLOSE)
    assert_clean(read(written(table, index=False)), undated)
    with pytest.warns(cc.AssumptionWarning, match="rows were reversed"):
        assert_clean(read(written(table.iloc[::-1], index=False)), undated)


def test_a_vendors_portuguese_quotes():
    path = Path(__file__).parents[2] / "reference" / "vendors" / "portuguese-quotes.csv"
    with pytest.warns(cc.AssumptionWarning, match="was read as the date"):
        closes = cc.read_data(path).squeeze()
    assert (closes.iloc[0], closes.iloc[-1]) == (100.19, 104.88)


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("lines", [None, "No", ""])
def test_without_names_or_dates_the_close_is_unknown(step, lines):
    table = QUOTES.iloc[::step].set_axis(pd.RangeIndex(1, 61, name=lines))
    with pytest.raises(ValueError, match=r"without dates.*do not tell the close from the open"):
        read(written(table, index=lines is not None))


def test_a_column_that_is_named_the_open_is_never_the_close():
    misdated = QUOTES.iloc[::-1].set_axis(QUOTES.index).rename(columns={"开": "Open"})
    for table in misdated, QUOTES.drop(columns="收").rename(columns={"开": "Open"}):
        with pytest.raises(ValueError, match="'Open' as the close, and its name says otherwise"):
            read(written(table))


@pytest.mark.parametrize(("spelt", "others"), [(str.upper, 0), (str.lower, 60)])
def test_tickers_that_spell_words_for_quotes_are_all_read(spelt, others):
    names = [*map(spelt, ["max", "low", "son", "luk", "tgl"]), *(f"S{k}" for k in range(others))]
    values = 100 * np.exp(walk(np.random.default_rng(0), len(names)))
    table = pd.DataFrame(values, pd.bdate_range("2021", periods=250), names).round(2)
    assert_clean(read(written(table)), table)
