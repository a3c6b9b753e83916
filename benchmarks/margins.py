"""Univariate margins, the DCC on them, copulas and CoVaR: their speed and their coverage."""

import functools
import json
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import special, stats
from studies import data_folder, replicate, run
from threadpoolctl import threadpool_limits
from timing import describe_machine, medians, r_median, report

import ccgarch_py as cc
from ccgarch_py.parts.laws.skewed import SkewedT

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.margins import TRUTH, draws, driven, our_options, recorded

EUROPE = cc.log_returns(cc.datasets.eu_stock_markets(), demean=False)
ARCH_VOLATILITIES = {
    "garch": {},
    "gjr": {"o": 1},
    "egarch": {"vol": "EGARCH", "o": 1},
    "aparch": {"vol": "APARCH", "o": 1},
}
ARCH_DISTS = {"normal": "normal", "t": "t", "skew-t": "skewt"}
SKEWED = {"variance": "gjr", "dist": "skew-t", "ar": 1}


def against_arch() -> None:
    """Time each margin with its robust errors against arch's, whose skewed t is Hansen's."""
    import arch

    describe_machine()
    y = EUROPE.FTSE
    for variance, theirs in ARCH_VOLATILITIES.items():
        for dist, law in ARCH_DISTS.items():
            ours = functools.partial(cc.garch_estimation, y, variance=variance, dist=dist)
            model = functools.partial(arch.arch_model, y, dist=law, **theirs)
            jobs = {
                "ours": lambda ours=ours: ours().bse,
                "arch": lambda model=model: model().fit(disp="off").std_err,
            }
            own, peer = medians(jobs, 21).values()
            print(f"{variance:8}{dist:8}{1000 * own:7.2f} ms; arch takes {peer / own:5.1f}×")


def _in_rmgarch(options: dict[str, object]) -> str:
    """Write the R call of a recorded fit."""
    margins = (
        "multispec(replicate(n, ugarchspec(list(model = '{variance}'), "
        "list(armaOrder = c({ar}, {ma})), '{dist}')))"
    ).format(**options)
    if "copula" not in options:
        joint = "model = '{dynamics}', distribution = '{joint}'".format(**options)
        return f"dccfit(dccspec({margins}, {joint}), y)"
    copula = f"list(copula = '{options['copula']}', method = 'ML', time.varying = TRUE)"
    return f"cgarchfit(cgarchspec({margins}, distribution.model = {copula}), y)"


def against_rmgarch() -> None:
    """Time the fits that the tests compare with rmgarch's, both with standard errors."""
    samples = {"eu": EUROPE}
    if (folder := data_folder()) is not None:
        samples["dow"] = cc.read_data(folder / "dji30_returns.csv.gz")
    for case in (x for x in recorded("dcc", "copula") if x["data"] in samples):
        theirs = case["options"]
        y = samples[case["data"]][case["columns"]].iloc[slice(*case["rows"])]
        fit = functools.partial(
            cc.dcc_estimation,
            dvar=y,
            margins=our_options(theirs),
            dynamics=theirs.get("dynamics", "DCC").lower(),
            dist="t" if "mvt" in theirs.values() else "normal",
            copula="copula" in theirs,
        )
        ours = medians({"ccgarch_py": lambda fit=fit: fit().out}, 9)
        in_r = r_median(_in_rmgarch(theirs), y, 1, "rmgarch")
        report(f"{fit()._title()}, {case['data']}", {**ours, "rmgarch": in_r})


def growth() -> None:
    """Time a t copula of four series, and what follows from it, as the sample grows."""
    fit = functools.partial(cc.dcc_estimation, margins=SKEWED, copula=True, dist="t")
    model = fit(dvar=EUROPE)
    for nobs in 5000, 10000, 20000:
        y = model.simulate(nobs, seed=1).returns
        fitted, levels = fit(dvar=y), iter(np.linspace(0.04, 0.06, 20))
        jobs = {
            "fit": lambda y=y: fit(dvar=y),
            "CoVaR at a new level": lambda x=fitted, levels=levels: x.covar(0, 1, next(levels)),
            "portfolio VaR": fitted.value_at_risk,
        }
        tracemalloc.start()
        fit(dvar=y).covar(0, 1)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        report(f"T={nobs:,}; the fit and its CoVaR allocate {peak:.0f} MB", medians(jobs, 1))


def _covered(fit: cc.Fit, truth: list[float]) -> pd.Series:
    return (np.abs(fit.params - truth) < 1.96 * fit.bse).astype(float)


def _margin(variance: str, dist: str, rng: np.random.Generator) -> pd.Series:
    truth = {"mu": 0.05, "ar1": 0.1} | TRUTH[variance] | TRUTH[dist]
    y = driven(draws(3000, rng, **TRUTH[dist]), variance, truth)[500:]
    return _covered(cc.garch_estimation(y, variance=variance, dist=dist, ar=1), [*truth.values()])


def _joint(variance: str, dist: str, df: float, rng: np.random.Generator) -> pd.Series:
    truth, zeros = {"mu": 0.05, "ar1": 0.1} | TRUTH[variance] | TRUTH[dist], np.zeros((3, 3))
    z = cc.dcc_sim(
        3000, [1] * 3, zeros, zeros, (1 + np.eye(3)) / 2, [0.04, 0.93], df, seed=rng
    ).std_z
    copula = dist == "skew-t"
    if copula:
        z = SkewedT(7, 0.85).from_normal(special.ndtri(stats.t.cdf(z / (1 - 2 / df) ** 0.5, df)))
    fit = cc.dcc_estimation(
        dvar=driven(z, variance, truth)[500:],
        margins={"variance": variance, "dist": dist, "ar": 1},
        copula=copula,
        dist="t" if df < np.inf else "normal",
    )
    return _covered(fit, [*truth.values()] * 3 + [0.04, 0.93] + [df] * (df < np.inf))


def coverage() -> None:
    """Give the percent of 95% intervals that cover, with 2,500 dates."""
    for variance in ARCH_VOLATILITIES:
        for dist in ARCH_DISTS:
            table = replicate(variance + dist, functools.partial(_margin, variance, dist), 1000)
            print(variance, dist, json.dumps((100 * table.mean()).round(1).to_dict()))
    for design in [
        ("egarch", "normal", np.inf),
        ("gjr", "t", 7),
        ("gjr", "skew-t", np.inf),
        ("gjr", "skew-t", 8),
    ]:
        rates = 100 * replicate(str(design), functools.partial(_joint, *design), 600).mean()
        of_margins = rates.filter(regex="^y")
        own = rates.drop(of_margins.index).round(1).to_dict()
        print(*design, own, f"margins {of_margins.min():.1f} to {of_margins.max():.1f}")


if __name__ == "__main__":
    with threadpool_limits(1):
        run([against_arch, against_rmgarch, growth, coverage])
