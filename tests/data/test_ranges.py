"""Variances from ranges of prices."""

import numpy as np
import pandas as pd
import pytest
from support.quotes import quotes

import ccgarch_py as cc

FIRST, SECOND = quotes(1), quotes(2)
OPEN, HIGH, LOW, CLOSE = (pd.DataFrame({"a": FIRST[x], "b": SECOND[x]}) for x in FIRST)


def test_the_formulas():
    span, change = 100 * np.log(110 / 100), 100 * np.log(108 / 102)
    assert cc.range_variance([110], [100]) == pytest.approx([0.360674 * span**2], rel=1e-6)
    expected = 0.5 * span**2 - 0.386294 * change**2
    assert cc.range_variance([110], [100], [102], [108]) == pytest.approx([expected], rel=1e-6)


def test_both_estimate_the_variance_of_a_random_walk_in_percent():
    steps = np.random.default_rng(0).normal(0, 0.02 / 2000**0.5, (1000, 2000))
    paths = np.exp(steps.cumsum(axis=1))
    high, low = paths.max(axis=1), paths.min(axis=1)
    assert cc.range_variance(high, low).mean() == pytest.approx(4, rel=0.1)
    assert cc.range_variance(high, low, paths[:, 0], paths[:, -1]).mean() == pytest.approx(
        4, rel=0.1
    )


def test_results_are_labelled_like_the_highs():
    both = cc.range_variance(HIGH, LOW[["b", "a"]], OPEN, CLOSE[["b", "a"]])
    one = cc.range_variance(SECOND.High, SECOND.Low, SECOND.Open, SECOND.Close)
    assert one.equals(both["b"])
    renamed = cc.range_variance(HIGH, LOW.add_suffix(" low"))
    assert renamed.equals(cc.range_variance(HIGH, LOW.to_numpy()))
    assert cc.range_variance(HIGH.to_numpy(), LOW.to_numpy()).shape == HIGH.shape


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((HIGH, LOW.replace(LOW.b.iloc[2], 1e4)), "'b' of high is below .* low at 2020-01-03"),
        ((LOW, HIGH), "300 of 300 dates.* swapped"),
        (
            (HIGH, LOW.replace([LOW.b.iloc[2], LOW.a.iloc[5]], 1e4)),
            r"2 of 300 .*1 in a and 1 in b.* 2020-01-03 and 2020-01-08: .* leave those dates out",
        ),
        ((HIGH, LOW.replace(LOW.b.iloc[2:4].tolist(), 0)), "2020-01-03 and 2020-01-06"),
        ((HIGH, LOW, OPEN, 0.9 * CLOSE), "close is below .* low at 2020-01-01"),
        ((HIGH, LOW, 1.1 * OPEN, CLOSE), "high is below .* open at 2020-01-01"),
        ((HIGH, LOW, OPEN), "both open and close"),
        ((HIGH, 0 * LOW), "a price must be positive"),
        ((HIGH[1:], LOW[:-1]), "the dates of high"),
        ((HIGH, LOW.rename(columns={"b": "c"})), "must have the series a and b"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(ValueError, match=message):
        cc.range_variance(*arguments)


def test_the_logarithm_of_a_zero_range_is_refused_by_date():
    variances = cc.range_variance(HIGH, LOW.replace(LOW.b.iloc[2], HIGH.b.iloc[2]))
    assert variances.b.iloc[2] == 0
    with np.errstate(divide="ignore"), pytest.raises(ValueError, match=r"'b' .* 2020-01-03"):
        cc.connectedness(np.log(variances))
