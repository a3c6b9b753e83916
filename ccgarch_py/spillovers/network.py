"""Which series moves which: stepwise score tests, with the share of false links controlled."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import scipy

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, number, switch
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Data, Observations, observe
from ccgarch_py.data.record import Record
from ccgarch_py.data.screening import require_size
from ccgarch_py.exceptions import CcgarchWarning, warn
from ccgarch_py.inference.execution.threads import core_threads
from ccgarch_py.inference.layout import Links, every_link, links_of
from ccgarch_py.inference.summary import Section, Summary, significant
from ccgarch_py.models.link_evidence import HALF_LEVEL, ROBUST_RATE, LinkEvidence, link_evidence
from ccgarch_py.parts.variance.estimation.prepared import VectorOptions, prepare
from ccgarch_py.parts.variance.link_equations import FEWEST_ROWS_FOR_LINKS, LinkModel
from ccgarch_py.parts.variance.link_selection import link_tests
from ccgarch_py.parts.variance.links import link_index
from ccgarch_py.parts.variance.shared_volatility import (
    FEWEST_FOR_MEAN_SQUARE,
    controlled_if_shared,
    with_mean_square,
)
from ccgarch_py.plotting.graph import directed_graph
from ccgarch_py.spillovers.network_concerns import concerns

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS: dict[str, Callable[[float], str]] = {
    "size": significant,
    "share": "{:.1f}".format,
    "Test stat": "{:.2f}".format,
    "QLIKE gain": "{:.2f}".format,
}
_LINKS_NOTE = (
    "Each link is judged given the receiver's other sources. Its size is the effect of the "
    "sender's squared return on the receiver's next variance, and its share is the percent of that "
    "variance which it supplies. Selection makes both too large."
)
_EVIDENCE_NOTE = (
    f"A link is robust if its BH p-value is at most {ROBUST_RATE:g}, its p-value in each half of "
    f"the sample is at most {HALF_LEVEL:g} and, fitted on the first half, it improves the "
    "forecasts of the second (a QLIKE gain above 0). It was chosen on both halves, so they show "
    "whether it is stable, and are no second test."
)
_FACTOR_NOTE = "The series share a volatility, so only links beyond it are reported."


@dataclass(frozen=True, eq=False, repr=False)
class Network(Record):
    """The volatility spillovers that `spillover_network` found. A matrix's row receives.

    Attributes
    ----------
    links : DataFrame
        The links found, indexed by "from" and "to", the most significant first. "size" is the
        coefficient A_ij in the returns' unit, and "share" the percent of the receiver's average
        variance that the link supplies. Both tend to be too large, since the links were chosen for
        standing out. The columns of `tests` come next, and then the evidence. "first half" and
        "second half" are the link's p-values in each half of the sample. "QLIKE gain" is how far
        it lowers the mean of 100·(ln h + e²/h) in the second half, when fitted on the first. It is
        "robust" if the "BH p-value" is at most 0.05, both halves' are at most 0.1 and the gain is
        positive. Evidence is NaN where a half has under 100 dates or cannot be fitted.
    tests : DataFrame
        Every ordered pair's "Test stat", its one-sided "p-value", and the "BH p-value", which is
        the least `fdr` at which the link is reported.
    adjacency : DataFrame or ndarray
        N×N and boolean: true where the column sends to the row.
    common_factor : bool
        Whether a volatility that the series share was controlled for.
    fdr : float
    nobs : int
    """

    _components = ("links", "tests", "adjacency")

    fdr: float
    common_factor: bool
    _data: Observations
    _statistics: Floats
    _adjusted: Floats
    _sizes: Floats
    _shares: Floats
    _evidence: LinkEvidence
    _facts: Sequence[tuple[str, str]]
    _notes: Sequence[str]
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
        columns = {
            "size": self._sizes,
            "share": self._shares,
            **self._test_columns,
            "first half": self._evidence.first_half,
            "second half": self._evidence.second_half,
            "QLIKE gain": self._evidence.gain,
            "robust": self._evidence.robust,
        }
        return self._table(ranked, columns)

    def summary(self) -> Summary:
        """Report the robust links and the fragile ones, as text, HTML or LaTeX.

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
        if len(links):
            robust = links.pop("robust")
            kinds = {"Robust links": links[robust], "Fragile links": links[~robust]}
            sections = [_section(title, table) for title, table in kinds.items() if len(table)]
            facts.append(("Robust links", f"{robust.sum()} of {len(links)}"))
            notes = [_LINKS_NOTE, _EVIDENCE_NOTE]
        else:
            sections = [_section("The pairs nearest to a link", self.tests.nsmallest(5, "p-value"))]
            notes = ["No link was found at this rate."]
        notes += [*self._notes, *map(str, self._concerns)]
        return Summary("Volatility spillover network", facts, sections, notes)

    def plot(self) -> Figure:
        """Draw an arrow for each link, as thick as its share, and dashed if it is fragile.

        This needs the extra ``plot``.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> cc.spillover_network(returns).plot().savefig("network.pdf")
        """
        found = self._adjusted <= self.fdr
        weights = self._labelled(np.where(found, self._shares.clip(min=0.01), 0))
        title = f"{self._counted.capitalize()} at a false discovery rate of {self.fdr:g}"
        if self.common_factor:
            title += ", beyond a shared volatility"
        fragile = found & ~self._evidence.robust
        return directed_graph(weights, title, "% of the receiver's variance", fragile)

    @property
    def _counted(self) -> str:
        links = int(np.sum(self._adjusted <= self.fdr))
        return {0: "no link", 1: "1 link"}.get(links, f"{links:,} links")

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
        beyond = ", beyond a shared volatility" if self.common_factor else ""
        series = self._data.series
        return f"<Network: {self._counted} among {series} series at fdr {self.fdr:g}{beyond}>"


def spillover_network(
    dvar: Data,
    fdr: float = 0.1,
    *,
    mean: str = "zero",
    lags: int | str | None = None,
    leverage: bool = True,
    common_factor: bool | str = "auto",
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
        As in `dcc_estimation`. Use ``mean="var"`` for markets that close at different hours; a
        warning says when they seem to.
    leverage : bool
        Let each series' own falls count more than its rises. Without it, leverage in the data can
        pass for links.
    common_factor : "auto" or bool
        A volatility that all series share makes each look like a source of the others. "auto"
        controls for one where three or more series show it, and the result says whether it did.
        False never does. True always gives every equation the mean of all the series' squares,
        which is a simpler control and needs at least five series.
    n_jobs : int, optional
        Threads; -1 for every core. The results do not depend on it.

    Returns
    -------
    Network
        Pass it to an estimator as `spillovers` to fit just its links.

    Examples
    --------
    >>> cc.spillover_network(returns).links[["size", "BH p-value", "robust"]].round(3)
                size  BH p-value  robust
    from to
    DAX  CAC   0.038       0.067   False
    """
    rate = number(fdr, "fdr")
    if not 0 < rate < 1:
        raise ValueError(f"fdr is a share between 0 and 1 (0.1 for 10%), got {fdr}")
    asymmetric = switch(leverage, "leverage")
    if isinstance(common_factor, str) and common_factor != "auto":
        raise ValueError(f"common_factor must be 'auto', True or False, got {common_factor!r}")
    automatic = isinstance(common_factor, str)
    always = not automatic and switch(common_factor, "common_factor")
    returns = observe(dvar, "dvar")
    require_size(returns, FEWEST_ROWS_FOR_LINKS, 2, "spillover_network")
    if always:
        require_size(returns, 0, FEWEST_FOR_MEAN_SQUARE, "common_factor")
    n = returns.series
    check_memory(40 * returns.nobs * n + 12 * n**2, "spillover_network", "use fewer series")
    equation = VectorOptions(mean=mean, lags=lags)
    prepared = prepare(returns, equation, "spillover_network", series=2, full_rank=False)
    model = LinkModel.plain(prepared.eps, asymmetric)
    with core_threads(n_jobs):
        if automatic:
            model = controlled_if_shared(model)
        elif always:
            model = with_mean_square(model)
        statistics, adjusted = link_tests(model)
        found = adjusted <= rate
        fitted = _core.link_sizes(model.for_core, np.argwhere(found))
        evidence = link_evidence(model, adjusted, rate)
    A, memory = fitted[:, :n], fitted[:, n:]
    shares = 100 * A / np.maximum(1 - memory, A.sum(axis=1, keepdims=True)).clip(min=1e-12)
    sizes = A * np.outer(prepared.scale, 1 / prepared.scale) ** 2
    doubts = concerns(prepared.data, statistics, found, model.controlled)
    for doubt in doubts:
        warn(doubt)
    without = "none found" if automatic and n > 2 else "not controlled for"
    notes = [_FACTOR_NOTE] if automatic and model.controlled else []
    facts = [
        ("Series", str(n)),
        ("Observations", str(prepared.data.nobs)),
        ("Mean", f"VAR({prepared.mean.lags})" if prepared.mean.lags else mean),
        ("Variances", "GJR-GARCH(1,1)" if asymmetric else "GARCH(1,1)"),
        ("Common factor", "controlled for" if model.controlled else without),
    ]
    results = statistics, adjusted, sizes, shares, evidence
    return Network(rate, model.controlled, prepared.data, *results, facts, notes, doubts)


def _section(title: str, table: pd.DataFrame) -> Section:
    formats = [_FORMATS.get(column, "{:.2g}".format) for column in table.columns]
    rows = [
        [f"{source} to {to}", *(shown(x) for shown, x in zip(formats, row, strict=True))]
        for (source, to), row in zip(table.index, table.to_numpy(), strict=True)
    ]
    return Section(title, list(table.columns), rows)
