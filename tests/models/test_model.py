"""The Model object: its options, and using estimates again."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import optimize
from support.fits import KINDS, LATER, PAST, RETURNS, WAVE, fitted, tr_var

import ccgarch_py as cc

pytestmark = pytest.mark.filterwarnings(
    "ignore::ccgarch_py.BoundaryWarning", "ignore::ccgarch_py.SingularInformationWarning"
)
GROWING = PAST.assign(CAC=PAST.CAC * np.exp(np.linspace(0, 6, len(PAST))))


def in_sample(kind):
    if "stcc" not in kind:
        return {}
    return {"tr_var": ("time", WAVE[:1200]) if "dstcc" in kind else WAVE[:1200]}


def test_a_model_is_a_frozen_value():
    options = {"variance": "gjr", "order": [1, 1]}
    model = cc.Model(margins=options, spillovers=[("B", "A"), ["A", "B"]])
    options["variance"] = "egarch"
    same = cc.Model("dcc", variance="gjr", spillovers=[("A", "B"), ("B", "A")], shrinkage=0)
    assert model == same == eval(repr(model), vars(cc)) == pickle.loads(pickle.dumps(model))
    assert len({model, same, model.replace(dist="t")}) == 2
    assert model.margins == {"variance": "gjr"}
    with pytest.raises(AttributeError):
        model.dist = "t"
    with pytest.raises(TypeError):
        model.margins["dist"] = "t"
    assert cc.Model(model="extended") == cc.Model(spillovers="all")
    assert cc.Model(spillovers="all").replace(model="diagonal", correlations="ccc") == cc.Model(
        "ccc"
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"correlations": "DCC"}, "correlations must be one of"),
        ({"tr_var": "time"}, "no option 'tr_var'.*go to its fit"),
        ({"form": "diagonal"}, "form does not go with correlations='dcc'"),
        ({"correlations": "ccc", "shrinkage": 0.1}, "shrinkage does not go"),
        ({"margins": {"exog": np.ones(9)}}, "holds no data, so pass exog"),
        ({"lags": 2}, "lags belongs to mean='var'"),
        ({"spillovers": "arch", "common_factor": True}, "sums those links"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        cc.Model(**options)


@pytest.mark.parametrize("kind", KINDS)
def test_an_estimators_model_fits_filters_and_applies(kind):
    fit, given = fitted(kind), in_sample(kind)
    assert fit.model.fit(PAST, **given).out.equals(fit.out)
    assert 0.5 < fit.persistence < 1
    for params in fit, fit.params.iloc[::-1], fit.params.to_dict(), fit.params.to_numpy():
        filtered = fit.model.filter(PAST, params, **given)
        assert filtered.loglik == pytest.approx(fit.loglik, abs=1e-7)
    assert np.allclose(filtered.covariance, fit.covariance, rtol=1e-9)
    assert filtered.bse.isna().all()
    assert "were given" in str(filtered.summary())

    appended = fit.append(LATER, **tr_var(kind, 0, 100))
    applied = fit.apply(RETURNS.iloc[:, ::-1], **tr_var(kind, -1200, 100))
    assert np.array_equal(applied.covariance, appended.covariance)
    assert applied.out.equals(fit.out)


@pytest.mark.parametrize("kind", ["cdcc", "copula", "bekk"])
def test_an_applied_fit_does_not_look_ahead_and_saves(kind, tmp_path):
    fit = fitted(kind)
    whole, part = fit.apply(LATER), fit.apply(LATER.iloc[:40])
    assert np.array_equal(whole.covariance[: part.nobs], part.covariance)
    part.save(tmp_path / "fit")
    loaded = cc.load(tmp_path / "fit").append(LATER.iloc[40:])
    assert np.array_equal(loaded.covariance, whole.covariance)
    assert "another sample" in str(loaded.summary())
    if kind == "copula":
        assert loaded.margins["CAC"].h.equals(whole.h.CAC)
    else:
        assert loaded.mean_bse.equals(fit.mean_bse)


def test_filter_takes_its_target_and_mean_from_the_sample():
    model = cc.Model()
    params = model.fit(PAST).params
    filtered = model.filter(LATER, params)
    assert filtered.mean_params.iloc[0].to_numpy() == pytest.approx(LATER.mean())
    assert filtered.loglik == pytest.approx(cc.loglik_dcc(params, LATER - LATER.mean(), "diagonal"))


def test_filter_refuses_a_fit_whose_series_stand_in_other_places():
    fit = cc.Model().fit(PAST)
    with pytest.raises(ValueError, match="the place that it has in the fit"):
        fit.model.filter(PAST.iloc[:, ::-1], fit)
    for others in PAST.to_numpy(), PAST.add_prefix("other "):
        assert fit.model.filter(others, fit).loglik == pytest.approx(fit.loglik)


@pytest.mark.parametrize("model", [cc.Model(), cc.Model(variance="gjr")], ids=repr)
def test_returns_in_another_unit_than_the_parameters_warn(model):
    fit = model.fit(PAST)
    for factor, params in (0.01, fit), (100, fit), (0.01, fit.params):
        with pytest.warns(cc.UnitWarning, match="of dvar is .* the size that params implies"):
            model.filter(LATER * factor, params)
    with pytest.warns(cc.UnitWarning, match="of dvar is"):
        fit.apply(LATER * 100)


@pytest.mark.parametrize(
    ("kind", "change", "message"),
    [
        ("ccc", lambda x: x.drop("B22"), "lacks B22"),
        ("ccc", lambda x: {**x, "nu": 5}, "has nu, but"),
        ("ccc", lambda x: [*x, 1], "12 parameters, got 13"),
        ("ccc", lambda x: {**x, "A11": -0.1}, "gives A11 a value"),
        ("ccc", lambda x: {**x, "R21": -0.99}, "not a correlation matrix"),
        ("dcc", lambda x: {**x, "dcc beta": 1}, "alpha \\+ beta < 1"),
        ("copula", lambda x: {**x, "nu": 2}, "nu above 2"),
        ("copula", lambda x: {**x, "CAC nu": 1.5}, "margin of column 'CAC'.*gives nu a value"),
        ("copula", lambda x: {**x, "CAC gamma1": -5}, "gives gamma1 a value"),
        ("diagonal bekk", lambda x: 0 * x, "not positive definite"),
    ],
)
def test_bad_parameters_are_named(kind, change, message):
    with pytest.raises(ValueError, match=message):
        fitted(kind).model.filter(PAST, change(fitted(kind).params))


@pytest.mark.parametrize("kind", KINDS)
def test_a_start_changes_nothing_that_is_at_its_maximum(kind):
    fit = fitted(kind)
    for start in fit, 0.9 * fit.params.to_numpy():
        again = fit.model.fit(PAST, start=start, **in_sample(kind))
        assert again.loglik >= fit.loglik - 1e-3
    with pytest.raises(ValueError, match="start has nonsense"):
        fit.model.fit(PAST, start={"nonsense": 1}, **in_sample(kind))


def test_a_start_leads_to_a_maximum_that_the_search_missed(returns):
    best = cc.bekk_estimation(returns)
    assert cc.bekk_estimation(returns, starts=1).loglik < best.loglik - 1
    with pytest.warns(cc.ConvergenceWarning, match="only one of 2"):
        again = cc.bekk_estimation(returns, starts=1, start=best)
    assert again.loglik == pytest.approx(best.loglik)


def test_one_series_gives_a_garch_fit():
    expected = cc.garch_estimation(PAST.CAC, variance="gjr", dist="t")
    for options in {"variance": "gjr"}, {"leverage": True}, {"margins": {"variance": "gjr"}}:
        fit = cc.Model(dist="t", **options).fit(PAST.CAC)
        assert isinstance(fit, cc.GarchFit)
        assert fit.out.equals(expected.out)
    assert fitted("copula").margins["CAC"].model == cc.Model(margins=fitted("copula").model.margins)


@pytest.mark.parametrize(
    ("model", "series"),
    [
        (cc.Model(), "CAC"),
        (cc.Model(variance="gjr", dist="skew-t"), "CAC"),
        (cc.Model(variance="aparch", dist="t"), "CAC"),
        (cc.Model(long_run=True), "CAC"),
        (cc.Model(order=(2, 1), leverage=True), slice(None)),
        (cc.Model(spillovers=[("SMI", "FTSE"), ("CAC", "SMI")]), slice(None)),
        (cc.Model(spillovers="all"), ["SMI", "CAC"]),
        (cc.Model(spillovers="all", negative_spillover=True), ["SMI", "CAC"]),
        (cc.Model(margins={"dist": "t"}, spillovers="arch", copula=True), slice(None)),
        (cc.Model(common_factor=True, long_run=True), slice(None)),
        (cc.Model("ccc"), slice(None)),
        (cc.Model("ccc", dist="t"), slice(None)),
        (cc.Model("stcc"), ["SMI", "CAC"]),
        (cc.Model("bekk", form="diagonal", leverage=True), slice(None)),
        (cc.Model("bekk", dist="t"), ["SMI", "CAC"]),
    ],
    ids=repr,
)
@pytest.mark.filterwarnings("ignore::ccgarch_py.ConvergenceWarning")
def test_estimates_are_kept_stationary(model, series):
    given = {"tr_var": "time"} if model.correlations == "stcc" else {}
    y = GROWING.loc[:, series]
    with pytest.warns(cc.NonStationaryWarning, match="stationary=True"):
        free = model.fit(y, **given)
    with pytest.warns(cc.BoundaryWarning, match="persistence is held below 1"):
        held = model.replace(stationary=True).fit(y, **given)
    assert free.persistence >= 1 > held.persistence > 0.99
    assert held.stationary
    assert held.converged or held._status.cusped
    assert held.loglik == pytest.approx(held._filtered.loglik, abs=1e-6)
    assert held.loglik > free.loglik - 25


def test_the_stationary_estimate_is_the_constrained_maximum():
    model, y = cc.Model(mean="zero"), GROWING.CAC
    held = model.replace(stationary=True).fit(y)

    def on_the_edge(x):
        omega, alpha = np.exp(x)
        return -model.filter(y, [omega, alpha, 0.9999 - alpha]).loglik

    best = optimize.minimize(on_the_edge, np.log([0.1, 0.1]), method="Nelder-Mead")
    assert held.loglik == pytest.approx(-best.fun, abs=1e-4)
    joint = model.replace(stationary=True).fit(GROWING)
    assert joint.params[["a2", "A22", "B22"]].to_numpy() == pytest.approx(held.params, rel=1e-3)


@pytest.mark.parametrize("kind", ["dcc", "copula", "bekk"])
def test_stationary_estimates_stay_as_they_are(kind):
    assert fitted(kind).model.replace(stationary=True).fit(PAST).out.equals(fitted(kind).out)


def test_regressors_go_to_every_margin():
    x = pd.Series(WAVE, RETURNS.index, name="wave")
    fit = cc.Model(margins={}, mean="var").fit(PAST, exog=x)
    assert list(fit.params.filter(like="wave").index) == [f"{name} wave" for name in PAST]
    assert fit.apply(PAST, exog=x).loglik == pytest.approx(fit.loglik)
    with pytest.raises(ValueError, match="exog needs a model with margins"):
        cc.Model().fit(PAST, exog=x)


@pytest.mark.parametrize("wrong", [{"skew": 0}, {"skew": -1}, {"nu": 2}, {"nu": -5}])
def test_a_law_that_does_not_exist_is_refused(returns, wrong):
    params = {"mu": 0, "omega": 0.1, "alpha1": 0.1, "beta1": 0.8, "nu": 6, "skew": 1}
    model = cc.Model(dist="skew-t")
    assert np.isfinite(model.filter(returns["DAX"], params).loglik)
    with pytest.raises(ValueError, match=next(iter(wrong))):
        model.filter(returns["DAX"], params | wrong)
