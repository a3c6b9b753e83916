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
    return {"true": linked.sum(), "found": found, "false": false, "warned": bool(network._concerns)}


def _study(designs: list[tuple[str, dict, dict, int]]) -> None:
    print(f"{'':40}samples  found %  false %  any false %  false each  warned %")
    for name, design, options, count in designs:
        table = replicate(name, functools.partial(_count, design, options), count)
        true, found, false, warned = table.sum()
        cells = [found / true if true else np.nan, false / max(found + false, 1)]
        print(
            f"{name:40}{len(table):7}{100 * cells[0]:9.1f}{100 * cells[1]:9.1f}"
            f"{100 * (table['false'] > 0).mean():13.1f}{false / len(table):12.1f}"
            f"{100 * warned / len(table):10.0f}"
        )


def links() -> None:
    """Thirty series at fdr=0.1: the true links found, and the reported ones that are false."""
    _study(
        [
            ("t(8)", {}, {}, 100),
            ("normal", {"df": np.inf}, {}, 100),
            ("no link", {"links": ""}, {}, 200),
            ("own leverage", {"leverage": True}, {}, 100),
            ("t(5)", {"df": 5}, {}, 100),
            ("chains", {"links": "chains"}, {}, 100),
            ("T=1000", {"nobs": 1000}, {}, 300),
            ("one source of 15 links", {"links": "hub"}, {}, 50),
            ("N=5", {"n": 5}, {}, 500),
        ]
    )


def confounders() -> None:
    """Show what else looks like links, and how far the options help."""
    factor, hours = {"twist": "factor"}, {"twist": "hours", "links": ""}
    _study(
        [
            ("own leverage, leverage=False", {"leverage": True}, {"leverage": False}, 40),
            ("common factor", factor, {}, 40),
            ("common factor, common_factor=True", factor, {"common_factor": True}, 40),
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
    """Count the links of the Dow stocks and two currencies, in the whole sample and each half."""
    if (folder := data_folder()) is None:
        return
    read = functools.partial(cc.read_data, start="1987")
    currencies = cc.log_returns(read(folder / "DEXJPUS.csv", folder / "DEXSZUS.csv").dropna())
    for name, y in {
        "daily": read(folder / "dji30_returns.csv.gz"),
        "weekly": read(folder / "dji30_weekly.csv.gz"),
        "yen and franc": currencies,
    }.items():
        for factor in (False, True)[: 1 + (y.shape[1] > 2)]:
            parts = y, y.iloc[: len(y) // 2], y.iloc[len(y) // 2 :]
            networks = [
                cc.spillover_network(x, mean="constant", common_factor=factor) for x in parts
            ]
            both = networks[1].links.index.intersection(networks[2].links.index)
            statistics = pd.DataFrame([x.tests["Test stat"].to_numpy() for x in networks]).T
            print(
                f"{name}, T={len(y)}, common_factor={factor}: {[len(x.links) for x in networks]} "
                f"links, {len(both)} in both halves, {len(networks[0]._concerns)} warnings; the "
                f"halves' statistics have correlation {statistics[1].corr(statistics[2]):.2f}"
            )
    print(statistics.set_axis(networks[0].tests.index).round(2))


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
    run([links, confounders, one_link, real, speed])
