"""The size of the tests of chapters 2 to 5, and the coverage of the DCC's and STCC's intervals."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from studies import replicate, run

import ccgarch_py as cc

GARCH = [0.05, 0.1, 0.02], np.diag([0.08, 0.12, 0.05]), np.diag([0.87, 0.78, 0.93])
THETA = np.concatenate([GARCH[0], *map(np.diag, GARCH[1:])])
R = np.array([[1, 0.4, 0.3], [0.4, 1, 0.12], [0.3, 0.12, 1]])


def sizes() -> None:
    """Percent rejected at 5%: T = 2,500, normal errors, 2,000 replications."""
    designs = {
        "N=2, 0.3": (np.diag([0.1, 0.2]), np.diag([0.8, 0.7]), 0.3),
        "N=2, 0.9": (0.1 * np.eye(2), 0.8 * np.eye(2), 0.9),
        "N=3, 0.8": (0.1 * np.eye(3), 0.8 * np.eye(3), 0.8),
    }
    columns = {}
    for name, (A, B, rho) in designs.items():
        design = [0.1] * len(A), A, B, rho + (1 - rho) * np.eye(len(A))

        def experiment(rng: np.random.Generator, design: tuple = design) -> dict[str, float]:
            y = cc.eccc_sim(2500, *design, seed=rng).eps
            return {
                **cc.nt_test(y, joint=True)["p-value"],
                "NT by series, Holm": cc.nt_breakdown(y, "series")["Holm p-value"].min(),
                "NT by pair, Holm": cc.nt_breakdown(y)["Holm p-value"].min(),
                "LM_ECCC": cc.lm_eccc_test(y).pvalue,
                "Engle-Sheppard": cc.constancy_test(y).pvalue,
                "Tse": cc.constancy_test(y, "tse").pvalue,
                "against STCC": cc.constancy_test(y, "stcc", rng.standard_normal(2500)).pvalue,
            }

        columns[name] = 100 * (replicate(name, experiment, 2000) < 0.05).mean()
    print(pd.DataFrame(columns).round(1))


def bootstrap() -> None:
    """Percent rejected for N=2, 0.9, with p-values from 19 bootstrap samples."""
    eye = np.eye(2)

    def experiment(rng: np.random.Generator) -> dict[str, float]:
        y = cc.eccc_sim(2500, [0.1] * 2, 0.1 * eye, 0.8 * eye, 0.9 + 0.1 * eye, seed=rng).eps
        options = {"bootstrap": 19, "seed": rng}
        return {
            **cc.nt_test(y, joint=True, **options)["bootstrap p-value"],
            "HH": cc.hh_test(y, **options)["bootstrap p-value"],
            "LM_ECCC": cc.lm_eccc_test(y, **options).bootstrap_pvalue,
        }

    print((100 * (replicate("bootstrap", experiment, 2000) <= 0.05).mean()).round(1).to_string())


def portmanteau() -> None:
    """Percent of true DCCs that the portmanteau test rejects at 5%: T = 1,000, 2,000 samples."""
    columns = {}
    for n, df in (2, np.inf), (2, 5), (4, np.inf), (4, 8), (10, 8):

        def experiment(rng: np.random.Generator, n: int = n, df: float = df) -> pd.DataFrame:
            eye = np.eye(n)
            design = [0.05] * n, 0.08 * eye, 0.87 * eye, 0.4 + 0.6 * eye, [0.03, 0.94]
            y = cc.dcc_sim(1000, *design, d_f=df, seed=rng).eps
            return cc.dcc_estimation(dvar=y).portmanteau()[["p-value", "chi2 p-value"]]

        name = f"N={n}, t({df})"
        columns[name] = 100 * (replicate(name, experiment, 2000) < 0.05).mean()
    print(pd.DataFrame(columns).round(1))


def coverage() -> None:
    """Percent of 95% intervals that cover: T = 5,000, N = 3, 1,000 replications."""

    def dcc(rng: np.random.Generator) -> cc.Fit:
        return cc.dcc_estimation(dvar=cc.dcc_sim(5000, *GARCH, R, [0.04, 0.92], seed=rng).eps)

    def stcc(rng: np.random.Generator) -> cc.Fit:
        high = 0.7 + 0.3 * np.eye(3)
        path = cc.stcc_sim(5000, *GARCH, R, high, [3, 0.3], [0.02, 0.04, 0.95], seed=rng)
        return cc.stcc_estimation(path.eps, path.tr_var)

    def report(fit_of: Callable[[np.random.Generator], cc.Fit], own: list[float]) -> None:
        def experiment(rng: np.random.Generator) -> pd.Series:
            lower, upper = fit_of(rng).conf_int().T.to_numpy()
            return (lower < np.append(THETA, own)) & (np.append(THETA, own) < upper)

        covered = 100 * replicate(fit_of.__name__, experiment, 1000).mean()
        labels = fit_of(np.random.default_rng(0)).params.index
        print(fit_of.__name__, dict(zip(labels, covered.round(1), strict=True)))

    report(dcc, [0.04, 0.92])
    report(stcc, [0.4, 0.3, 0.12, 0.7, 0.7, 0.7, 3, 0.3])


def channels() -> None:
    """Percent of 95% intervals that cover, with a link, the market and the long run: T = 5,000."""
    names = ["A", "B", "C", "D"]
    options = {"common_factor": True, "long_run": True, "spillovers": [("A", "B")]}
    model = cc.Model(margins={"variance": "gjr", "dist": "t"}, dist="t", **options)
    own = {"mu": 0.05, "omega": 0.06, "market": 0.04, "market_falls": 0.04, "long_run": 0.1}
    own |= {"alpha1": 0.04, "gamma1": 0.06, "beta1": 0.68, "nu": 8}
    truth = {f"{name} {label}": x for name in names for label, x in own.items()}
    truth |= {"B from A": 0.04, "B omega": 0.03, "dcc alpha": 0.03, "dcc beta": 0.94, "nu": 8}
    noise = np.random.default_rng(0).multivariate_normal(np.zeros(4), 0.3 + 0.7 * np.eye(4), 5000)
    source = model.filter(pd.DataFrame(noise / noise.std(axis=0), columns=names), truth)

    def experiment(rng: np.random.Generator) -> pd.Series:
        y = pd.DataFrame(source.simulate(5500, seed=rng).returns[500:], columns=names)
        # A channel's coefficient is per unit of the sample's own variances, which were 1.
        true, levels = pd.Series(truth), y.var()
        for name in names:
            true[[f"{name} market", f"{name} market_falls"]] *= levels.drop(name).mean()
            true[f"{name} long_run"] *= levels[name]
        lower, upper = model.fit(y).conf_int().loc[true.index].T.to_numpy()
        return (lower <= true) & (true <= upper)

    covered = 100 * replicate("channels", experiment, 400).mean()
    print(covered.groupby(lambda label: label.lstrip("ABCD")).mean().round(1).to_string())


if __name__ == "__main__":
    run([sizes, portmanteau, coverage, channels, bootstrap])
