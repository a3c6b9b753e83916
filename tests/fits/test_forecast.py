"""Appending, forecasting, simulating and risk."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.vector_ar.var_model import VAR
from support.fits import KINDS, LATER, PAST, RETURNS, fitted, tr_var

import ccgarch_py as cc


@pytest.mark.parametrize("kind", KINDS)
def test_appending(kind):
    fit = fitted(kind)
    whole = fit.append(LATER, **tr_var(kind, 0, 100))
    assert whole.h.index.equals(RETURNS.index[-whole.nobs :])
    assert whole.params.equals(fit.params)
    assert whole.covariance[: fit.nobs] == pytest.approx(fit.covariance, rel=1e-13)
    assert whole.loglik < fit.loglik - 100

    pieces = fit
    for first, last in (0, 1), (1, 40), (40, 100):
        ahead = pieces.forecast(1, **tr_var(kind, first, first + 1))
        row = fit.nobs + first
        assert ahead.covariance[0] == pytest.approx(whole.covariance[row], rel=1e-12)
        assert ahead.mean.iloc[0].tolist() == pytest.approx(
            (RETURNS - whole.resid).loc[LATER.index[first]].tolist()
        )
        assert ahead.value_at_risk().iloc[0] == pytest.approx(whole.value_at_risk().iloc[row])
        pieces = pieces.append(LATER.iloc[first:last], **tr_var(kind, first, last))
    assert np.array_equal(pieces.covariance, whole.covariance)
    assert np.array_equal(
        pieces._next.expected(whole._filtered.variables[:2]),
        whole._next.expected(whole._filtered.variables[:2]),
    )


def test_the_forms_of_new_rows():
    fit = fitted("dcc")
    expected = fit.append(LATER.iloc[:1]).resid
    row = LATER.iloc[0]
    for new in (
        row,
        row.iloc[::-1],
        row.to_numpy(),
        row.tolist(),
        row.to_dict(),
        LATER.iloc[:1, ::-1],
    ):
        assert fit.append(new).resid.equals(expected)
    for unit in 0.01, 100:
        with pytest.warns(cc.UnitWarning, match="'CAC'"):
            fit.append(LATER * [1, unit, 1])


DAYS = RETURNS.index


@pytest.mark.parametrize(
    "index", [DAYS.astype(str), pd.Index(DAYS.date), DAYS - DAYS[0], DAYS.to_period("D")]
)
def test_every_kind_of_date_must_run_on(index):
    frame = RETURNS.set_axis(index)
    fit = cc.eccc_estimation(dvar=frame.iloc[:1200])
    assert fit.append(frame.iloc[1200:]).h.index.equals(index)
    for new, message in [
        (frame.iloc[:1199:-1], "forwards"),
        (frame.iloc[[1200, 1200]], "repeats"),
        (LATER, "indexed by"),
    ]:
        with pytest.raises(ValueError, match=message):
            fit.append(new)


def test_rows_without_dates_are_known_by_their_values():
    values = RETURNS.to_numpy()
    for wrap in np.array, pd.DataFrame:
        fit = cc.eccc_estimation(dvar=wrap(values[:1200]))
        assert fit.append(wrap(values[1200:])).nobs == 1300
        for seen in values, values[:50], values[1190:]:
            with pytest.raises(ValueError, match="has seen"):
                fit.append(wrap(seen))


def test_integer_names_are_never_positions():
    frame = pd.DataFrame(RETURNS.to_numpy() * [1, 2, 3])
    fit = cc.eccc_estimation(dvar=frame[[2, 0, 1]].iloc[:1200])
    assert fit.append(frame.iloc[1200:]).resid.equals(frame[[2, 0, 1]])
    ahead = fit.forecast()
    expected = 1.644854 * ahead.variance.loc[1, 0] ** 0.5
    for weights in {0: 1}, pd.DataFrame([[1, 0, 0]]), pd.Series([0.5, 0.5], [0, 0]):
        assert ahead.value_at_risk(weights).iloc[0] == pytest.approx(expected)
    with pytest.raises(ValueError, match="no series are named 0"):
        cc.eccc_estimation(dvar=PAST.set_axis([1, 2, 3], axis=1)).correlation(0, 1)


@pytest.mark.filterwarnings("ignore::ccgarch_py.BoundaryWarning")
def test_two_transition_variables_go_by_name():
    first, second = np.sin(np.arange(1300) / 50), np.cos(np.arange(1300) / 7)
    fit = cc.dstcc_estimation(PAST.iloc[:, :2], first[:1200], second[:1200])
    longer = fit.append(LATER.iloc[:, :2], {"tr_var2": second[1200:], "tr_var1": first[1200:]})
    assert longer.st.G1.to_numpy() == pytest.approx(cc.tr_func(fit.tr_par.iloc[:2], first))
    with pytest.raises(ValueError, match="'tr_var1' and 'tr_var2'"):
        fit.forecast(2, tr_var=([1, 1], [5, 5]))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda fit: fit.append(RETURNS.iloc[1199:]), "repeats 1996-02-05"),
        (lambda fit: fit.append(LATER.iloc[::-1]), "must run forwards"),
        (
            lambda fit: fit.append(LATER.rename(columns={"CAC": "MIB"})),
            "the series SMI, CAC and FTSE",
        ),
        (lambda fit: fit.append(LATER.iloc[:, :2]), "3 columns"),
        (lambda fit: fit.append(LATER * np.nan), "missing value"),
        (lambda fit: fit.append(LATER.tz_localize("UTC")), "without a time zone"),
        (lambda fit: fit.forecast(3).value_at_risk(cumulative=True), "comes from paths"),
        (lambda fit: fit.save(None), "must name a file"),
        (lambda fit: fit.forecast(0), "horizon"),
        (lambda fit: fit.forecast(10**10), "GiB"),
        (lambda fit: fit.forecast(3, tr_var=1), "takes no tr_var"),
        (lambda fit: fit.forecast(3, seed=1), "method='simulation'"),
        (lambda fit: fit.forecast(3).interval(), "method='simulation'"),
        (lambda fit: fit.forecast(3, "simulation", paths=50).value_at_risk(), "200 paths"),
        (lambda fit: fit.value_at_risk(alpha=0.99), "tail's probability"),
        (lambda fit: fit.value_at_risk([1, 1]), "length 3"),
        (lambda fit: fit.value_at_risk({"DAX": 1}), "no series are named 'DAX'"),
        (lambda _: fitted("stcc").forecast(3), "needs tr_var"),
        (lambda _: fitted("stcc").forecast(3, tr_var=[1, 2]), "3 rows of the horizon"),
        (lambda _: cc.dcc_estimation(dvar=PAST, lags=2), "lags belongs to mean='var'"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call(fitted("dcc"))


@pytest.mark.parametrize("kind", KINDS)
def test_forecasts_are_the_means_of_simulated_paths(kind):
    fit = fitted(kind).append(LATER.iloc[:2] * 3, **tr_var(kind, 0, 2))  # far from its usual state
    later = tr_var(kind, 2, 8)
    exact, paths = fit.forecast(6, **later), fit.simulate(6, 20000, seed=1, **later)
    for expected, drawn in (exact.variance, paths.h), (exact.mean, paths.returns):
        error = drawn.std(axis=0) / len(drawn) ** 0.5
        assert (np.abs(drawn.mean(axis=0) - expected.to_numpy()) < 4.5 * error + 1e-10).all()
    simulated = fit.forecast(6, "simulation", paths=20000, seed=1, **later)
    assert simulated.variance.to_numpy() == pytest.approx(paths.h.mean(axis=0))
    approximate = "Engle and Sheppard" in exact.method
    assert approximate == (isinstance(fit, cc.DccFit) and kind != "constant")
    approximate |= isinstance(fit, cc.BekkFit)  # whose correlations are those of the mean H
    assert simulated.correlation == pytest.approx(
        exact.correlation, abs=0.02 if approximate else 1e-10
    )
    assert simulated.covariance == pytest.approx(exact.covariance, rel=0.06)
    assert simulated.error_covariance[-1] == pytest.approx(np.cov(paths.returns[:, -1].T), rel=0.08)
    for name in "value_at_risk", "expected_shortfall":
        first = [getattr(x, name)(alpha=0.05).iloc[0] for x in (simulated, exact)]
        assert first[0] == pytest.approx(first[1], rel=0.04)
    lower, upper = simulated.interval("returns", 0.1)
    assert np.mean(
        (paths.returns > lower.to_numpy()) & (paths.returns < upper.to_numpy())
    ) == pytest.approx(0.9)
    lower, upper = simulated.interval("covariance")
    assert (lower < simulated.covariance + 1e-9).all()
    assert (simulated.covariance < upper + 1e-9).all()


@pytest.mark.parametrize("kind", KINDS)
def test_filtering_a_simulated_path_gives_it_back(kind):
    fit, later = fitted(kind), tr_var(kind, 0, 30)
    path = fit.simulate(30, seed=2, **later)
    longer = fit.append(path.returns, **later)
    assert longer.h.to_numpy()[-30:] == pytest.approx(path.h)
    assert longer.correlation(0, 2).to_numpy()[-30:] == pytest.approx(path.correlation[:, 0, 2])


def test_the_var_is_statsmodels():
    fit, var = fitted("cdcc"), VAR(PAST).fit(2)
    assert fit.mean_params.to_numpy() == pytest.approx(var.params.to_numpy())
    assert fit.mean_params.index.equals(var.params.index)
    assert fit.mean_bse.to_numpy() == pytest.approx(var.bse.to_numpy(), rel=0.5)
    assert fit.forecast(4).mean.to_numpy() == pytest.approx(var.forecast(PAST.to_numpy(), 4))
    assert fit._filtered.mean.responses(4) == pytest.approx(var.ma_rep(3))
    plain = cc.dcc_estimation(dvar=var.resid, dynamics="cdcc")
    assert (fit.loglik, fit.df_model) == (pytest.approx(plain.loglik), plain.df_model + 21)
    assert (
        cc.eccc_estimation(dvar=PAST, mean="var", lags="aic").nobs
        == VAR(PAST).fit(10, ic="aic").nobs
    )


def test_a_constant_mean_takes_any_level():
    fit = cc.dcc_estimation(dvar=PAST + 50, mean="constant")
    assert fit.loglik == pytest.approx(cc.dcc_estimation(dvar=PAST - PAST.mean()).loglik)
    assert fit.mean_bse.iloc[0].tolist() == pytest.approx((PAST.std(ddof=0) / 1200**0.5).tolist())


@pytest.mark.parametrize(("kind", "sign"), [("adcc-t", 1), ("dcc", -1), ("dcc", 1)])
def test_responses_are_differences_of_forecasts(kind, sign):
    fit = fitted(kind)
    after = [fit.append([0.5, sign * square**0.5, 0.1]).forecast(8).variance for square in (1, 2)]
    responses = fit.impulse_response(8, "negative" if sign < 0 else "positive")["CAC"]
    assert responses.to_numpy() == pytest.approx((after[1] - after[0]).to_numpy())


def test_hedges_and_weights_minimise_the_variance():
    fit = fitted("adcc-t")
    H = fit.covariance
    assert fit.hedge_ratio("FTSE", "SMI").to_numpy() == pytest.approx(H[:, 2, 0] / H[:, 0, 0])
    free, long = fit.min_variance_weights().to_numpy(), fit.min_variance_weights(True).to_numpy()
    marginal = np.einsum("tij,tj->ti", H, free)
    assert (marginal / marginal[:, :1], free.sum(axis=1)) == (pytest.approx(1), pytest.approx(1))
    t = free.min(axis=1).argmin()
    budget = {"type": "eq", "fun": lambda w: w.sum() - 1}
    best = optimize.minimize(
        lambda w: w @ H[t] @ w, free[t], bounds=[(0, 1)] * 3, constraints=budget, tol=1e-12
    )
    assert long[t] == pytest.approx(best.x, abs=1e-5)


def test_var_and_shortfall_are_those_of_the_law():
    fit, w = fitted("eccc-t"), np.array([0.7, 0, -0.2])
    nu = fit.params["nu"]
    law = stats.t(nu, PAST.mean() @ w, (w @ fit.covariance[9] @ w * (nu - 2) / nu) ** 0.5)
    for weights in (
        w,
        {"FTSE": -0.2, "SMI": 0.7},
        pd.DataFrame([w] * 1200, PAST.index, PAST.columns).iloc[:, ::-1],
    ):
        assert fit.value_at_risk(weights, 0.01).iloc[9] == pytest.approx(-law.ppf(0.01))
    assert fit.expected_shortfall(w, 0.01).iloc[9] == pytest.approx(
        -law.expect(ub=law.ppf(0.01)) / 0.01
    )
    ratio = fitted("ccc").expected_shortfall(w) / fitted("ccc").value_at_risk(w)
    assert ratio.to_numpy() == pytest.approx(2.062713 / 1.644854)


def test_backtests():
    hits = np.array([0] * 95 + [1, 1, 1, 0, 1])
    returns, var = -2.0 * hits, np.ones(100)
    kupiec = 2 * (stats.binom.logpmf(4, 100, 0.04) - stats.binom.logpmf(4, 100, 0.01))
    independence = stats.chi2_contingency([[94, 2], [1, 2]], False, "log-likelihood").statistic
    test = cc.kupiec_test(returns, var, 0.01)
    assert (test.statistic, test.violations, test.expected) == (pytest.approx(kupiec), 4, 1)
    both = cc.christoffersen_test(returns, var, 0.01)
    assert (both.statistic, both.df) == (pytest.approx(kupiec + independence), 2)
    assert cc.christoffersen_test(0 * var, var, coverage=False).pvalue == 1
    with pytest.raises(ValueError, match="positive"):
        cc.kupiec_test(returns, -var)


def test_the_summary_holds_the_residuals_tests_and_names_stay_text():
    fit = cc.dcc_estimation(dvar=PAST.set_axis(["<b>", "$a_1$", "S&P"], axis=1), mean="constant")
    expected = acorr_ljungbox(fit.std_resid["S&P"] ** 2, [10]).iloc[0].tolist()
    assert fit.diagnostics().loc["S&P", ["Q z^2", "Q z^2 p-value"]].tolist() == pytest.approx(
        expected
    )
    summary = fit.summary()
    assert f"{expected[0]:.2f}" in summary.as_text()
    assert "<b>" not in summary.as_html()
    assert "$a" not in summary.as_html()
    assert summary.as_latex().count(r"\$a\_1\$") == 3


@pytest.mark.parametrize("options", [{}, {"method": "simulation", "seed": 1}])
def test_a_pair_of_a_forecast(options):
    forecast = fitted("adcc-t").forecast(5, **options)
    pair = forecast.pair("FTSE", 0)
    assert pair.index.tolist() == [1, 2, 3, 4, 5]
    assert pair.correlation.to_numpy() == pytest.approx(forecast.correlation[:, 2, 0])
    assert pair.covariance.to_numpy() == pytest.approx(forecast.covariance[:, 2, 0])
    assert forecast.pair(1, 1).covariance.to_numpy() == pytest.approx(forecast.variance.CAC)


def test_hedging_effectiveness():
    fit = fitted("cdcc")
    returns, H = PAST.iloc[2:], fit.covariance
    hedged = returns.SMI - H[:, 0, 1] / H[:, 1, 1] * returns.CAC
    assert fit.hedging_effectiveness("SMI", "CAC") == pytest.approx(
        1 - hedged.var() / returns.SMI.var()
    )


def test_portmanteau_is_hoskings():
    from scipy.linalg import sqrtm
    from statsmodels.tsa.api import VAR

    fit = fitted("ccc")
    whitened = fit.std_resid.to_numpy() @ np.linalg.inv(sqrtm(fit.para_mat.R))
    for row, x in ("z", whitened), ("z^2", whitened**2):
        peer = VAR(x).fit(0).test_whiteness(7, adjusted=True)
        assert fit.portmanteau(7).loc[row, ["test stat", "df", "chi2 p-value"]].tolist() == (
            pytest.approx([peer.test_statistic, peer.df, peer.pvalue])
        )
    assert fitted("cdcc").portmanteau().df.tolist() == [72, 90]
    assert f"{fit.portmanteau().iloc[0, 0]:.2f}" in fit.summary().as_text()
    with pytest.raises(ValueError, match="above the mean's 2"):
        fitted("cdcc").portmanteau(2)


def test_portmanteau_holds_its_size_under_fat_tails():
    eye = np.eye(3)

    def experiment(rng):
        y = cc.eccc_sim(600, [0.1] * 3, 0.1 * eye, 0.8 * eye, 0.4 + 0.6 * eye, 6, seed=rng).eps
        return cc.eccc_estimation(dvar=y).portmanteau()["p-value"]

    rejected = (cc.monte_carlo(experiment, 300, seed=0)[["z", "z^2"]] < 0.05).mean()
    assert rejected.between(0.005, 0.085).all()


@pytest.mark.parametrize("cumulative", [False, True])
def test_the_monte_carlo_error_is_the_spread_over_seeds(cumulative):
    fit, choice = fitted("eccc-t"), ([1, 0, 1], 0.02, cumulative)
    runs = [fit.forecast(3, "simulation", seed=seed) for seed in range(200)]
    figures = [
        np.transpose([x.value_at_risk(*choice), x.expected_shortfall(*choice)]) for x in runs
    ]
    errors = np.mean([x.monte_carlo_error(*choice) for x in runs], axis=0)
    assert errors == pytest.approx(np.std(figures, axis=0), rel=0.2)
    with pytest.raises(ValueError, match="'simulation'"):
        fit.forecast(3).monte_carlo_error()


def test_a_tail_probability_in_place_of_one_series_weight_earns_a_warning(returns):
    ahead = cc.garch_estimation(returns["DAX"]).forecast(1)
    with pytest.warns(cc.AssumptionWarning, match="alpha="):
        mistaken = ahead.value_at_risk(0.01)
    assert np.allclose(mistaken, ahead.value_at_risk([0.01]))
    assert np.allclose(1e4 * mistaken, ahead.value_at_risk(100))
