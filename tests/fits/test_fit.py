"""The fit object."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support.models import draw_case, tolerating

import ccgarch_py as cc
from ccgarch_py import _core


@pytest.fixture(params=[cc.dcc_estimation, cc.eccc_estimation])
def estimate(request):
    return request.param


@pytest.fixture
def fit(estimate, returns):
    return estimate(dvar=returns)


def test_components_answer_to_three_spellings(fit):
    assert fit.std_resid is fit["std_resid"] is fit["std.resid"]
    with pytest.raises(KeyError, match="std_resid"):
        fit["residuals"]


def test_statsmodels_vocabulary(fit):
    params, bse = fit.params, fit.bse
    np.testing.assert_array_equal(fit.out.iloc[[0, -1]], [params, bse])
    np.testing.assert_allclose(np.diag(fit.cov_params()), bse**2)
    np.testing.assert_allclose(fit.pvalues, 2 * stats.norm.sf(np.abs(params / bse)))
    np.testing.assert_allclose(fit.conf_int(0.1).T, stats.norm.interval(0.9, params, bse))
    count = 12 + 6 + 2 * isinstance(fit, cc.DccFit)
    assert fit.aic == pytest.approx(2 * count - 2 * fit.loglik)
    assert fit.bic == pytest.approx(np.log(1859) * count - 2 * fit.loglik)
    assert (fit.nobs, fit.converged, fit.stationary, fit.on_bound) == (1859, True, True, ())


def test_results_by_date_keep_the_datas_labels(fit, estimate, returns):
    for frame in (fit.h, fit.std_resid):
        assert frame.index.equals(returns.index)
        assert frame.columns.equals(returns.columns)
    assert fit.correlation("DAX", "CAC").index.equals(returns.index)
    assert type(estimate(dvar=returns.to_numpy()).h) is np.ndarray


def test_one_pairs_correlation(fit):
    H = fit.covariance
    expected = H[:, 0, 2] / np.sqrt(H[:, 0, 0] * H[:, 2, 2])
    for pair in [("DAX", "CAC"), (2, 0), ("DAX", -2)]:
        np.testing.assert_allclose(fit.correlation(*pair), expected, rtol=1e-12)
    assert (fit.correlation(1, "SMI") == 1).all()
    with pytest.raises(ValueError, match=r"no series are named 'SPX'.*DAX"):
        fit.correlation("SPX", "DAX")
    with pytest.raises(ValueError, match="from 0 to 3"):
        fit.correlation(1, 4)


def test_wald_tests(fit):
    gap = fit.params["A11"] - fit.params["A22"]
    cov = fit.cov_params()
    variance = cov.loc["A11", "A11"] + cov.loc["A22", "A22"] - 2 * cov.loc["A11", "A22"]
    row = 1.0 * (fit.params.index == "A11") - (fit.params.index == "A22")
    for restriction in ["A11 = A22", row, (row[None], 0)]:
        test = fit.wald_test(restriction)
        assert test.statistic == pytest.approx(gap**2 / variance)
        assert test.pvalue == pytest.approx(stats.chi2.sf(test.statistic, 1))
        assert (test.df, test.null) == (1, "A11 - A22 = 0")
    last = fit.params.index[-1]
    assert fit.wald_test(last).statistic == pytest.approx(fit.tvalues[last] ** 2)
    assert fit.wald_test(["A11", "B22 = 0.5"]).df == 2
    with pytest.raises(ValueError, match="cannot read"):
        fit.wald_test("A12 = 0")
    with pytest.raises(ValueError, match="redundant"):
        fit.wald_test("A11 = 0, 2 * A11 = 1")


def test_summaries_show_the_numbers_and_keep_names_plain(estimate, returns):
    fit = estimate(dvar=returns.rename(columns={"DAX": "S&P_<b>"}))
    summary = fit.summary()
    for text in (str(summary), summary.as_html(), summary.as_latex()):
        assert f"{fit.loglik:.3f}" in text
        assert f"{fit.bse['B22']:.6f}" in text
    assert "S&P_<b>" in str(summary)
    assert "S&amp;P_&lt;b&gt;" in summary.as_html()
    assert r"S\&P\_" in summary.as_latex()


def test_changing_a_result_leaves_the_fit_alone(fit):
    before = fit.params, fit.bse
    params, covariance = fit.params, fit.cov_params()
    params.iloc[0] = covariance.iloc[0, 0] = fit.out.iloc[0, 0] = 9
    params.index.name = "renamed"
    pd.testing.assert_series_equal(fit.params, before[0])
    pd.testing.assert_series_equal(fit.bse, before[1])


def test_fits_pickle(fit):
    copy = pickle.loads(pickle.dumps(fit))
    pd.testing.assert_frame_equal(copy.out, fit.out)
    np.testing.assert_array_equal(copy.covariance, fit.covariance)


def test_labels_get_a_separator_from_ten_series_on(estimate):
    with tolerating():
        labels = estimate(dvar=draw_case(11, 400).eps).params.index
    assert labels.is_unique
    assert {"a11", "A1_1", "B11_11"} <= set(labels)


def summary_words(fit):
    return " ".join(str(fit.summary()).split())


def test_a_bound_is_warned_of_flagged_and_summarised(estimate, returns):
    with pytest.warns(cc.BoundaryWarning):
        fit = estimate(dvar=returns, model="extended")
    assert set(fit.on_bound) == set(fit.params.index[fit.params < 1e-9])
    assert f"on a bound: {fit.on_bound[0]}" in summary_words(fit)


def test_so_is_a_non_stationary_estimate(estimate, returns):
    growing = returns.mul(np.geomspace(1, 300, len(returns)), axis=0)
    with pytest.warns(cc.CcgarchWarning) as caught:
        fit = estimate(dvar=growing)
    assert cc.NonStationaryWarning in [warning.category for warning in caught]
    assert not fit.stationary
    assert "not stationary" in summary_words(fit)


def test_so_is_a_singular_information_matrix():
    # Each date's product has the opposite sign of the last, so α = 0 and β means nothing.
    eps = np.abs(draw_case(2, 800).eps) * np.tile([[1, 1], [1, -1], [-1, -1], [-1, 1]], (200, 1))
    with pytest.warns(cc.CcgarchWarning) as caught:
        fit = cc.dcc_estimation(dvar=eps)
    assert cc.SingularInformationWarning in [warning.category for warning in caught]
    assert fit.unidentified == ("dcc beta",)
    assert list(fit.bse.index[fit.bse.isna()]) == ["dcc beta"]
    assert "do not identify dcc beta" in summary_words(fit)


def test_so_is_a_search_that_stops_short(returns, monkeypatch):
    search = _core.fit_dcc
    monkeypatch.setattr(
        _core, "fit_dcc", lambda *args: (*search(*args)[:2], False, 1, 1), raising=False
    )
    with pytest.warns(cc.ConvergenceWarning):
        fit = cc.dcc_estimation(dvar=returns)
    assert not fit.converged
    assert fit.second.convergence == 1
    assert "did not converge" in summary_words(fit)
