"""The DCC on separate margins, with and without a copula."""

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats
from support import margins, twins
from support.fits import LATER, PAST, fitted
from support.margins import TRUTH, our_options, recorded

import ccgarch_py as cc
from ccgarch_py import _core
from ccgarch_py.models.dcc.options import DccOptions
from ccgarch_py.models.stages import sandwich
from ccgarch_py.models.stages.second_stage import SecondStageData
from ccgarch_py.parts.laws.copula import normal_scores_of
from ccgarch_py.parts.laws.skewed import SkewedT

pytestmark = pytest.mark.filterwarnings("ignore::ccgarch_py.BoundaryWarning")
SKEWED = {"variance": "gjr", "dist": "skew-t", "ar": 1}


@pytest.mark.parametrize("case", recorded("dcc", "copula"), ids=lambda x: str(x["options"]))
@pytest.mark.filterwarnings("ignore::ccgarch_py.NonStationaryWarning")
def test_against_rmgarch(case, request):
    y = cc.log_returns(cc.datasets.eu_stock_markets(), demean=False)
    if case["data"] == "dow":
        y = request.getfixturevalue("dow")
    theirs = case["options"]
    fit = cc.dcc_estimation(
        dvar=y[case["columns"]].iloc[slice(*case["rows"])],
        margins=our_options(theirs),
        dynamics=theirs.get("dynamics", "DCC").lower(),
        dist="t" if "mvt" in theirs.values() else "normal",
        copula="copula" in theirs,
    )
    for ours, name in ("dcc alpha", "[Joint]dcca1"), ("dcc beta", "[Joint]dccb1"):
        assert abs(fit.params[ours] - case["params"][name]) < case["se"][name]
    gap = 0.04 if "aDCC" in theirs.values() else 0.02
    assert fit.DCC.iloc[-1, 1] == pytest.approx(case["last_correlation"], abs=gap)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"dynamics": "cdcc", "dist": "t"},
        {"dynamics": "adcc", "likelihood": "composite"},
        {"dynamics": "constant", "shrinkage": 0.1},
        {"dynamics": "constant", "dist": "t"},
    ],
)
def test_plain_margins_give_the_plain_fit(options, returns):
    plain = cc.dcc_estimation(dvar=returns, **options)
    separate = cc.dcc_estimation(dvar=returns, margins={"mean": "zero"}, **options)
    order = np.r_[np.arange(12).reshape(3, 4).T.ravel(), 12 : len(plain.params)]
    assert np.allclose(separate.params, plain.params.iloc[order], rtol=1e-4)
    assert np.allclose(separate.cov_params(), plain.cov_params().iloc[order, order], 1e-3, 1e-7)
    assert separate._measures() == pytest.approx(plain._measures(), abs=1e-3)
    if "dist" not in options:
        copula = cc.dcc_estimation(dvar=returns, margins={"mean": "zero"}, copula=True, **options)
        assert copula._measures() == pytest.approx(plain._measures(), abs=1e-3)
        assert np.allclose(copula.covariance, plain.covariance, rtol=1e-4)
        assert np.allclose(copula.bse, separate.bse, rtol=0.15)


def plain_second_stage(z, laws, point, copula, start=None):
    """Each date's log-density of z, with the target that these shocks give, or `start`."""
    nu, x = 1 / point[2], z
    unit = stats.t(nu, scale=np.sqrt(1 - 2 / nu))
    if copula:
        scores = np.column_stack([law.to_normal(x) for law, x in zip(laws, z.T, strict=True)])
        x = np.sign(scores) * unit.isf(special.ndtr(-np.abs(scores)))
    P = twins.normalized(twins.dcc_q(x, point[:2], start))
    m, n = np.einsum("ti,tij,tj->t", x, np.linalg.inv(P), x), z.shape[1]
    constant = special.gammaln((nu + n) / 2) - special.gammaln(nu / 2)
    joint = constant - n / 2 * np.log(np.pi * (nu - 2)) - (nu + n) / 2 * np.log1p(m / (nu - 2))
    joint -= np.linalg.slogdet(P)[1] / 2
    return joint - unit.logpdf(x).sum(axis=1) if copula else joint


def test_a_t_copulas_likelihood_maximum_and_scores(every_core):
    y = PAST.iloc[:400]
    fit = cc.dcc_estimation(dvar=y, margins=SKEWED, copula=True, dist="t")
    z, laws = fit.std_resid.to_numpy(), fit._law.margins
    point = fit.params.to_numpy()[-3:] ** [1, 1, -1]
    own = sum(margin.loglik for margin in fit.margins)
    assert fit.loglik == pytest.approx(own + plain_second_stage(z, laws, point, True).sum(), 1e-10)
    assert fit.loglik == pytest.approx(fit._filtered.loglik, 1e-10)
    scores = twins.central_differences(lambda x: plain_second_stage(z, laws, x, True), point)
    assert np.abs(scores.sum(axis=0) / np.linalg.norm(scores, axis=0)).max() < 1e-3

    second = SecondStageData(DccOptions().likelihood, normal_scores_of(z, laws), True, True).fit(
        None
    )
    derivatives = sandwich._with_copulas_tail(second, second.derivatives())
    assert derivatives.scores == pytest.approx(scores, rel=1e-3, abs=1e-4)


@pytest.mark.parametrize("dynamics", ["dcc", "adcc"])
@pytest.mark.parametrize("kind", ["full", "contiguous"])
def test_the_gradient_in_the_shocks(dynamics, kind, every_core):
    z = np.random.default_rng(0).standard_normal((45, 3))
    data = DccOptions(kind, 0, dynamics).likelihood(z, True).innovations
    point = np.array([0.1, 0.7, *[0.05] * (dynamics == "adcc"), 0.2])

    def loglik(log_h):
        moved = data._replace(z=z * np.exp(-log_h.reshape(z.shape) / 2))
        return -_core.dcc_objective(moved, point[None], 1)[0]

    dated, weights = _core.dcc_dated_likelihood(data, point)
    assert dated.sum() == pytest.approx(loglik(np.zeros(z.size)))
    assert weights.ravel() == pytest.approx(
        twins.central_differences(loglik, np.zeros(z.size)), abs=1e-6
    )


def test_the_sandwich_carries_a_margins_mean_variance_and_law(monkeypatch):
    seen, whole = [], _core.two_step_sandwich
    monkeypatch.setattr(_core, "two_step_sandwich", lambda *x: seen.extend(x) or whole(*x), False)
    fit = cc.dcc_estimation(dvar=PAST.iloc[:300, :2], margins=SKEWED, copula=True, dist="t")
    margin, point = fit.margins[0], fit.params.to_numpy()[-3:] ** [1, 1, -1]
    model = margin._details.scaled.model

    def score(theta):
        e, h = _core.regression_filter(model, theta)
        z = np.column_stack([e / h**0.5, fit.std_resid.iloc[:, 1]])
        laws = SkewedT(1 / theta[-2], theta[-1]), fit._law.margins[1]

        def total(x):
            scores = np.column_stack(
                [fit._law.margins[i].to_normal(fit._filtered.z[:, i]) for i in (0, 1)]
            )
            start = twins.start_up(type(fit._law.base)(1 / x[2]).from_normal(scores))
            return plain_second_stage(z, laws, x, True, start).sum()

        return twins.central_differences(total, point, 1e-4)

    numerical = -twins.central_differences(score, margin._details.found.point, 1e-4)
    assert seen[2][:, :8] == pytest.approx(numerical, rel=0.01, abs=0.05)


@pytest.mark.parametrize(("copula", "df"), [(False, np.inf), (True, np.inf), (True, 8)])
def test_parameters_are_recovered_and_covered(copula, df):
    dist = "skew-t" if copula else "normal"
    own = {"mu": 0.05, "ar1": 0.1} | TRUTH["egarch"] | TRUTH[dist]
    truth = [*own.values()] * 2 + [0.04, 0.93] + [df] * (df < np.inf)
    R, eye = np.array([[1, 0.5], [0.5, 1]]), np.eye(2)
    paths = [
        cc.dcc_sim(3000, [1, 1], 0 * eye, 0 * eye, R, [0.04, 0.93], df, seed=s) for s in range(30)
    ]
    z = np.stack([path.std_z for path in paths], axis=1)
    if copula:
        law = stats.t(df, scale=np.sqrt(1 - 2 / df))
        z = SkewedT(7, 0.85).from_normal(special.ndtri(law.cdf(z)))
    options = {"variance": "egarch", "dist": dist, "ar": 1}
    fits = [
        cc.dcc_estimation(dvar=y, margins=options, copula=copula, dist="t" if df == 8 else "normal")
        for y in margins.driven(z, "egarch", own).swapaxes(0, 1)
    ]
    errors = np.array([(fit.params - truth) / fit.bse for fit in fits])
    assert np.abs(errors.mean(axis=0)).max() < 0.8
    assert 0.91 < np.mean(np.abs(errors) < 1.96) < 0.985


def test_constant_correlations_have_their_errors(returns):
    fit, joint = (
        cc.dcc_estimation(dvar=returns, dynamics="constant"),
        cc.eccc_estimation(dvar=returns),
    )
    assert fit.params.index.equals(joint.params.index)
    assert fit.params["R21"] == pytest.approx(fit.std_resid.corr().iloc[1, 0])
    assert np.ptp(fit.correlation(0, 1)) == 0
    assert np.allclose(fit.bse.iloc[12:], joint.bse.iloc[12:], rtol=0.15)
    assert fit.loglik == pytest.approx(fit._filtered.loglik)
    assert fit.df_model == joint.df_model


@pytest.mark.parametrize("options", [{}, {"margins": {}}, {"margins": {}, "copula": True}])
def test_constant_correlations_of_many_series_are_targets(options):
    y = np.hstack(
        [cc.dcc_sim(300, [1], [[0.3]], [[0.3]], [[1]], [0, 0], seed=s).eps for s in range(51)]
    )
    with pytest.warns(cc.CcgarchWarning):
        fit = cc.dcc_estimation(dvar=y, dynamics="constant", **options)
    assert fit.df_model == len(fit.params) + 51 * 25
    assert fit.cov_params().shape == (len(fit.params),) * 2


@pytest.mark.parametrize("dynamics", ["dcc", "cdcc", "adcc", "constant"])
@pytest.mark.parametrize("likelihood", ["full", "composite"])
def test_a_t_copula_takes_every_dynamics_and_threads(dynamics, likelihood):
    options = {"dynamics": dynamics, "likelihood": likelihood, "dist": "t", "copula": True}
    fit, threaded = (
        cc.dcc_estimation(dvar=PAST, margins=SKEWED, n_jobs=n, **options) for n in (1, 2)
    )
    assert fit.out.equals(threaded.out)
    assert fit.converged
    assert 1 < fit.bse["nu"] < fit.params["nu"] < 30
    assert fit.loglik == pytest.approx(fit._filtered.loglik)


def test_the_1987_crash_is_not_clipped(dow):
    y = dow[["PG", "MMM", "XOM"]]
    for dist in "normal", "t":
        fit = cc.dcc_estimation(dvar=y, margins={"variance": "gjr"}, copula=True, dist=dist)
        z, shocks = fit.std_resid.to_numpy(), fit._filtered.shocks.z
        assert z.min() < -12
        assert fit._law.innovations(shocks) == pytest.approx(z, abs=1e-8)
        assert np.isfinite([fit.loglik, *fit.bse, *fit.covar(0, 1), *fit.hedge_ratio(0, 2)]).all()


def test_ready_fits_and_each_form_of_margins():
    fit = fitted("margins")
    options = [{"variance": "egarch", "ar": 2}, {"ma": 1}, {"variance": "gjr"}]
    own = [cc.garch_estimation(PAST[name], **x) for name, x in zip(PAST, options, strict=True)]
    by_name = dict(reversed(list(zip(PAST, own, strict=True))))
    for form in own, [own[0], *options[1:]], by_name, fit.margins:
        assert cc.dcc_estimation(dvar=PAST, margins=form).out.equals(fit.out)
    assert fit.nobs == len(PAST) - 2
    assert fit.margins["CAC"].out.equals(own[1].out)
    assert np.allclose(fit.bse.filter(like="CAC"), own[1].bse)
    assert fit.append(LATER).margins[0].loglik == own[0].append(LATER.SMI).loglik
    assert np.allclose(fit.forecast(5).variance["SMI"], own[0].forecast(5).variance)
    assert "1 ARMA(2,0)-EGARCH(1,1)" in str(fit.summary())
    assert fit.wald_test("SMI beta1 = CAC beta1").df == 1


def test_each_margin_picks_its_own_regressors():
    x = pd.DataFrame(np.random.default_rng(0).random((1200, 2)), PAST.index, ["oil", "gold"])
    fit = cc.dcc_estimation(dvar=PAST, margins=[{"exog": x[["gold"]]}, {}, {"exog": x}])
    later = pd.DataFrame({"oil": [3.0], "gold": [-2.0]})
    mean = fit.forecast(1, exog=later).mean
    assert mean["SMI"].item() == pytest.approx(fit.params["SMI mu"] - 2 * fit.params["SMI gold"])
    assert mean["FTSE"].item() == fit.margins[2].forecast(1, exog=later).mean.item()
    unnamed = cc.dcc_estimation(
        dvar=PAST, margins=[{"exog": x.oil.values}, {}, {"exog": x.gold.values}]
    )
    with pytest.raises(ValueError, match="different exog under the same name"):
        unnamed.forecast(1, exog=1)


def test_a_margin_that_fails_is_named(monkeypatch):
    search = _core.fit_regression

    def stopping(model, *rest):
        point, value, _, *work = search(model, *rest)
        return point, value, not model.ma, *work

    monkeypatch.setattr(_core, "fit_regression", stopping, False)
    with pytest.warns(cc.ConvergenceWarning, match="margin of CAC did not converge"):
        assert not cc.dcc_estimation(dvar=PAST, margins=[{}, {"ma": 1}, {}]).converged


def own_fits(data):
    return [cc.garch_estimation(data[name]) for name in data]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": "extended"}, "model='extended' does not go with margins"),
        ({"spillovers": "arch", "margins": {"variance": "egarch"}}, "EGARCH is not linear"),
        ({"order": (2, 1)}, "order does not go"),
        ({"leverage": True}, "leverage does not go"),
        ({"mean": "var", "margins": own_fits(PAST)}, "already made can take no"),
        ({"inia": [1, 1, 1]}, "inia does not go"),
        ({"margins": [{}, {}]}, "each of 3 series, got 2"),
        ({"margins": {"SMI": {}}}, "no entry for CAC and FTSE"),
        ({"margins": "egarch"}, "must be a dict"),
        ({"margins": {"varience": "gjr"}}, "no option 'varience'"),
        ({"margins": [{}, {"dist": "ged"}, {}]}, "margin of column 'CAC'.*dist must be"),
        ({"margins": [{}, "gjr", {}]}, "a dict of options or a GarchFit"),
        ({"margins": own_fits(PAST)[::-1]}, "'SMI'.*other data"),
        ({"margins": own_fits(PAST.iloc[1:])}, "the 1200 rows"),
        ({"margins": own_fits(PAST.shift(1, "D"))}, "the dates"),
        ({"margins": None, "copula": True}, "needs margins"),
        ({"dist": "skew-t"}, "dist must be one of"),
        ({"dynamics": "constant", "ini_dcc": [0.1, 0.8]}, "ini_dcc does not go"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        cc.dcc_estimation(dvar=PAST, **{"margins": {}} | options)
