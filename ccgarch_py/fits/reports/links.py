"""A fit's tests of spillovers."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ccgarch_py.fits.filtered import FilteredSample
from ccgarch_py.inference.hypotheses.results import HypothesisTest
from ccgarch_py.inference.layout import Links
from ccgarch_py.inference.summary import Section
from ccgarch_py.parts.variance.link_score import simes
from ccgarch_py.parts.variance.links import link_index

_MOST_ROWS = 60


def score_test(filtered: FilteredSample, links: Links, null: str) -> HypothesisTest:
    """Test links that run from every source to every target but itself."""
    margins, data = filtered.margins, filtered.data
    statistics: list[float] = []
    for target in sorted({to for to, _ in links}):
        sources = [source for to, source in links if to == target]
        found = margins.link_statistics(data.values, filtered.h, filtered.effects, target, sources)
        if np.isnan(found).any():
            raise ValueError(
                f"the variance of {data.name_of(target)} cannot be fitted without these "
                "spillovers, so they cannot be tested: look for outliers and stale prices"
            )
        statistics.extend(found)
    return HypothesisTest(float(max(statistics)), simes(np.array(statistics)), None, null)


def sections(
    filtered: FilteredSample, test: Callable[[Links, str], HypothesisTest]
) -> list[Section]:
    """Tabulate the score test of the model's links."""
    return tabulated(filtered, filtered.margins.links, test, ["score statistic", "one-sided p"])


def tabulated(
    filtered: FilteredSample,
    links: Links,
    test: Callable[[Links, str], HypothesisTest],
    headers: list[str],
) -> list[Section]:
    """Tabulate the test of each link, or of the largest if they are many."""
    title = "Spillovers"
    if len(links) > _MOST_ROWS:
        sizes = np.abs(list(filtered.margins.spillover_matrices(True).values())).sum(axis=0)
        largest = set(sorted(links, key=lambda link: -sizes[link])[:_MOST_ROWS])
        title += f" (the {_MOST_ROWS} largest of {len(links):,})"
        links = tuple(link for link in links if link in largest)
    rows = []
    for link, (source, to) in zip(links, link_index(links, filtered.data), strict=True):
        try:
            result = test((link,), "")
            cells = [f"{result.statistic:.2f}", f"{result.pvalue:.3f}"]
        except ValueError:
            cells = ["nan", "nan"]
        rows.append([f"{source} to {to}", *cells])
    return [Section(title, headers, rows)] if rows else []


def remarks(filtered: FilteredSample) -> list[str]:
    """Say which of a summary's tests of spillovers to trust."""
    count, n, lines = len(filtered.margins.links), filtered.returns.series, []
    if count:
        lines.append(
            "The z tests and intervals of spillover terms are conservative, since zero lies on "
            "their bound. The tests under Spillovers, from spillover_test, are valid there."
        )
    if 0 < count < n * (n - 1):
        lines.append(
            "If the links were chosen on these data, their errors and tests are optimistic."
        )
    return lines
