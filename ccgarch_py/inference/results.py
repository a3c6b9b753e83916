"""The result of a test."""

from dataclasses import dataclass

from scipy import special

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
    """

    statistic: float
    pvalue: float
    df: int
    null: str

    def __str__(self) -> str:
        return (
            f"H0: {self.null}\n"
            f"statistic = {self.statistic:.4f}, df = {self.df}, p-value = {self.pvalue:.4g}"
        )


def chi_squared_test(statistic: float, df: int, null: str) -> HypothesisTest:
    """Refer a statistic to the χ² distribution."""
    return HypothesisTest(float(statistic), float(special.chdtrc(df, statistic)), df, null)
