"""Links, the market and the long run in separate margins, against plain versions."""

import numpy as np
import pytest
from support.fits import PAST

import ccgarch_py as cc

pytestmark = pytest.mark.filterwarnings(
    "ignore::ccgarch_py.BoundaryWarning", "ignore::ccgarch_py.SingularInformationWarning"
)
LINKS = [("SMI", "CAC"), ("FTSE", "SMI")]
RICH = cc.Model(
    margins={"variance": "gjr", "dist": "skew-t", "order": (1, 2)},
    spillovers=LINKS,
    common_factor=True,
    long_run=True,
    copula=True,
)
OWN = {"mu": 0.05, "omega": 0.05, "market": 0.03, "market_falls": 0.05, "long_run": 0.1}
OWN |= {"alpha1": 0.02, "alpha2": 0.01, "gamma1": 0.05, "gamma2": 0.02, "beta1": 0.6}
PARAMS = {f"{name} {x}": v for name in PAST for x, v in (OWN | {"nu": 6, "skew": 0.8}).items()}
PARAMS |= {f"{to} from {source}{lag}": 0.03 for source, to in LINKS for lag in ("", ".L2")}
PARAMS |= {"dcc alpha": 0.03, "dcc beta": 0.9}


def plain_variances(e, level, p):
    A = 0.03 * np.array([[0, 0, 1], [1, 0, 0], [0, 0, 0]])
    start = np.mean(e**2, axis=0)
    squares, falls, sent = [start] * 2, [start / 2] * 2, [level] * 2
    h, s, f, slow = [start], np.ones(3), np.ones(3), np.ones(3)
    for row in e:
        now = p["omega"] + p["beta1"] * h[-1] + p["long_run"] * slow
        now += (p["market"] * (s.sum() - s) + p["market_falls"] * (f.sum() - f)) / 2
        for lag in 1, 2:
            now += (
                p[f"alpha{lag}"] * squares[-lag] + p[f"gamma{lag}"] * falls[-lag] + A @ sent[-lag]
            )
        s = np.minimum(row**2, 16 * now) / level
        f, slow = 2 * s * (row < 0), 0.97 * slow + 0.03 * s
        for past, value in (h, now), (squares, row**2), (sent, row**2), (falls, row**2 * (row < 0)):
            past.append(value)
    return np.array(h[1:])


def test_the_variances(every_core):
    fit = RICH.filter(PAST, PARAMS)
    expected = plain_variances(PAST.to_numpy() - 0.05, PAST.var(ddof=0).to_numpy(), OWN)
    assert (fit.std_resid.abs() > 4).any().any()
    assert fit.h.to_numpy() == pytest.approx(expected, rel=1e-12)
    assert fit.margins["CAC"].h.to_numpy() == pytest.approx(expected[:, 1], rel=1e-12)


@pytest.mark.parametrize("model", [RICH, RICH.replace(dist="t")], ids=["normal", "t"])
def test_forecasts_are_the_means_of_paths(model):
    fit = model.filter(PAST, PARAMS | ({"nu": 5} if model.dist == "t" else {}))
    h = fit.simulate(12, 40_000, seed=0).h
    errors = (h.mean(axis=0) - fit.forecast(12).variance)[1:] / (h.std(axis=0)[1:] / 200)
    assert np.abs(errors).max().max() < 3.5
    far = fit.forecast(903).variance.to_numpy()
    assert (far[-1] - far[-2]) / (far[-2] - far[-3]) == pytest.approx(fit.persistence, 1e-4)


@pytest.mark.parametrize(("sign", "side"), [("positive", 1), ("negative", -1)])
def test_a_response_is_the_change_of_the_forecast(sign, side):
    fit = RICH.filter(PAST, PARAMS)
    rows = ([0.05 + side * square**0.5, 0.3, 0.3] for square in (0.5, 1.5))
    low, high = (fit.append(row).forecast(9).variance.to_numpy() for row in rows)
    assert fit.impulse_response(9, sign)["SMI"].to_numpy() == pytest.approx(high - low)


def test_the_sources_parts_add_up():
    filtered = RICH.filter(PAST, PARAMS)._filtered
    total = np.zeros_like(filtered.h)
    for receivers, part in filtered.margins.by_source(filtered.data.values, filtered.h):
        total[:, receivers] += part
    assert (filtered.h - total)[800:] == pytest.approx(0.05 / (1 - 0.6))


def test_plain_margins_with_links_are_the_sparse_vector_equation():
    options = {"mean": "var", "spillovers": LINKS, "dist": "t"}
    vector, separate = (cc.Model(margins=x, **options).fit(PAST) for x in (None, {}))
    pairs = {"A21": "CAC from SMI", "A13": "SMI from FTSE", "dcc alpha": "dcc alpha", "nu": "nu"}
    assert np.allclose(vector.out[list(pairs)], separate.out[list(pairs.values())], 1e-3, 1e-6)
    for result in (
        lambda fit: fit.loglik,
        lambda fit: fit.persistence,
        lambda fit: fit.forecast(6).error_covariance,
        lambda fit: fit.forecast(6).mean,
        lambda fit: fit.impulse_response(),
        lambda fit: fit.connectedness().table,
        lambda fit: fit.spillover_test("SMI", "CAC").statistic,
    ):
        assert np.allclose(result(vector), result(separate), rtol=1e-3, atol=1e-5)


def test_a_sender_may_have_any_equation_and_lags():
    margins = [{"variance": "egarch", "ar": 2, "in_mean": True}, {"ma": 1}, {}]
    fit = cc.Model(margins=margins, spillovers=[("SMI", "CAC")]).fit(PAST)
    alone = cc.garch_estimation(PAST.SMI, **margins[0])
    assert np.allclose(fit.forecast(4).variance.SMI, alone.forecast(4).variance)
    sent = (alone.resid**2).reindex(PAST.index).shift().fillna(alone._margin.level)
    receiver = cc.garch_estimation(PAST.CAC, ma=1, variance_exog=sent)
    assert np.allclose(fit.margins["CAC"].out, receiver.out, rtol=1e-3)
    with pytest.raises(ValueError, match="cannot go on alone"):
        fit.margins["CAC"].forecast()


def test_the_second_step_of_an_stcc_agrees_with_the_joint_fit():
    R, A, B = np.array([[1, 0.7], [0.7, 1]]), 0.08 * np.eye(2), 0.85 * np.eye(2)
    s = np.sin(np.arange(6000.0))
    y = cc.stcc_sim(6000, [0.1, 0.1], A, B, np.eye(2), R, [4, 0.2], tr_var=s, seed=2).eps
    joint, own = cc.stcc_estimation(y, s), ["R1_21", "R2_21", "gamma", "c"]
    for copula in False, True:
        steps = cc.stcc_estimation(y, s, margins={}, copula=copula)
        assert (np.abs(steps.params[own] - joint.params[own]) < 0.5 * joint.bse[own]).all()
        assert np.allclose(steps.bse[own], joint.bse[own], rtol=0.15)


def test_the_markets_share():
    whole = RICH.filter(PAST, PARAMS).connectedness()
    assert whole.by_channel.sum(axis=1).to_numpy() == pytest.approx(100)
    assert whole.by_channel.links.gt(1e-9).tolist() == [True, True, False]
    assert pytest.approx(whole.from_others.FTSE) == whole.by_channel.market.FTSE
    assert f"Market's share: {whole.by_channel.market.mean():.2f}%" in str(whole.summary())
    assert not cc.Model(spillovers=LINKS).fit(PAST).connectedness().by_channel.market.any()
