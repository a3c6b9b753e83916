"""Every combination of correlation model, law, leverage and spillovers."""

import itertools
from typing import NamedTuple

import numpy as np
import pytest
from scipy import stats
from support import options, twins
from support.models import tolerating

import ccgarch_py as cc
from ccgarch_py import _core
from ccgarch_py.inference.layout import variance_layout
from ccgarch_py.models.dcc.options import DccOptions

pytestmark = pytest.mark.filterwarnings("ignore::ccgarch_py.BoundaryWarning")

R = np.array([[1, 0.5], [0.5, 1]])
OWN = {
    "ccc": [0.5],
    "stcc": [0, 0.5, 4, 0.2],
    "dcc": [0.06, 0.88],
    "cdcc": [0.06, 0.88],
    "adcc": [0.03, 0.88, 0.08],
}


class Model(NamedTuple):
    kind: str
    dist: str
    leverage: bool
    model: str

    def __str__(self):
        return "-".join(map(str, self))

    @property
    def garch(self):
        spill = np.array([[0, 0.04], [0.03, 0]]) * (self.model == "extended")
        G = 0.08 * np.eye(2) + spill if self.leverage else None
        return np.array([0.1, 0.2]), 0.07 * np.eye(2) + spill, 0.7 * np.eye(2) + spill, G

    @property
    def truth(self):
        a, *matrices = self.garch
        parts = [
            np.diag(x) if self.model == "diagonal" else x.T.ravel()
            for x in matrices
            if x is not None
        ]
        return np.concatenate([a, *parts, OWN[self.kind], [7] * (self.dist == "t")])

    def simulate(self, nobs, seed):
        *garch, G = self.garch
        shared = {"leverage": G, "seed": seed, "d_f": 7 if self.dist == "t" else np.inf}
        if self.kind == "ccc":
            return cc.eccc_sim(nobs, *garch, R, **shared).eps
        if self.kind == "stcc":
            return cc.stcc_sim(
                nobs, *garch, np.eye(2), R, [4, 0.2], tr_var=wave(nobs), **shared
            ).eps
        return cc.dcc_sim(nobs, *garch, R, OWN[self.kind], dynamics=self.kind, **shared).eps

    def fit(self, eps):
        shared = {"model": self.model, "dist": self.dist, "leverage": self.leverage}
        if self.kind == "ccc":
            return cc.eccc_estimation(dvar=eps, **shared)
        if self.kind == "stcc":
            return cc.stcc_estimation(eps, wave(len(eps)), **shared)
        return cc.dcc_estimation(dvar=eps, dynamics=self.kind, **shared)

    def variances(self, eps, point):
        garch, rest = twins.unstack_lags(point, eps.shape[1], self.model, leverage=self.leverage)
        return twins.lagged_variances(eps, *garch), rest

    def covariances(self, eps, point, known=None):
        h, rest = self.variances(eps, point)
        if self.kind.endswith("dcc"):
            P = options.correlations(eps / h**0.5, rest, self.kind, known)
        else:
            variables = wave(len(eps))[:, None][:, : self.kind == "stcc"]
            P = twins.transition_correlations(rest, eps.shape[1], variables)
        return twins.scaled(P, h**0.5)

    def sandwich(self, eps, point, groups=(slice(None),)):
        h, rest = self.variances(eps, point)
        k = (len(point) - len(rest)) * self.kind.endswith("dcc")
        G, stacked = np.zeros((len(point),) * 2), np.zeros((len(eps), len(point)))
        for group in groups:

            def covariances(x, group=group):
                return self.covariances(eps, x, eps / h**0.5)[:, group][:, :, group]

            scores, information = options.scores_and_information(
                eps[:, group], covariances, point, self.dist == "t"
            )
            stacked, G = stacked + scores, G + information
        if k:  # the first stage is Gaussian, with R = I

            def first(x):
                return twins.scaled(np.eye(eps.shape[1])[None], self.variances(eps, x)[0] ** 0.5)

            scores, information = options.scores_and_information(eps, first, point, False)
            stacked[:, :k], G[:k] = scores[:, :k], information[:k]
        influence = np.linalg.solve(G, stacked.T)
        return influence @ influence.T


def wave(nobs):
    return np.sin(np.arange(nobs) / 7)


MODELS = [
    Model(*x)
    for x in itertools.product(OWN, ["normal", "t"], [False, True], ["diagonal", "extended"])
]


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_every_combination(model):
    eps = model.simulate(12000, seed=1)
    fit = model.fit(eps)
    assert fit.converged
    assert (np.abs(fit.params - model.truth) < 4 * fit.bse).all()

    eps = eps[:500]
    with tolerating(cc.NonStationaryWarning, cc.SingularInformationWarning):
        fit = model.fit(eps)
    point = fit.params.to_numpy()
    H = model.covariances(eps, point)
    assert fit.covariance == pytest.approx(H)
    nu = point[-1] if model.dist == "t" else None
    assert fit.loglik == pytest.approx(options.log_densities(eps, H, nu).sum().real)
    assert fit.loglik == pytest.approx(fit._filtered_loglik)


def core_sandwich(model, eps, point, kind="full"):
    """Give the covariance at any point, having checked the scores against finite differences."""
    layout, student = (
        variance_layout(eps.shape[1], model.model, leverage=model.leverage),
        model.dist == "t",
    )
    searched, slopes = point.copy(), np.ones(len(point))
    if student:
        searched[-1], slopes[-1] = 1 / point[-1], -(point[-1] ** 2)
    theta, phi = np.split(searched, [layout.size])
    if model.kind.endswith("dcc"):
        z = eps / model.variances(eps, point)[0] ** 0.5
        data = DccOptions(kind, 0.0, model.kind).likelihood(z, student).innovations
        second = _core.dcc_second_stage(data, phi)
        covariance, scores = _core.two_step_covariance(eps, layout.terms, theta, second), second[0]
        numerical = twins.central_differences(
            lambda x: -_core.dcc_objective(data, x[None], 1)[0], phi
        )
    else:
        data = eps, wave(len(eps))[:, None][:, : model.kind == "stcc"], student
        scores, information = _core.stcc_derivatives(data, layout.terms, searched)
        covariance = _core.covariances(scores, information)[2]
        numerical = twins.central_differences(
            lambda x: -_core.stcc_objective(data, layout.terms, x[None])[0], searched
        )
    assert scores.sum(axis=0) == pytest.approx(numerical, rel=1e-5, abs=1e-6)
    return covariance * np.outer(slopes, slopes)


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_scores_and_sandwich_against_the_twins(model):
    eps = model.simulate(61, seed=2)
    expected = model.sandwich(eps, model.truth)
    assert core_sandwich(model, eps, model.truth) == pytest.approx(expected, rel=1e-6, abs=1e-9)


@pytest.mark.usefixtures("every_core")
@pytest.mark.parametrize("kind", ["cdcc", "adcc"])
@pytest.mark.parametrize(
    ("n", "nobs", "pairs"), [(6, 47, "full"), (4, 47, "contiguous"), (5, 900, "full")]
)
def test_more_series_blocks_and_pairs(kind, n, nobs, pairs):
    model, eye = Model(kind, "t", False, "diagonal"), np.eye(n)
    eps = cc.dcc_sim(
        nobs, [0.1] * n, 0.1 * eye, 0.8 * eye, 0.4 + 0.6 * eye, [0.05, 0.9], seed=3
    ).eps
    point = np.concatenate([np.repeat([0.1, 0.1, 0.8], n), OWN[kind], [6]])
    covariance = core_sandwich(model, eps, point, pairs)
    if nobs < 100 or _core.loader.instruction_set() == "baseline":  # the twin is slow
        groups = [slice(None)] if pairs == "full" else [[i, i + 1] for i in range(n - 1)]
        assert covariance == pytest.approx(model.sandwich(eps, point, groups), rel=1e-6, abs=1e-9)


@pytest.mark.usefixtures("every_core")
def test_each_option_switched_off_gives_the_simpler_likelihood():
    model = Model("adcc", "t", True, "extended")
    eps = model.simulate(300, seed=4)
    z, phi = eps / eps.std(axis=0), [0.05, 0.9]

    def second(dynamics, student, point):
        data = DccOptions(dynamics=dynamics).likelihood(z, student).innovations
        return _core.dcc_objective(data, np.array([point], dtype=float), 1)[0]

    plain = cc.loglik_dcc2(phi, z)
    assert second("adcc", False, [*phi, 0]) == second("dcc", True, [*phi, 0]) == plain
    assert second("dcc", True, [*phi, 1e-7]) == pytest.approx(plain, abs=1e-3)
    assert second("cdcc", False, [0, 0.9]) == pytest.approx(cc.loglik_dcc2([0, 0.9], z), rel=1e-13)

    wide, narrow = (variance_layout(2, "extended", leverage=x) for x in (True, False))
    theta, none = model.truth[: narrow.size], np.empty((300, 0))
    normal = _core.ccc_objective(eps, narrow.terms, np.append(theta, 0.5)[None])
    point = np.concatenate([theta, np.zeros(4), [0.5, 0]])[None]
    assert _core.stcc_objective((eps, none, True), wide.terms, point) == pytest.approx(
        normal, rel=1e-13
    )


def test_the_t_density_is_scipys(returns):
    fit = cc.dcc_estimation(dvar=returns.iloc[:300], dist="t")
    nu, rows = fit.params["nu"], zip(fit.resid.to_numpy(), fit.covariance, strict=True)
    expected = sum(stats.multivariate_t.logpdf(x, shape=H * (nu - 2) / nu, df=nu) for x, H in rows)
    assert fit.loglik == pytest.approx(expected)


@pytest.mark.parametrize("kind", ["cdcc", "adcc"])
def test_composite_fits_recover_their_parameters(kind):
    eye = np.eye(12)
    design = [0.1] * 12, 0.1 * eye, 0.8 * eye, 0.4 + 0.6 * eye, OWN[kind]
    eps = cc.dcc_sim(4000, *design, d_f=7, dynamics=kind, seed=5).eps
    fit = cc.dcc_estimation(dvar=eps, dynamics=kind, dist="t", likelihood="composite")
    assert (np.abs(fit.params.iloc[36:] - [*OWN[kind], 7]) < 4 * fit.bse.iloc[36:]).all()
    for shrinkage in (None, "ledoit-wolf"):
        with tolerating(cc.CcgarchWarning):
            wide = cc.dcc_estimation(
                dvar=np.hstack(np.split(eps[:200], 5)),
                dynamics=kind,
                likelihood="composite",
                shrinkage=shrinkage,
            )
        assert np.abs(wide.correlation(0, 1)).max() < 1
    assert np.linalg.eigvalsh(wide.covariance).min() > 0


def test_normal_data_put_nu_on_its_bound():
    eps = np.random.default_rng(0).uniform(-1, 1, (1000, 2))
    with tolerating(cc.SingularInformationWarning), pytest.warns(cc.BoundaryWarning, match="nu"):
        assert cc.dcc_estimation(dvar=eps, dist="t").params["nu"] == pytest.approx(500)


def test_refusals(returns):
    garch = Model("dcc", "t", False, "diagonal").garch[:3]
    with pytest.raises(ValueError, match=r"alpha \+ beta \+ 0\.5363·gamma < 1"):
        cc.dcc_sim(9, *garch, R, [0.05, 0.9, 0.1], dynamics="adcc")
    with pytest.raises(ValueError, match="dynamics must be one of"):
        cc.dcc_estimation(dvar=returns, dynamics="gdcc")
    with pytest.raises(ValueError, match="dist must be one of"):
        cc.eccc_estimation(dvar=returns, dist="skew-t")
    with pytest.raises(ValueError, match="assumes normal"):
        cc.eccc_estimation(dvar=returns, dist="t").moments()


def test_compare_fits(returns):
    fits = cc.dcc_estimation(dvar=returns), cc.eccc_estimation(dvar=returns, dist="t")
    table = cc.compare_fits(*fits, again=fits[0])
    assert table.index.tolist() == ["DCC-GARCH(1,1)", "CCC-GARCH(1,1)-t", "again"]
    assert table.df_model.tolist() == [20, 19, 20]
    assert table.bic.iloc[1] == pytest.approx(-2 * fits[1].loglik + 19 * np.log(1859))
    assert cc.compare_fits(list(fits)).equals(table.iloc[:2])
    with pytest.raises(ValueError, match="different returns"):
        cc.compare_fits(fits[0], cc.dcc_estimation(dvar=returns / 100))
