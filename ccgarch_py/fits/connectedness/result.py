"""Connectedness tables, whether from a fit's variance equation or from an autoregression."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats, coverage_error, option
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Observations
from ccgarch_py.data.record import Record
from ccgarch_py.fits.connectedness import measures, report
from ccgarch_py.fits.connectedness.intervals import MEASURES, interval
from ccgarch_py.fits.connectedness.measures import Dated
from ccgarch_py.fits.reports.plots import chosen_series, series_names
from ccgarch_py.inference.summary import Section, Summary
from ccgarch_py.plotting import graph, indices

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_NET_PANELS = 30


class Connectedness(Record):
    """How much of each series' variance comes from each series, in percent.

    It is what `connectedness` and `Fit.connectedness` give. Rows receive, and columns send.
    """

    _components = (
        "table",
        "total",
        "to_others",
        "from_others",
        "net",
        "pairwise",
        "by_date",
        "by_band",
    )

    def __init__(
        self,
        data: Observations,
        table: Floats,
        description: report.Description,
        dated: Dated | None = None,
        draws: Floats | None = None,
        bands: Mapping[str, Connectedness] | None = None,
        market: Floats | None = None,
    ) -> None:
        self._data, self._table, self._description = data, table, description
        self._market = market
        self._dated, self._draws, self._bands = dated, draws, dict(bands or {})

    @property
    def table(self) -> pd.DataFrame:
        """The share of each row's variance that comes from each column, N×N."""
        return self._square(self._table.copy())

    @property
    def total(self) -> float:
        """The total index: the mean of `from_others`."""
        return float(measures.total(self._table))

    @property
    def within(self) -> float:
        """A band's `total` as a share of that band's variance. For the whole table, `total`."""
        return 100 * self.total / float(self._table.sum(axis=1).mean())

    @property
    def to_others(self) -> pd.Series[float]:
        """What each series sends: its column's sum, without its own share."""
        return pd.Series(measures.to_others(self._table), self._labels, name="to_others")

    @property
    def from_others(self) -> pd.Series[float]:
        """What each series receives: its row's sum, without its own share."""
        return pd.Series(measures.from_others(self._table), self._labels, name="from_others")

    @property
    def net(self) -> pd.Series[float]:
        """`to_others` less `from_others`."""
        return pd.Series(measures.net(self._table), self._labels, name="net")

    @property
    def pairwise(self) -> pd.DataFrame:
        """What each column sends to each row, less what it receives from it, N×N."""
        return self._square(measures.pairwise(self._table))

    @property
    def by_channel(self) -> pd.DataFrame:
        """Each variance's "own" share, and what reaches it through the "market" and by "links".

        Only a fit with `common_factor` has a market.
        """
        market = np.zeros(len(self._table)) if self._market is None else self._market
        links = (measures.from_others(self._table) - market).clip(min=0)
        shares = {"own": self._table.diagonal().copy(), "market": market.copy(), "links": links}
        return pd.DataFrame(shares, self._labels)

    @property
    def by_date(self) -> pd.DataFrame | None:
        """The "total" at each date, and each series' "to_others", "from_others" and "net".

        It is None for an autoregression without a `window`.
        """
        if self._dated is None:
            return None
        sent, received = self._dated.to_others, self._dated.from_others
        sides = [
            (side, name) for side in ("to_others", "from_others", "net") for name in self._labels
        ]
        return pd.DataFrame(
            np.column_stack([received.mean(axis=1), sent, received, sent - received]),
            self._dated.dates.copy(deep=True),
            pd.MultiIndex.from_tuples([("total", ""), *sides]),
        )

    @property
    def by_band(self) -> dict[str, Connectedness]:
        """Each band's part of all the results, by its periods, the fastest first."""
        return dict(self._bands)

    @property
    def flags(self) -> pd.Series[str]:
        """The dates whose window is "singular" or "explosive", each with that word."""
        return (
            pd.Series(dtype=str, name="flag") if self._dated is None else self._dated.flags.copy()
        )

    @property
    def lags(self) -> int | None:
        """The order of the VAR, as given or chosen. None for a fit's own table."""
        return self._description.lags

    @property
    def horizon(self) -> int | None:
        """The number of dates forecast. None for a fit's own table."""
        return self._description.horizon

    @cached_property
    def tables(self) -> Floats:
        """The table at each date of `by_date`, dates×N×N. It is computed on first use."""
        dated, n = self._require_dates("tables"), self._data.series
        check_memory(
            2 * len(dated.dates) * n**2, "a table for every date", "pair(i, j) gives one pair's"
        )
        return dated.tables_of(range(n))

    def pair(self, i: Hashable, j: Hashable) -> pd.DataFrame:
        """Follow one pair through the dates.

        Parameters
        ----------
        i, j : name or int
            The series, by column name or, unless those are integers, by position from 0.

        Returns
        -------
        DataFrame
            By date, what i has "sent" to j and "received" from it, and their difference, "net".

        Examples
        --------
        >>> cc.connectedness(returns.abs(), window=200).pair("DAX", "FTSE").mean().round(1)
        sent        13.1
        received    11.6
        net          1.5
        dtype: float64
        """
        dated, both = self._require_dates("pair"), self._data.positions(i, j)
        if both[0] == both[1]:
            raise ValueError(f"a pair needs two different series, got {i!r} and {j!r}")
        tables = dated.tables_of(both)
        sent, received = tables[:, 1, 0], tables[:, 0, 1]
        columns = {"sent": sent, "received": received, "net": sent - received}
        return pd.DataFrame(columns, dated.dates.copy(deep=True))

    def conf_int(self, alpha: float = 0.05, of: str = "total") -> pd.DataFrame:
        """Give bootstrap intervals, corrected for bias, for a result of the whole sample.

        Parameters
        ----------
        alpha : float
            The probability that an interval misses.
        of : {"total", "to_others", "from_others", "net", "table", "pairwise"}

        Returns
        -------
        DataFrame
            A row for the total, for each series, or for each "from" and "to". As for a fit, column
            0 is the lower end and 1 the upper.

        Examples
        --------
        >>> cc.connectedness(returns.abs(), bootstrap=200, seed=1).conf_int().round(1)
                  0     1
        total  35.3  49.8
        """
        name, names = option(of, "of", MEASURES), self._labels
        ends = self._ends(coverage_error(alpha), name)
        if ends.ndim == 3:
            routes = pd.MultiIndex.from_product([names, names], names=["from", "to"])
            return pd.DataFrame(ends.T.reshape(-1, 2), routes)
        return pd.DataFrame(ends.T.reshape(-1, 2), [name] if ends.ndim == 1 else names)

    def summary(self, alpha: float = 0.05) -> Summary:
        """Report the table in the layout of Diebold and Yilmaz (2012), and each band's after it.

        Parameters
        ----------
        alpha : float
            The probability that a bootstrap interval misses.

        Returns
        -------
        Summary
            It prints as text, and has `as_html()` and `as_latex()`.

        Examples
        --------
        >>> latex = cc.connectedness(returns.abs()).summary().as_latex()
        """
        title, facts, notes, *_ = self._description
        miss = coverage_error(alpha)
        sections = self._sections("", miss)
        for periods, band in self._bands.items():
            sections += band._sections(
                f"Periods {periods} (within the band: {band.within:.2f})", miss
            )
        lines = [*facts, ("Total index", f"{self.total:.2f}%")]
        if self._market is not None:
            lines.append(("Market's share", f"{self._market.mean():.2f}%"))
            sections.append(report.channels(self.by_channel))
        if self._dated is not None:
            totals = pd.Series(self._dated.from_others.mean(axis=1))
            reach = f"from {totals.min():.2f}% to {totals.max():.2f}%"
            lines.append(("By date", f"{reach}, last {totals.iloc[-1]:.2f}%"))
        reading = "Each entry is the percentage of its row's variance that comes from its column."
        return Summary(title, lines, sections, [reading, *notes])

    def plot(self, kind: str | None = None, series: Sequence[Hashable] | None = None) -> Figure:
        """Draw the connectedness. This needs the extra ``plot``.

        Parameters
        ----------
        kind : {"total", "net", "graph"}, optional
            The total index by date, with each band's; each series' net index by date; or `pairwise`
            as a directed graph. By default "total" if there are dates, and otherwise "graph".
        series : list of names or positions, optional
            For "net", by default the first 30; for "graph", by default all.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> figure = cc.connectedness(returns.abs(), window=200).plot("net")
        """
        usual = "graph" if self._dated is None else "total"
        name = option(usual if kind is None else kind, "kind", ("total", "net", "graph"))
        chosen = chosen_series(self._data, series, _MOST_NET_PANELS if name == "net" else None)
        names = pd.Index(series_names(self._data))[chosen]
        if name == "graph":
            sent = measures.pairwise(self._table)[np.ix_(chosen, chosen)].clip(min=0)
            weights = pd.DataFrame(sent, names, names)
            return graph.directed_graph(weights, "Net pairwise connectedness", "% of a variance")
        dated = self._require_dates(f"a plot of the {name} index")
        if name == "net":
            net = (dated.to_others - dated.from_others)[:, chosen]
            return indices.net_indices(pd.DataFrame(net, dated.dates, names), self._data.series)
        if series is not None:
            raise ValueError(
                "the total index is of all series: series belongs to 'net' and 'graph'"
            )
        parts = {"all periods": self} | {f"periods {x}": band for x, band in self._bands.items()}
        totals = {x: part._require_dates(x).from_others.mean(axis=1) for x, part in parts.items()}
        return indices.total_index(pd.DataFrame(totals, dated.dates))

    @property
    def _labels(self) -> pd.Index:
        return self._data.columns.to_flat_index()

    def _square(self, values: Floats) -> pd.DataFrame:
        return pd.DataFrame(values, self._labels.rename("to"), self._labels.rename("from"))

    def _require_dates(self, purpose: str) -> Dated:
        if self._dated is None:
            raise ValueError(f"{purpose} needs results by date: pass window= to connectedness")
        return self._dated

    def _ends(self, alpha: float, measure: str) -> Floats:
        if self._draws is None:
            raise ValueError("there are no intervals: they need connectedness(..., bootstrap=1000)")
        return interval(measure, self._table, self._draws, alpha)

    def _sections(self, title: str, alpha: float) -> list[Section]:
        names = [str(name) for name in self._labels]
        sections = [report.shares(title, self._table, names)]
        if self._draws is not None:
            heading = f"{100 * (1 - alpha):g}% intervals, corrected for the estimates' bias"
            sections.append(
                report.intervals(heading, self._table, names, partial(self._ends, alpha))
            )
        return sections

    def __repr__(self) -> str:
        return (
            f"<{self._description.title}: {self._data.series} series, total {self.total:.2f}%; "
            f"{', '.join(self)}>"
        )
