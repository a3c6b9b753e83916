"""The summary of a backtest, and which model it speaks for."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ccgarch_py.data.observations import listed
from ccgarch_py.inference.summary import Section, Summary

if TYPE_CHECKING:
    from ccgarch_py.diagnostics.backtesting.result import Backtest

COMPARED = ["loss", "difference", "DM statistic", "DM p-value", "MCS p-value"]
RATIO = "forecast/realised"
_TITLES = {
    "qlike": "Variances (QLIKE)",
    "covariance": "Covariances",
    "min-variance": "Minimum-variance portfolio (squared return)",
    "tail": "VaR and expected shortfall (Fissler-Ziegel)",
}
_LEVEL = 0.05


def best_model(comparisons: Mapping[str, pd.DataFrame]) -> Hashable | None:
    """Name the model that is in the most confidence sets, and among those has the best ranks."""
    losses = pd.DataFrame({kind: table["loss"] for kind, table in comparisons.items()})
    if losses.isna().all(axis=None):
        return None
    sets = np.sum([table["in MCS"] for table in comparisons.values()], axis=0)
    ranks = losses.rank(na_option="bottom").mean(axis=1).to_numpy()
    return losses.index.tolist()[np.lexsort((ranks, -sets))[0]]


def summary(
    result: Backtest,
    comparisons: Mapping[str, pd.DataFrame],
    tail_tests: pd.DataFrame,
    spelled: Callable[[Any], str],
) -> Summary:
    """Lay the tables out. `spelled` says how the reader would ask for a model."""
    sample, schedule, dates = result._sample, result._schedule, result._dates
    last = sample.data.date_of(schedule.stop - 1)
    window = f"{'from ' * schedule.expanding}{schedule.window} dates"
    facts = [
        ("Series", str(sample.data.series)),
        ("Forecasts", f"{len(dates)}, from {sample.data.date_of(schedule.window)} to {last}"),
        ("Horizon", "1 date" if sample.horizon == 1 else f"the sum of {sample.horizon} returns"),
        ("Refits", f"{schedule.refits}, on windows of {window}, every {schedule.step}"),
    ]
    sections = [_comparison(_TITLES[kind], table) for kind, table in comparisons.items()]
    sections.append(_tail(tail_tests, sample.alpha))
    notes = [
        *_verdict(result, comparisons, tail_tests, spelled),
        "Lower losses are better. DM p is Diebold and Mariano's test against the first model. A "
        "star marks the 90% model confidence set, whose members cannot be told from the best.",
        "ES p is Acerbi and Székely's test that the shortfall is not understated. The Basel zone "
        "is that of the last 250 forecasts tested.",
        *_caveats(result),
    ]
    return Summary("Backtest", facts, sections, notes)


def _comparison(title: str, table: pd.DataFrame) -> Section:
    rows = [
        [
            str(name),
            _cell(row["loss"], "#.5g"),
            _cell(row["difference"], "+#.3g") if row["difference"] else "",
            _cell(row["DM p-value"], ".3f"),
            _cell(row["MCS p-value"], ".3f") + ("*" if row["in MCS"] else " "),
            *([_cell(row[RATIO], ".2f")] if RATIO in row else []),
        ]
        for name, row in zip(table.index, table.to_dict("records"), strict=True)
    ]
    headers = ["mean loss", "less the first's", "DM p", "MCS p"]
    return Section(title, headers + ["forecast/realised vol."] * (RATIO in table), rows)


def _tail(tests: pd.DataFrame, alpha: float) -> Section:
    formats = {"breaches": ".0f", "expected": ".1f"}
    formats |= dict.fromkeys(["Kupiec p-value", "Christoffersen p-value", "ES p-value"], ".3f")
    rows = [
        [
            str(name),
            *(_cell(row[x], form) for x, form in formats.items()),
            _cell(row["Basel zone"], ""),
        ]
        for name, row in zip(tests.index, tests.to_dict("records"), strict=True)
    ]
    headers = ["breaches", "expected", "Kupiec p", "Christoffersen p", "ES p", "Basel zone"]
    return Section(f"The portfolio's {100 * alpha:g}% VaR", headers, rows)


def _cell(value: Any, form: str) -> str:
    return "" if pd.isna(value) else format(value, form).removesuffix(".")


def _verdict(
    result: Backtest,
    comparisons: Mapping[str, pd.DataFrame],
    tail_tests: pd.DataFrame,
    spelled: Callable[[Any], str],
) -> list[str]:
    best = best_model(comparisons)
    if best is None or len(tail_tests) == 1:
        return []
    place, members = list(result._entries).index(best), result._entries[best]
    how = " and ".join(map(spelled, members))
    lines = [f"Best overall: {best}, which is {'the average of ' * (len(members) > 1)}{how}."]
    in_sets = np.array([table["in MCS"].to_numpy() for table in comparisons.values()])
    as_good = in_sets[in_sets[:, place]].all(axis=0)
    if not in_sets.any():
        lines.append("There are too few forecasts to test that.")
    elif rivals := [str(x) for x in tail_tests.index[as_good] if x != best]:
        lines.append(f"These data cannot tell it from {listed(map(repr, rivals), 8)}.")
    if tail_tests.iloc[place][["Kupiec p-value", "Christoffersen p-value"]].min() < _LEVEL:
        lines.append(
            "Its VaR fails a test of its breaches at 5%, so do not rely on it as it stands."
        )
    return lines


def _caveats(result: Backtest) -> list[str]:
    lines, refits = [], result.refits
    if (horizon := result._sample.horizon) > 1:
        lines.append(
            "The VaR of a sum scales the law of its first date to the sum's variance, which is an "
            f"approximation. Its breaches are counted on one date in {horizon}, so none overlap."
        )
    for name, own in refits.groupby("model", sort=False):
        kinds = own["warnings"].dropna().astype(str).str.split(", ").explode().value_counts()
        counts = [f"{n} gave a {kind}" for kind, n in kinds.items() if kind != "BoundaryWarning"]
        if failed := own["error"].notna().sum():
            counts.insert(0, f"{failed} failed")
        if counts:
            lines.append(f"Of the {len(own)} refits of {name}, {listed(counts)}.")
    return lines
