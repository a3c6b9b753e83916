"""A fit of one series does all that the others do."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support.fits import RETURNS
from support.models import tolerating

import ccgarch_py as cc

X = RETURNS.CAC
EXOG = RETURNS[["SMI", "FTSE"]].shift(fill_value=0)
OPTIONS = {
    "plain": {},
    "zero mean": {"mean": "zero", "order": (0, 3)},
    "arma": {"ar": 2, "ma": 1, "order": (2, 2)},
    "in mean": {"in_mean": True, "ma": 2},
    "regressors": {"ar": 1, "exog": EXOG, "variance_exog": EXOG.SMI**2},
}


def regressors(options, first, last):
    return {name: x.iloc[first:last] for name, x in options.items() if "exog" in name}


@pytest.fixture(params=OPTIONS.values(), ids=OPTIONS)
def case(request):
    options = request.param
    with tolerating(cc.BoundaryWarning):
        return cc.garch_estimation(X.iloc[:1200], **options | regressors(options, 0, 1200)), options


def test_one_step_is_the_next_row_of_append(case):
    fit, options = case
    ahead = fit.forecast(1, **regressors(options, 1200, 1201))
    longer = fit.append(X.iloc[1200:], **regressors(options, 1200, 1300))
    date = X.index[1200]
    assert ahead.variance.iloc[0] == pytest.approx(longer.h[date], rel=1e-12)
    assert ahead.mean.iloc[0] == pytest.approx(X[date] - longer.resid[date], abs=1e-12)
    assert ahead.value_at_risk().iloc[0] == pytest.approx(longer.value_at_risk()[date])
    assert longer.h.iloc[: fit.nobs].equals(fit.h)
    assert longer.loglik == pytest.approx(stats.norm.logpdf(longer.resid, 0, longer.h**0.5).sum())
    assert fit.loglik == pytest.approx(fit._filtered_loglik, abs=1e-8)


def test_paths_are_what_append_makes_of_them(case):
    fit, options = case
    given = regressors(options, 1200, 1230)
    path = fit.simulate(30, seed=1, **given)
    longer = fit.append(path.returns, **given)
    assert np.array([longer.h[-30:], longer.resid[-30:]]) == pytest.approx(
        np.array([path.h, path.eps])
    )


def test_forecasts_are_the_means_of_paths(case):
    fit, options = case
    given, count = regressors(options, 1200, 1206), 100_000
    ahead, paths = fit.forecast(6, **given), fit.simulate(6, count, seed=1, **given)
    for exact, drawn in (ahead.variance, paths.h), (ahead.mean, paths.returns):
        assert (abs(exact - drawn.mean(0)) < 4.5 * drawn.std(0) / count**0.5 + 1e-9).all()
    assert ahead.error_covariance.ravel() == pytest.approx(paths.returns.var(0), rel=0.03)


def test_a_saved_fit_forecasts_identically(case, tmp_path):
    fit, options = case
    fit.save(tmp_path / "fit")
    loaded, given = cc.load(tmp_path / "fit"), regressors(options, 1200, 1205)
    assert type(loaded) is cc.GarchFit
    assert str(loaded.summary()) == str(fit.summary())
    assert repr(dict(loaded.forecast(5, **given))) == repr(dict(fit.forecast(5, **given)))
    assert loaded.out.equals(fit.out)


def test_regressors_are_required_and_matched_by_name():
    fit = cc.garch_estimation(X.iloc[:1200], exog=EXOG.iloc[:1200])
    row = EXOG.iloc[1200]
    expected = fit.params["mu"] + fit.params[row.index] @ row
    for given in row[::-1], row.to_dict(), row.tolist(), EXOG.iloc[1200:1201, ::-1]:
        assert fit.forecast(1, exog=given).mean.iloc[0] == pytest.approx(expected)
    for call, message in [
        (lambda: fit.forecast(2), "needs exog"),
        (lambda: fit.forecast(2, exog=EXOG.iloc[:3]), "the 2 rows"),
        (lambda: fit.forecast(1, exog=row, variance_exog=1), "takes no variance_exog"),
        (lambda: fit.append(X.iloc[1200:], exog=EXOG.iloc[:100]), "the dates of new"),
        (lambda: cc.dcc_estimation(dvar=RETURNS).forecast(1, exog=1), "takes no exog"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()


def test_one_value_a_list_and_plots():
    fit = cc.garch_estimation(X.to_numpy())
    assert fit.append(0.3).append([0.1, -0.2]).resid[-3:] == pytest.approx(
        np.array([0.3, 0.1, -0.2]) - fit.params["mu"]
    )
    dated = cc.garch_estimation(X.iloc[:1200]).append(X.iloc[1200:1201])
    assert isinstance(dated.h, pd.Series)
    assert dated.h.index[-1] == X.index[1200]
    for figure in dated.plot(), fit.forecast(5, "simulation", seed=1).plot(), fit.plot("responses"):
        figure.savefig(io.BytesIO(), dpi=30)
    assert dated.plot().axes[1].lines[0].get_ydata() == pytest.approx(dated.h.to_numpy() ** 0.5)


def test_a_simulated_forecast_of_one_series_has_matrices_too(returns):
    ahead = cc.garch_estimation(returns.DAX).forecast(3, "simulation", paths=500, seed=0)
    assert ahead.correlation.shape == (3, 1, 1)
    assert ahead.covariance.ravel() == pytest.approx(ahead.variance)
