import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support.models import tolerating

import ccgarch_py as cc

R = 0.5 + 0.5 * np.eye(3)


def simulate(spillover, seed, nobs=2500, **options):
    """Three series, of which the first spills into the third."""
    A = 0.08 * np.eye(3)
    A[2, 0] = spillover
    eps = cc.eccc_sim(nobs, [0.1] * 3, A, 0.8 * np.eye(3), R, seed=seed, **options).eps
    return pd.DataFrame(eps, columns=["x", "y", "z"])


@pytest.mark.parametrize(("robust", "row"), [(False, "NT"), (True, "robNT")])
def test_the_series_statistics_add_up_to_nt(returns, robust, row):
    parts = cc.nt_breakdown(returns, "series", robust=robust)
    assert parts["Test stat"].sum() == pytest.approx(cc.nt_test(returns).loc[row, "Test stat"])
    assert parts["df"].sum() == 24


@pytest.mark.parametrize("robust", [False, True])
def test_the_breakdown_names_the_true_route_alone(robust):
    table = cc.nt_breakdown(simulate(0.12, seed=0, nobs=6000), robust=robust)
    assert table.index[table["Holm p-value"] < 0.01].tolist() == [("x", "z")]
    ordered = table.sort_values("p-value")
    stepped = np.maximum.accumulate(ordered["p-value"] * np.arange(6, 0, -1)).clip(upper=1)
    np.testing.assert_allclose(ordered["Holm p-value"], stepped)


def all_pvalues(y):
    joint = cc.nt_test(y, joint=True).loc["jointNT", "p-value"]
    pair = cc.nt_breakdown(y).loc[("x", "z"), "p-value"]
    return {"joint": joint, "pair": pair, "eccc": cc.lm_eccc_test(y).pvalue}


def test_pvalues_are_uniform_under_the_null():
    table = cc.monte_carlo(lambda rng: all_pvalues(simulate(0, rng)), 150, seed=0)
    assert table["error"].isna().all()
    for name in ("joint", "pair", "eccc"):
        assert stats.kstest(table[name], "uniform").pvalue > 0.001


def test_every_test_finds_a_spillover():
    table = cc.monte_carlo(lambda rng: all_pvalues(simulate(0.12, rng, nobs=6000)), 20, seed=0)
    assert (table[["joint", "pair", "eccc"]] < 0.05).mean().min() >= 0.9


def test_lm_eccc_ignores_units_and_order(returns):
    changed = returns.iloc[:, ::-1] * [1, 1e-2, 1e3, 7]
    assert cc.lm_eccc_test(changed).statistic == pytest.approx(69.479, abs=1e-3)


def test_the_bootstrap_is_seeded_and_follows_the_evidence():
    spilling, quiet = simulate(0.15, seed=0, nobs=6000), simulate(0, seed=0)

    def pvalues(y, **options):
        nt = cc.nt_test(y, joint=True, bootstrap=39, seed=1, **options)["bootstrap p-value"]
        hh = cc.hh_test(y, bootstrap=39, seed=1)["bootstrap p-value"]
        return [*nt, hh, cc.lm_eccc_test(y, bootstrap=39, seed=1).bootstrap_pvalue]

    assert pvalues(spilling) == [1 / 40] * 5
    assert pvalues(quiet) == pvalues(quiet, n_jobs=2)
    asymptotic = cc.nt_test(quiet, joint=True)["p-value"]
    np.testing.assert_allclose(pvalues(quiet)[:3], asymptotic, atol=0.25)


def test_the_bootstrap_repairs_lm_eccc_under_fat_tails():
    def experiment(rng):
        y = simulate(0, rng, nobs=1000, d_f=5).iloc[:, :2]
        return cc.lm_eccc_test(y, bootstrap=19, seed=rng)

    with tolerating():
        table = cc.monte_carlo(experiment, 40, seed=0)
    assert table["pvalue"].mean() < 0.3
    assert table["bootstrap_pvalue"].mean() == pytest.approx(0.525, abs=0.14)  # 3 standard errors
