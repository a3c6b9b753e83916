"""The network's power and its false links, the test of one link, and their speed."""

import functools

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scale import in_new_process
from scipy.signal import lfilter
from studies import data_folder, replicate, run
from threadpoolctl import threadpool_limits
from timing import describe_machine, medians, report

import ccgarch_py as cc


def sample(
    rng: np.random.Generator,
    n: int = 30,
    nobs: int = 2500,
    links: str = "random",
    size: float = 0.04,
    df: float = 8,
    leverage: bool = False,
    twist: str = "",
) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """Simulate a DCC-GARCH whose A has some links. Gives the returns and the adjacency matrix."""
    eye, linked = np.eye(n), np.zeros((n, n), bool)
    if links == "random":
        receivers = rng.choice(n, n // 2, replace=False)
        linked[receivers, (receivers + rng.integers(1, n, n // 2)) % n] = True
    elif links == "chains":
        heads = np.arange(0, n - 2, 3)
        linked[heads + 1, heads] = linked[heads + 2, heads + 1] = True
    elif links == "hub":
        linked[1 : n // 2 + 1, 0] = True
    elif links == "one":
        linked[0, 1] = True
    A, G = (0.02 * eye, 0.06 * eye) if leverage else (0.05 * eye, None)
    length = 2 * nobs + 1 if twist == "hours" else nobs
    model = [0.04] * n, A + size * linked, 0.88 * eye, (1 + eye) / 2, [0.02, 0.96]
    eps = cc.dcc_sim(length, *model, df, 500, leverage=G, seed=rng).eps
    if twist == "factor":  # a log-variance that all share, with autocorrelation 0.98
        eps = eps * np.exp(lfilter([0.1], [1, -0.98], rng.standard_normal(nobs)) / 2)[:, None]
    if twist == "hours":  # half of the markets close half a day later
        days = eps[:-1] + eps[1:]
        eps = np.hstack([days[::2, : n // 2], days[1::2, n // 2 :]])
    return eps, linked


def _count(design: dict, options: dict, rng: np.random.Generator) -> dict[str, float]:
    eps, linked = sample(rng, **design)
    network = cc.spillover_network(eps, **options)
    found, false = (network.adjacency & linked).sum(), (network.adjacency & ~linked).sum()
    robust = [linked[to, source] for source, to in network.links.index[network.links["robust"]]]
    warned = any(isinstance(x, cc.FalseLinksWarning) for x in network._concerns)
    return {
        "true": linked.sum(),
        "found": found,
        "false": false,
        "robust found": sum(robust),
        "robust false": len(robust) - sum(robust),
        "misled": false > 0.12 * (found + false) and not warned,
        "any false": false > 0,
        "warned": warned,
        "controlled": network.common_factor,
    }


def _percents(table: pd.DataFrame) -> dict[str, float]:
    total = table.sum()

    def false(kind: str) -> float:
        wrong, right = total[kind.format("false")], total[kind.format("found")]
        return wrong / max(wrong + right, 1)

    shares = {
        "found": total["found"] / (total["true"] or np.nan),
        "false": false("{}"),
        "robust found": total["robust found"] / (total["true"] or np.nan),
        "robust false": false("robust {}"),
        **table[["any false", "warned", "misled", "controlled"]].mean(),
    }
    return {name: 100 * share for name, share in shares.items()}


def _study(designs: list[tuple[str, dict, dict, int]]) -> pd.DataFrame:
    rows = {}
    for name, design, options, count in designs:
        table = replicate(name, functools.partial(_count, design, options), count)
        rows[name] = {
            "samples": len(table),
            "false each": table["false"].mean(),
            **_percents(table),
        }
    result = pd.DataFrame.from_dict(rows, orient="index")
    print(result.round(1).to_string(), "\nThe columns from 'found' on are in percent.")
    print("A sample is 'misled' if over 12% of its links are false and no warning says so.")
    return result


def targets() -> None:
    """Check the default network of thirty series against what it must reach."""
    factor, plain, hub = "common factor", "t(8)", "one source of 15 links"
    designs = {factor: {"twist": "factor"}, plain: {}, hub: {"links": "hub"}}
    table = _study([(name, design, {}, 200) for name, design in designs.items()])
    checks = {
        f"{factor}: at least 55% found": table.loc[factor, "found"] >= 55,
        f"{factor}: at most 12% false": table.loc[factor, "false"] <= 12,
        f"{plain}: at least 65% found": table.loc[plain, "found"] >= 65,
        f"{plain}: at most 12% false": table.loc[plain, "false"] <= 12,
        f"{hub}: at most 10% of samples misled": table.loc[hub, "misled"] <= 10,
    }
    for target, met in checks.items():
        print("met   " if met else "MISSED", target)


def links() -> None:
    """Thirty series at fdr=0.1: the true links found, and the reported ones that are false."""
    _study(
        [
            ("normal", {"df": np.inf}, {}, 100),
            ("no link", {"links": ""}, {}, 200),
            ("own leverage", {"leverage": True}, {}, 100),
            ("t(5)", {"df": 5}, {}, 100),
            ("chains", {"links": "chains"}, {}, 100),
            ("T=1000", {"nobs": 1000}, {}, 300),
            ("N=5", {"n": 5}, {}, 500),
        ]
    )


def confounders() -> None:
    """Show what else looks like links, and how far the options help."""
    factor, hours = {"twist": "factor"}, {"twist": "hours", "links": ""}
    _study(
        [
            ("own leverage, leverage=False", {"leverage": True}, {"leverage": False}, 40),
            ("common factor, common_factor=False", factor, {"common_factor": False}, 40),
            ("common factor, common_factor=True", factor, {"common_factor": True}, 40),
            ("common factor, N=10", factor | {"n": 10}, {}, 200),
            ("common factor, N=5", factor | {"n": 5}, {}, 200),
            ("no factor, common_factor=True", {}, {"common_factor": True}, 40),
            ("closing hours", hours, {}, 20),
            ("closing hours, mean='var'", hours, {"mean": "var"}, 20),
        ]
    )


def _pvalues(design: dict, rng: np.random.Generator) -> dict[str, float]:
    eps, _ = sample(rng, 2, links="one", **design)
    extended = cc.dcc_estimation(dvar=eps, model="extended")
    return {
        "diagonal": cc.dcc_estimation(dvar=eps).spillover_test(1, 0).pvalue,
        "extended": extended.spillover_test(1, 0).pvalue,
        "network": cc.spillover_network(eps).tests.loc[(1, 0), "p-value"],
        "z test": extended.pvalues["A12"],
    }


def one_link() -> None:
    """Two series: the percent of samples in which one direction is rejected at 5%."""
    designs = [{"size": 0}, {"size": 0, "df": np.inf}, {"size": 0, "nobs": 500}]
    for design in *designs, {"size": 0.02}, {"size": 0.04}:
        table = replicate(str(design), functools.partial(_pvalues, design), 1500)
        print(f"{design!s:30}", (100 * (table < 0.05).mean()).round(1).to_dict())


def real() -> None:
    """Count the links of real markets, and the robust ones, with and without the control."""
    if (folder := data_folder()) is None:
        return
    read = functools.partial(cc.read_data, start="1987")
    currencies = cc.log_returns(read(folder / "DEXJPUS.csv", folder / "DEXSZUS.csv").dropna())
    for name, y in {
        "Dow, daily": read(folder / "dji30_returns.csv.gz"),
        "Dow, weekly": read(folder / "dji30_weekly.csv.gz"),
        "yen and franc": currencies,
    }.items():
        for factor in ("auto", False, True)[: 1 + 2 * (y.shape[1] > 2)]:
            network = cc.spillover_network(y, mean="constant", common_factor=factor)
            print(
                f"{name}, T={len(y)}, common_factor={factor!r}: {len(network.links)} links, "
                f"{network.links['robust'].sum()} robust, {len(network._concerns)} warnings"
            )


def speed() -> None:
    """Time the network and the DCC with its links against multigarch's plain DCC."""
    import multigarch

    describe_machine()
    eps, _ = sample(np.random.default_rng(1), 100)

    def ours() -> object:
        return cc.dcc_estimation(dvar=eps, spillovers=cc.spillover_network(eps)).out

    jobs = {
        "network, then DCC with standard errors": ours,
        "the network alone": lambda: cc.spillover_network(eps),
        "multigarch, no spillovers or errors": lambda: multigarch.DCC(method="full", n_jobs=1).fit(
            eps
        ),
    }
    with threadpool_limits(1):
        report("T=2500, N=100", medians(jobs, 3))
    print(in_new_process(eps, "network"))


if __name__ == "__main__":
    run([targets, links, confounders, one_link, real, speed])
