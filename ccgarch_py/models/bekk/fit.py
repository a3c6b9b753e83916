"""What a fitted BEKK adds to every other fit."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats, Indices, Seed, whole_number
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.record import Record
from ccgarch_py.fits.fit import Fit
from ccgarch_py.fits.forecast import horizon_index
from ccgarch_py.fits.reports import links
from ccgarch_py.inference.hypotheses.results import HypothesisTest
from ccgarch_py.inference.hypotheses.wald import zero_test
from ccgarch_py.inference.layout import Links, entry_label
from ccgarch_py.inference.replications.bootstrap import Replications
from ccgarch_py.inference.summary import Section
from ccgarch_py.models.bekk.bootstrap import null_experiment
from ccgarch_py.models.bekk.recursion import BekkRecursion
from ccgarch_py.models.bekk.status import BekkStatus
from ccgarch_py.parts.variance.links import Group, links_between


@dataclass(frozen=True, eq=False, repr=False)
class BekkMatrices(Record):
    """The parameters of a BEKK, each N×N. Entry (i, j) of A, B and G runs from j into i.

    Attributes
    ----------
    C : ndarray
        Lower triangular.
    A, B : ndarray
    G : ndarray or None
        None without leverage.
    """

    C: Floats
    A: Floats
    B: Floats
    G: Floats | None


class BekkFit(Fit):
    """A fitted BEKK."""

    _kind = "bekk"
    _components = ("out", "h", "std_resid", "para_mat")
    _status: BekkStatus

    @cached_property
    def para_mat(self) -> BekkMatrices:  # type: ignore[override]
        """The estimates as the matrices C, A, B and G."""
        C, A, B, G = self._recursion.matrices
        return BekkMatrices(C, A, B, G if self._recursion.layout.leverage else None)

    @property
    def maxima(self) -> pd.Series[float]:
        """The log-likelihood that each start led to, on the dates of the estimation."""
        return pd.Series(self._status.maxima, name="loglik").rename_axis("start")

    def spillover_test(
        self,
        source: Group = None,
        target: Group = None,
        *,
        bootstrap: int = 0,
        seed: Seed = None,
        n_jobs: int | None = None,
    ) -> HypothesisTest:
        """Test that some series do not move others' variances, by the robust Wald test.

        No spillover from j to i is A_ij = B_ij = G_ij = 0, which lies inside the parameter space.
        The χ² p-value is a little too small even in thousands of dates; the bootstrap mends that.

        Parameters
        ----------
        source, target : name, position or list of them, optional
            The senders and the receivers. One that is left out stands for all the others.
        bootstrap : int
            Unless 0, find `bootstrap_pvalue` from this many samples of the fitted null model.
        seed, n_jobs
            For the bootstrap, as in `monte_carlo`.

        Returns
        -------
        HypothesisTest

        Examples
        --------
        >>> cc.bekk_estimation(returns[["DAX", "FTSE"]]).spillover_test("FTSE", "DAX")
        H0: no spillover from FTSE to DAX
        statistic = 8.54..., df = 2, p-value = 0.0139...
        """
        resampling = Replications.check(bootstrap, seed, n_jobs)
        test = super().spillover_test(source, target)
        if resampling is None:
            return test
        entries = self._entries(links_between(source, target, self._data))
        (pvalue,) = resampling.rank(
            np.array([test.statistic]), null_experiment(self._filtered, entries)
        )
        return replace(test, bootstrap_pvalue=float(pvalue))

    def shock_response(self, date: Hashable, horizon: int = 20) -> pd.DataFrame:
        """Trace what one date's residuals did to the expected covariance matrices.

        This is Hafner and Herwartz's (2006) volatility impulse response: the forecast made after
        that date, less the forecast made just before it.

        Parameters
        ----------
        date : label or int
            One of the fit's dates or, unless those are integers, a position from 0.
        horizon : int

        Returns
        -------
        DataFrame
            The change of H at each horizon, with a column for each pair of series. The pair (i, i)
            is the variance of i.

        Examples
        --------
        >>> fit = cc.bekk_estimation(returns[["DAX", "FTSE"]])
        >>> fit.shock_response(fit.resid.DAX.idxmin(), 2)["DAX"].round(2)
                  DAX  FTSE
        horizon
        1        7.10  1.36
        2        6.68  1.33
        """
        count, data = whole_number(horizon, "horizon", least=1), self._data
        check_memory(3 * count * data.series**2, "these responses", "shorten the horizon")
        row, shocks = data.row_of(date), self._filtered.shocks
        before = self._recursion.after(shocks.rows(slice(row)))
        after = before.after(shocks.rows(slice(row, row + 1)))
        changes = after.covariances(count) - before.covariances(count + 1)[1:]
        names = data.columns.to_flat_index()
        pairs = pd.MultiIndex.from_product([names, names], names=[None, None])
        return pd.DataFrame(changes.reshape(count, -1), horizon_index(count), pairs)

    @property
    def _recursion(self) -> BekkRecursion:
        return cast(BekkRecursion, self._filtered.margins)

    def _spillover_test(self, tested: Links, null: str) -> HypothesisTest:
        entries = self._entries(tested)
        return replace(zero_test(entries, self._labels, self._values, self._covariance), null=null)

    def _entries(self, tested: Links) -> Indices:
        layout = self._recursion.layout
        if layout.form != "full":
            raise ValueError(f"a {layout.form} BEKK has no spillovers to test: fit form='full'")
        return layout.of_links(tested)

    def _link_table(self) -> list[Section]:
        layout, every = self._recursion.layout, self._recursion.links
        headers = [f"Wald statistic ({len(layout.letters) - 1} df)", "p"]
        return links.tabulated(self._filtered, every, self._spillover_test, headers)

    def _link_remarks(self) -> list[str]:
        return [*self._on_the_model(), self._status.in_words()]

    def _on_the_model(self) -> list[str]:
        layout, names = self._recursion.layout, self._data.names
        falls = " + Gnn'G'" if layout.leverage else ""
        terms = "residuals e, their negative parts n" if layout.leverage else "residuals e"
        lines = [
            f"The next H is CC' + Aee'A' + BHB'{falls}, from this date's {terms} and "
            f"covariance matrix H. Its persistence is {self.persistence:.4f}."
        ]
        if layout.form == "full":
            source, to = ("series 1", "series 2") if names is None else names[:2]
            labels = [entry_label(x, 1, 0, layout.series) for x in layout.letters[1:]]
            lines.append(
                f"Each entry runs from its column into its row: {', '.join(labels[:-1])} and "
                f"{labels[-1]} run from {source} into {to}. R's BEKKs, RATS and most papers write "
                "A'ee'A, so their matrices are the transposes of these."
            )
            lines.append(
                "The spillover tests assume that the BEKK is the true model. On data with constant "
                "correlations they find links where there are none: compare with spillover_network."
            )
        return lines
