"""The result of a test."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.record import Record


@dataclass(frozen=True, eq=False)
class HypothesisTest(Record):
    """The result of a test.

    Attributes
    ----------
    statistic : float
    pvalue : float
    df : int
        The degrees of freedom.
    null : str
        The null hypothesis, in words.
    bootstrap_pvalue : float or None
        Where a bootstrap was asked for.
    """

    statistic: float
    pvalue: float
    df: int
    null: str
    bootstrap_pvalue: float | None = None

    def __str__(self) -> str:
        drawn = self.bootstrap_pvalue
        return (
            f"H0: {self.null}\n"
            f"statistic = {self.statistic:.4f}, df = {self.df}, p-value = {self.pvalue:.4g}"
            + ("" if drawn is None else f", bootstrap p-value = {drawn:.4g}")
        )


def chi_squared_test(statistic: float, df: int, null: str) -> HypothesisTest:
    """Refer a statistic to the χ² distribution."""
    return HypothesisTest(float(statistic), float(special.chdtrc(df, statistic)), df, null)


def holm(pvalues: Floats) -> Floats:
    """Adjust a family of p-values by Holm's (1979) method."""
    from statsmodels.stats.multitest import multipletests

    return np.asarray(multipletests(pvalues, method="holm")[1])
