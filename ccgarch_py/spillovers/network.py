"""Which series moves which: stepwise score tests, with the share of false links controlled."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import scipy

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, number, switch
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Data, Observations, listed, observe
from ccgarch_py.data.record import Record
from ccgarch_py.data.screening import require_size
from ccgarch_py.exceptions import (
    CcgarchWarning,
    ConvergenceWarning,
    FalseLinksWarning,
    SmallSampleWarning,
    warn,
)
from ccgarch_py.inference.execution.threads import core_threads
from ccgarch_py.inference.layout import Links, every_link, links_of
from ccgarch_py.inference.summary import Section, Summary, significant
from ccgarch_py.parts.variance.estimation.prepared import VectorOptions, prepare
from ccgarch_py.parts.variance.link_selection import (
    FEWEST_FOR_FACTOR,
    FEWEST_ROWS_FOR_LINKS,
    link_model,
    link_tests,
)
from ccgarch_py.parts.variance.links import link_index
from ccgarch_py.plotting.graph import directed_graph

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ENOUGH_ROWS = 1000
# In a sparse network most statistics are standard normal. Links cannot widen their lower half.
_SHIFTED, _WIDENED, _FEWEST_TO_JUDGE = 0.2, 1.2, 12


@dataclass(frozen=True, eq=False, repr=False)
class Network(Record):
    """The volatility spillovers that `spillover_network` found. A matrix's row receives.

    Attributes
    ----------
    links : DataFrame
        The links found, indexed by "from" and "to", the most significant first. "size" is the
        coefficient A_ij in the returns' unit, and "share" the percent of the receiver's average
        variance that the link supplies. Both tend to be too large, since the links were chosen for
        standing out. The other columns are those of `tests`.
    tests : DataFrame
        Every ordered pair's "Test stat", its one-sided "p-value", and the "BH p-value", which is
        the least `fdr` at which the link is reported.
    adjacency : DataFrame or ndarray
        N×N and boolean: true where the column sends to the row.
    fdr : float
    nobs : int
    """

    _components = ("links", "tests", "adjacency")

    fdr: float
    _data: Observations
    _statistics: Floats
    _adjusted: Floats
    _sizes: Floats
    _shares: Floats
    _facts: Sequence[tuple[str, str]]
    _concerns: Sequence[CcgarchWarning]

    @property
    def nobs(self) -> int:
        return self._data.nobs

    @property
    def adjacency(self) -> pd.DataFrame | np.ndarray:
        found = self._adjusted <= self.fdr
        return found if self._data.names is None else self._labelled(found)

    @property
    def tests(self) -> pd.DataFrame:
        return self._table(every_link(self._data.series), self._test_columns)

    @property
    def links(self) -> pd.DataFrame:
        found = links_of(self._adjusted <= self.fdr)
        ranked = tuple(sorted(found, key=lambda link: -self._statistics[link]))
        columns = {"size": self._sizes, "share": self._shares, **self._test_columns}
        return self._table(ranked, columns)

    def summary(self) -> Summary:
        """Report the links, as text, HTML or LaTeX.

        Returns
        -------
        Summary

        Examples
        --------
        >>> latex = cc.spillover_network(returns).summary().as_latex()
        >>> "DAX to CAC" in latex
        True
        """
        links, n = self.links, self._data.series
        facts = [
            *self._facts,
            ("Links", f"{len(links)} of {n * (n - 1):,} pairs"),
            ("False discovery rate", f"{self.fdr:g}"),
        ]
        shown = links if len(links) else self.tests.nsmallest(5, "p-value")
        formats = {"size": significant, "share": "{:.1f}".format, "Test stat": "{:.2f}".format}
        rows = [
            [
                f"{source} to {to}",
                *(formats.get(str(k), "{:.2g}".format)(x) for k, x in row.items()),
            ]
            for (source, to), row in zip(shown.index, shown.to_dict("records"), strict=True)
        ]
        if len(links):
            title = ""
            notes = [
                "Each link is judged given the receiver's other sources. Its size is the effect of "
                "the sender's squared return on the receiver's next variance, and its share is the "
                "percent of that variance which it supplies. Selection makes both too large."
            ]
        else:
            title, notes = "The pairs nearest to a link", ["No link was found at this rate."]
        notes += map(str, self._concerns)
        section = Section(title, list(shown.columns), rows)
        return Summary("Volatility spillover network", facts, [section], notes)

    def plot(self) -> Figure:
        """Draw an arrow for each link, as thick as its share. This needs the extra ``plot``.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> cc.spillover_network(returns).plot().savefig("network.pdf")
        """
        found = self._adjusted <= self.fdr
        weights = self._labelled(np.where(found, self._shares.clip(min=0.01), 0))
        title = (
            f"{_counted(int(found.sum())).capitalize()} at a false discovery rate of {self.fdr:g}"
        )
        return directed_graph(weights, title, "% of the receiver's variance")

    @property
    def _test_columns(self) -> dict[str, Floats]:
        pvalues = scipy.special.ndtr(-self._statistics)
        return {"Test stat": self._statistics, "p-value": pvalues, "BH p-value": self._adjusted}

    def _table(self, links: Links, matrices: dict[str, Floats]) -> pd.DataFrame:
        to, source = np.array(links, np.intp).reshape(-1, 2).T
        columns = {name: matrix[to, source] for name, matrix in matrices.items()}
        return pd.DataFrame(columns, link_index(links, self._data))

    def _labelled(self, matrix: np.ndarray) -> pd.DataFrame:
        names = self._data.columns.to_flat_index()
        return pd.DataFrame(matrix, names.rename("to"), names.rename("from"))

    def __repr__(self) -> str:
        count = _counted(int(np.sum(self._adjusted <= self.fdr)))
        return f"<Network: {count} among {self._data.series} series at fdr {self.fdr:g}>"


def spillover_network(
    dvar: Data,
    fdr: float = 0.1,
    *,
    mean: str = "zero",
    lags: int | str | None = None,
    leverage: bool = True,
    common_factor: bool = False,
    n_jobs: int | None = None,
) -> Network:
    """Find which series' squared returns raise which others' variances on the next date.

    Each link is judged given the receiver's other sources, so a chain or a common source among the
    series gives no false one. Fat tails and changing correlations do no harm.

    Parameters
    ----------
    dvar : array_like
        Returns, T×N, in any unit.
    fdr : float
        The share of the reported links that may be false, on average.
    mean, lags
        As in `dcc_estimation`. Use ``mean="var"`` for markets that close at different hours.
    leverage : bool
        Let each series' own falls count more than its rises. Without it, leverage in the data can
        pass for links.
    common_factor : bool
        Give every equation the mean of all the series' squares too, so that only links beyond a
        shared volatility are reported. This needs at least five series.
    n_jobs : int, optional
        Threads; -1 for every core. The results do not depend on it.

    Returns
    -------
    Network
        Pass it to an estimator as `spillovers` to fit just its links.

    Examples
    --------
    >>> cc.spillover_network(returns).links[["size", "p-value"]].round(3)
                size  p-value
    from to
    DAX  CAC   0.038    0.006
    """
    rate = number(fdr, "fdr")
    if not 0 < rate < 1:
        raise ValueError(f"fdr is a share between 0 and 1 (0.1 for 10%), got {fdr}")
    asymmetric, factor = switch(leverage, "leverage"), switch(common_factor, "common_factor")
    returns = observe(dvar, "dvar")
    require_size(returns, FEWEST_ROWS_FOR_LINKS, 2, "spillover_network")
    if factor:
        require_size(returns, 0, FEWEST_FOR_FACTOR, "common_factor")
    n = returns.series
    check_memory(40 * returns.nobs * n + 12 * n**2, "spillover_network", "use fewer series")
    equation = VectorOptions(mean=mean, lags=lags)
    prepared = prepare(returns, equation, "spillover_network", series=2, full_rank=False)
    eps, nobs = prepared.eps, prepared.data.nobs
    model = link_model(eps, asymmetric, factor)
    with core_threads(n_jobs):
        statistics, adjusted = link_tests(model)
        fitted = _core.link_sizes(model, np.argwhere(adjusted <= rate))
    A, memory = fitted[:, :n], fitted[:, n:]
    shares = 100 * A / np.maximum(1 - memory, A.sum(axis=1, keepdims=True)).clip(min=1e-12)
    sizes = A * np.outer(prepared.scale, 1 / prepared.scale) ** 2
    concerns = _concerns(prepared.data, statistics, factor)
    for concern in concerns:
        warn(concern)
    facts = [
        ("Series", str(n)),
        ("Observations", str(nobs)),
        ("Mean", f"VAR({prepared.mean.lags})" if prepared.mean.lags else mean),
        ("Variances", "GJR-GARCH(1,1)" if asymmetric else "GARCH(1,1)"),
        ("Common factor", "controlled for" if factor else "not controlled for"),
    ]
    return Network(rate, prepared.data, statistics, adjusted, sizes, shares, facts, concerns)


def _concerns(data: Observations, statistics: Floats, factor: bool) -> list[CcgarchWarning]:
    concerns: list[CcgarchWarning] = []
    failed = np.isnan(statistics).sum(axis=1) > 1
    names = [data.name_of(i) for i in np.flatnonzero(failed)]
    if np.isnan(statistics).all():
        raise ValueError(f"no variance could be fitted to {listed(names)}: look for stale prices")
    if names:
        concerns.append(
            ConvergenceWarning(
                f"The variance of {listed(names)} could not be fitted, so links into it are "
                "untested (NaN). The other tests stand. Look for outliers and stale prices."
            )
        )
    if data.nobs < _ENOUGH_ROWS:
        concerns.append(
            SmallSampleWarning(
                f"{data.nobs} dates reveal only very strong links, and below {_ENOUGH_ROWS:,} the "
                "share of false ones may exceed fdr."
            )
        )
    if data.series < _FEWEST_TO_JUDGE:
        return concerns
    low, median = np.nanquantile(statistics, [scipy.special.ndtr(-1), 0.5])
    noise = 3 / data.series  # two standard errors of either quantile
    if median > _SHIFTED + noise and not factor:
        concerns.append(
            FalseLinksWarning(
                f"Most pairs lean towards a link (the median statistic is {median:.2f}), as when "
                "the series share a volatility factor. The links may then be its echoes: compare "
                "with common_factor=True."
            )
        )
    if median - low > _WIDENED + noise:
        concerns.append(
            FalseLinksWarning(
                f"The statistics spread {median - low:.2f} times as widely as chance would have "
                "them, as when volatility has breaks. More links than fdr allows may be false: "
                "see which of them recur in each half of the sample."
            )
        )
    return concerns


def _counted(links: int) -> str:
    return {0: "no link", 1: "1 link"}.get(links, f"{links:,} links")
