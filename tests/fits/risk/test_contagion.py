"""CoVaR and the marginal expected shortfall."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats
from support.fits import KINDS, LATER, PAST, fitted, tr_var

import ccgarch_py as cc


@pytest.mark.parametrize("alpha", [0.05, 0.01])
def test_against_the_bivariate_normal(alpha):
    fit = fitted("cdcc")
    covar, delta = fit.covar("FTSE", "SMI", alpha), fit.delta_covar("FTSE", "SMI", alpha)
    for t in 0, 500, -1:
        rho, sd = fit.correlation("FTSE", "SMI").iloc[t], fit.h.FTSE.iloc[t] ** 0.5
        pair = stats.multivariate_normal(cov=[[1, rho], [rho, 1]])

        def quantile(level, pair=pair):
            q = stats.norm.ppf(level)
            return optimize.brentq(lambda x: pair.cdf([x, q]) - alpha * level, -8, 8)

        mean = (PAST - fit.resid).FTSE.dropna().iloc[t]
        assert covar.iloc[t] == pytest.approx(-mean - sd * quantile(alpha), abs=1e-6)
        assert delta.iloc[t] == pytest.approx(sd * (quantile(0.5) - quantile(alpha)), abs=1e-6)


@pytest.mark.parametrize("kind", KINDS)
def test_against_the_fits_own_simulation(kind):
    fit, later = fitted(kind), tr_var(kind, 0, 1)
    ahead, longer = fit.forecast(1, **later), fit.append(LATER.iloc[:1], **later)
    given, _, target = fit.simulate(1, 200000, seed=0, **later).returns[:, 0].T
    losses = -target[given <= -ahead.value_at_risk([1, 0, 0], 0.1).item()]
    assert np.mean(losses > ahead.covar(2, 0, 0.1).item()) == pytest.approx(0.1, abs=0.008)
    assert losses.mean() == pytest.approx(ahead.marginal_expected_shortfall(2, 0, 0.1).item(), 0.04)
    for name in "covar", "delta_covar", "marginal_expected_shortfall":
        by_date = getattr(longer, name)("FTSE", "SMI")
        assert by_date.index.equals(longer.h.index)
        assert by_date.iloc[-1] == pytest.approx(getattr(ahead, name)("FTSE", "SMI").item())


def test_the_backtest_holds_on_simulated_data_and_fails_on_wrong_correlations():
    fit = fitted("copula")
    path = fit.simulate(60000, seed=0).returns
    test = cc.covar_test(fit.append(path), "FTSE", "SMI", appended=True)
    assert test.expected == pytest.approx(150, rel=0.05)
    assert test.pvalue > 0.01
    path[:, 2] *= -1
    assert cc.covar_test(fit.append(path), "FTSE", "SMI", appended=True).pvalue < 1e-6


def test_a_copulas_correlation_is_not_passed_off_as_the_returns():
    fit = fitted("copula")
    own, of_returns = fit.DCC["CAC", "SMI"], fit.correlation("SMI", "CAC")
    assert (own - of_returns).between(1e-4, 0.02).mean() > 0.9
    assert np.allclose(fit.hedge_ratio(0, 1), of_returns * (fit.h.SMI / fit.h.CAC) ** 0.5)
    assert "quadrature" in fit.forecast(2).method


@pytest.mark.parametrize("name", ["covar", "delta_covar", "marginal_expected_shortfall"])
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("SMI", "SMI"), "both SMI"),
        (("SMI", "DAX"), "no series are named 'DAX'"),
        ((0, 1, 0), "alpha is the tail's probability"),
        ((0, 1, 5), "alpha is the tail's probability"),
    ],
)
def test_bad_input_is_named(name, arguments, message):
    with pytest.raises(ValueError, match=message):
        getattr(fitted("ccc"), name)(*arguments)
    with pytest.raises(ValueError, match="at least two series"):
        getattr(cc.garch_estimation(PAST.SMI), name)(0, 1)


def test_one_violation_is_in_the_singular():
    assert "1 violation, 5.0 expected" in str(
        cc.kupiec_test(np.arange(100.0) - 2, np.full(100, 1.5))
    )


@pytest.mark.parametrize("option", ["copula", "leverage"])
def test_a_switch_given_a_word_asks_for_true_or_false(returns, option):
    margins = {"margins": {}} if option == "copula" else {}
    with pytest.raises(ValueError, match=f"{option} must be True or False, got 't'"):
        cc.dcc_estimation(dvar=returns, **margins, **{option: "t"})


def test_the_three_measures_of_delta_covar(returns):
    ahead = cc.dcc_estimation(dvar=returns).forecast(1)
    for options, expected in [
        ({}, 1.232),
        ({"method": "adrian-brunnermeier"}, 1.974),
        ({"method": "girardi-ergun"}, 2.340),
    ]:
        assert ahead.delta_covar("DAX", "CAC", **options).item() == pytest.approx(
            expected, abs=5e-4
        )
    relative = ahead.delta_covar("DAX", "CAC", method="girardi-ergun", percent=True)
    assert relative.item() == pytest.approx(124.3, abs=0.05)
    with pytest.raises(ValueError, match="'girardi-ergun'"):
        ahead.delta_covar("DAX", "CAC", method="girardi")
    with pytest.raises(ValueError, match="no loss"):
        cc.dcc_estimation(dvar=returns + 9, mean="constant").delta_covar(0, 1, percent=True)


@pytest.mark.parametrize("kind", ["ccc", "eccc-t", "copula"])
def test_the_published_measures_against_simulation(kind):
    ahead = fitted(kind).forecast(1)
    given, _, target = fitted(kind).simulate(1, 10**6, seed=0).returns[:, 0].T
    ranks, z = stats.rankdata(given) / len(given), (given - given.mean()) / given.std()

    def var(chosen):
        return -np.quantile(target[chosen], 0.1)

    at_points = var(np.abs(ranks - 0.1) < 0.02) - var(np.abs(ranks - 0.5) < 0.02)
    from_calm = var(ranks < 0.1) - var(np.abs(z) < 1)
    for method, expected in ("adrian-brunnermeier", at_points), ("girardi-ergun", from_calm):
        assert ahead.delta_covar(2, 0, 0.1, method=method).item() == pytest.approx(expected, 0.04)


WEIGHTS = pd.Series({"FTSE": 0.7, "SMI": 0.5, "CAC": -0.2})


@pytest.mark.parametrize("kind", KINDS)
def test_given_a_portfolio(kind):
    fit, later = fitted(kind), tr_var(kind, 0, 1)
    ahead, w = fit.forecast(1, **later), WEIGHTS[PAST.columns].to_numpy()
    drawn = fit.simulate(1, 200000, seed=0, **later).returns[:, 0]
    distress = drawn[drawn @ w <= np.quantile(drawn @ w, 0.1)]
    each = [ahead.marginal_expected_shortfall(x, WEIGHTS, 0.1).item() for x in PAST]
    assert each == pytest.approx(-distress.mean(axis=0), rel=0.03)
    assert each @ w == pytest.approx(ahead.expected_shortfall(w, 0.1).item(), rel=2e-3)
    for form in WEIGHTS.to_dict(), w, list(w), tuple(w):
        assert ahead.marginal_expected_shortfall("SMI", form, 0.1).item() == each[0]
    by_date = fit.append(LATER.iloc[:1], **later).marginal_expected_shortfall("SMI", WEIGHTS, 0.1)
    assert by_date.iloc[-1] == pytest.approx(each[0])
    if "copula" in kind:
        for measure in ahead.covar, ahead.delta_covar:
            with pytest.raises(ValueError, match="two series and no portfolio"):
                measure("CAC", WEIGHTS)
        return
    beyond = -distress[:, 1] > ahead.covar("CAC", WEIGHTS, 0.1).item()
    assert beyond.mean() == pytest.approx(0.1, abs=0.008)
    losses = -drawn[drawn[:, 1] <= np.quantile(drawn[:, 1], 0.1)] @ w
    assert np.mean(losses > ahead.covar(WEIGHTS, "CAC", 0.1).item()) == pytest.approx(
        0.1, abs=0.008
    )


@pytest.mark.parametrize("kind", ["adcc-t", "copula"])
def test_a_portfolio_of_one_series_is_that_series(kind):
    ahead = fitted(kind).forecast(2)
    for measure in ahead.covar, ahead.delta_covar, ahead.marginal_expected_shortfall:
        assert np.allclose(measure("SMI", {"CAC": 3}), measure("SMI", "CAC"))
    own = ahead.marginal_expected_shortfall("SMI", {"SMI": 2})
    assert np.allclose(own, ahead.expected_shortfall({"SMI": 1}))
    for given, message in ([1, 1], "given must be a vector of length 3"), ([0, 0, 0], "of given"):
        with pytest.raises(ValueError, match=message):
            ahead.marginal_expected_shortfall("SMI", given)
