"""The result of a test."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd
import scipy

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.record import Record


@dataclass(frozen=True, eq=False, repr=False)
class HypothesisTest(Record):
    """The result of a hypothesis test. A small p-value is evidence against `null`.

    Attributes
    ----------
    statistic : float
    pvalue : float
    df : int or None
        The degrees of freedom. None where the statistic is not referred to χ².
    null : str
        The null hypothesis, in words.
    bootstrap_pvalue : float or None
        Where a bootstrap was asked for.
    """

    statistic: float
    pvalue: float
    df: int | None
    null: str
    bootstrap_pvalue: float | None = None

    def __str__(self) -> str:
        drawn = self.bootstrap_pvalue
        return f"H0: {self.null}\n{self._figures()}" + (
            "" if drawn is None else f", bootstrap p-value = {drawn:.4g}"
        )

    def __repr__(self) -> str:
        return str(self)

    def _figures(self) -> str:
        df = "" if self.df is None else f", df = {self.df}"
        return f"statistic = {self.statistic:.4f}{df}, p-value = {self.pvalue:.4g}"


def chi_squared_test(statistic: float, df: int, null: str) -> HypothesisTest:
    """Refer a statistic to the χ² distribution."""
    return HypothesisTest(float(statistic), float(scipy.special.chdtrc(df, statistic)), df, null)


def family_table(statistics: Floats, df: object, pvalues: Floats, index: pd.Index) -> pd.DataFrame:
    """Tabulate a family of tests, with p-values adjusted by Holm's (1979) method."""
    from statsmodels.stats.multitest import multipletests

    adjusted = multipletests(pvalues, method="holm")[1]
    columns = {"Test stat": statistics, "df": df, "p-value": pvalues, "Holm p-value": adjusted}
    return pd.DataFrame(columns, index)
