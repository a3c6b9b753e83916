"""rolling cuts the options that have a row for each date to its windows."""

import functools

import joblib
import numpy as np
import pandas as pd
import polars as pl
import pytest
from support.fits import PAST, RETURNS
from support.models import tolerating

import ccgarch_py as cc

PAIR, SECOND = PAST[["SMI", "CAC"]], slice(600, 1200)
FTSE = PAST.FTSE
FORMS = {
    "Series": FTSE,
    "longer": RETURNS.FTSE,
    "newest first": RETURNS.FTSE[::-1],
    "Python's dates": FTSE.set_axis(FTSE.index.date),
    "row numbers": FTSE.reset_index(drop=True),
    "array": FTSE.to_numpy(),
    "list": FTSE.tolist(),
    "table": RETURNS[["FTSE"]],
    "dict": {"FTSE": RETURNS.FTSE},
    "list of Series": [RETURNS.FTSE],
    "polars": pl.from_pandas(RETURNS.FTSE.reset_index()),
}


def assert_second_window_is(table, estimator, *arguments, **options):
    assert table["error"].isna().all()
    with tolerating(cc.CcgarchWarning):
        assert table["loglik"].iloc[1] == pytest.approx(
            estimator(*arguments, **options).loglik, rel=1e-12
        )


@pytest.mark.parametrize("exog", FORMS.values(), ids=FORMS)
def test_every_form_of_a_regressor_is_cut(exog):
    table = cc.rolling(PAST.CAC, 600, 600, estimator=cc.garch_estimation, exog=exog)
    assert_second_window_is(table, cc.garch_estimation, PAST.CAC[SECOND], exog=FTSE[SECOND])


@pytest.mark.parametrize("x", [PAST.CAC.to_numpy(), PAST.CAC.reset_index(drop=True)])
@pytest.mark.parametrize("form", ["Series", "row numbers", "array"])
def test_returns_without_dates_are_matched_by_position(x, form):
    squares = FORMS[form] ** 2
    table = cc.rolling(x, 600, 600, estimator=cc.garch_estimation, variance_exog=squares)
    own = {"variance_exog": FTSE[SECOND] ** 2}
    assert_second_window_is(table, cc.garch_estimation, PAST.CAC[SECOND], **own)


@pytest.mark.parametrize("backend", ["loky", "multiprocessing"])
def test_transition_variables_are_cut_in_workers_too(backend):
    with joblib.parallel_config(backend=backend):
        table = cc.rolling(PAIR, 600, 600, estimator=cc.stcc_estimation, tr_var=FTSE, n_jobs=2)
    assert_second_window_is(table, cc.stcc_estimation, PAIR[SECOND], FTSE[SECOND])


def test_windows_may_expand_and_time_stays_a_word():
    estimator = functools.partial(cc.dstcc_estimation, tr_var2=RETURNS.FTSE)
    table = cc.rolling(PAIR, 600, 500, estimator=estimator, expanding=True, tr_var1="time")
    assert_second_window_is(table, cc.dstcc_estimation, PAIR[:1100], "time", FTSE[:1100])


@pytest.mark.parametrize(
    "margins",
    [
        lambda x: {"exog": x, "order": (1, 2)},
        lambda x: [{"exog": x.to_numpy()}, {"variance_exog": {"squares": x**2}}],
        lambda x: {"CAC": {"exog": x}, "SMI": {}},
    ],
)
def test_regressors_in_margins_are_cut(margins):
    table = cc.rolling(PAIR, 600, 600, margins=margins(FTSE))
    own = margins(FTSE[SECOND])
    assert_second_window_is(table, cc.dcc_estimation, dvar=PAIR[SECOND], margins=own)


def test_the_second_series_of_a_test_is_cut():
    table = cc.rolling(PAST.CAC, 600, 600, estimator=cc.hong_test, y=FTSE.to_numpy())
    assert table["statistic"].iloc[1] == cc.hong_test(PAST.CAC[SECOND], FTSE[SECOND]).statistic


def test_a_users_function_gets_its_other_options_whole():
    def lengths(window, exog, y, tr_var):
        return len(exog), len(y), len(tr_var)

    table = cc.rolling(PAIR, 600, 600, estimator=lengths, exog=FTSE, y=FTSE, tr_var=[1, 2])
    assert table[[0, 1, 2]].to_numpy().tolist() == [[600, 1200, 2]] * 2


def test_a_variable_of_a_windows_length_serves_every_window():
    trend = np.linspace(0, 1, 600)
    table = cc.rolling(PAIR, 600, 600, estimator=cc.stcc_estimation, tr_var=trend)
    assert_second_window_is(table, cc.stcc_estimation, PAIR[SECOND], trend)


def test_a_gap_costs_only_its_own_window():
    with pytest.warns(cc.FailedJobsWarning, match="1 of 2 jobs failed.*tr_var.*missing"):
        table = cc.rolling(PAIR, 600, 600, estimator=cc.stcc_estimation, tr_var=FTSE.shift())
    assert table["error"].isna().tolist() == [False, True]


@pytest.mark.parametrize(
    ("exog", "message"),
    [
        (FTSE.to_numpy()[1:], "exog must have the 1200 rows of dvar, got 1199"),
        (FTSE.shift(5000, freq="B"), "no dates in common"),
        (FTSE.tz_localize("UTC"), "no dates in common"),
        (pd.concat([FTSE, FTSE[-1:]]), "repeats a date"),
    ],
)
def test_rows_that_cannot_be_matched_are_refused_before_any_work(exog, message):
    with pytest.raises(ValueError, match=message):
        cc.rolling(PAST.CAC, 600, estimator=cc.garch_estimation, exog=exog)
