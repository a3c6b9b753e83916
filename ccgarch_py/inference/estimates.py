"""statsmodels' vocabulary for a vector of estimates and its covariance matrix."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd
import scipy

from ccgarch_py.data.arguments import Floats, coverage_error
from ccgarch_py.data.labels import index_of, table
from ccgarch_py.inference.hypotheses.results import HypothesisTest
from ccgarch_py.inference.hypotheses.wald import wald_test
from ccgarch_py.inference.status import Status
from ccgarch_py.inference.summary import Section, Summary, significant

_MEASURES = {
    "loglik": "Log-likelihood",
    "composite loglik": "Composite log-likelihood",
    "aic": "AIC",
    "bic": "BIC",
}


class Estimates(ABC):
    """Quasi-maximum-likelihood estimates with a robust covariance matrix.

    Attributes
    ----------
    nobs : int
        The number of dates.
    df_model : int
        The parameters that `aic` and `bic` charge for. Those estimated as sample moments count,
        though `params` does not list them.
    """

    def __init__(
        self,
        labels: Sequence[str],
        values: Floats,
        covariance: Floats,
        nobs: int,
        status: Status,
        targeted: int = 0,
    ) -> None:
        self._labels = tuple(labels)
        self._values = values
        self._covariance = covariance
        self._status = status
        self.nobs = nobs
        self.df_model = len(values) + targeted

    @property
    @abstractmethod
    def loglik(self) -> float:
        """The log-likelihood at the estimates."""

    def _measures(self) -> dict[str, float]:
        """Give the measures of fit that cost nothing more to report."""
        return {"loglik": self.loglik, "aic": self.aic, "bic": self.bic}

    def _as_row(self) -> dict[Hashable, object]:
        errors = {
            f"{label} std.err": x for label, x in zip(self._labels, self._errors, strict=True)
        }
        return dict(
            [
                *self.params.items(),
                *errors.items(),
                *self._measures().items(),
                ("converged", self.converged),
            ]
        )

    @abstractmethod
    def _heading(self) -> tuple[str, list[tuple[str, str]]]:
        """Give the summary's title and the facts that only the model knows."""

    @property
    @abstractmethod
    def _explained(self) -> Floats:
        """The values that `loglik` is the density of."""

    def _tables(self) -> list[Section]:
        """Give the summary's tables after that of the estimates."""
        return []

    def _remarks(self) -> list[str]:
        """Give the summary's lines on the residuals."""
        return []

    def _labelled(self, values: Floats, name: str) -> pd.Series[float]:
        return pd.Series(values, index=index_of(self._labels), name=name, copy=True)

    @property
    def _errors(self) -> Floats:
        return np.sqrt(self._covariance.diagonal())

    @property
    def params(self) -> pd.Series[float]:
        """The estimates, in block order."""
        return self._labelled(self._values, "params")

    @property
    def bse(self) -> pd.Series[float]:
        """The robust standard errors."""
        return self._labelled(self._errors, "bse")

    @property
    def tvalues(self) -> pd.Series[float]:
        """The estimates over their standard errors."""
        return (self.params / self.bse).rename("tvalues")

    @property
    def pvalues(self) -> pd.Series[float]:
        """The two-sided normal p-values of `tvalues`.

        They are conservative for spillover terms, whose null lies on a bound: use `spillover_test`.
        """
        return self._labelled(2 * scipy.special.ndtr(-np.abs(self.tvalues.to_numpy())), "pvalues")

    @property
    def aic(self) -> float:
        """Akaike's information criterion."""
        return -2 * self.loglik + 2 * self.df_model

    @property
    def bic(self) -> float:
        """Schwarz's information criterion."""
        return -2 * self.loglik + math.log(self.nobs) * self.df_model

    @property
    def converged(self) -> bool:
        """Whether every search reached a maximum."""
        return self._status.converged

    @property
    def stationary(self) -> bool:
        """Whether the estimated variances have a finite long-run level."""
        return self._status.persistence < 1

    @property
    def on_bound(self) -> tuple[str, ...]:
        """The parameters whose estimates lie on a bound."""
        return self._status.on_bound

    @property
    def unidentified(self) -> tuple[str, ...]:
        """The parameters that a singular information matrix leaves with NaN standard errors."""
        return self._status.unidentified

    def cov_params(self) -> pd.DataFrame:
        """Give the robust covariance matrix of the estimates."""
        return table(self._covariance.copy(), self._labels, self._labels)

    def conf_int(self, alpha: float = 0.05) -> pd.DataFrame:
        """Give normal confidence intervals that cover with probability 1 - `alpha`.

        Returns
        -------
        DataFrame
            A row for each parameter. As in statsmodels, column 0 is the lower end and 1 the upper.
        """
        reach = -scipy.special.ndtri(coverage_error(alpha) / 2) * self.bse
        return pd.DataFrame({0: self.params - reach, 1: self.params + reach})

    def wald_test(self, r_matrix: object) -> HypothesisTest:
        """Test linear restrictions with the robust covariance matrix.

        The χ² p-value assumes that the null lies inside the parameter space. Zero spillovers lie
        on its edge, where this test is conservative: `spillover_test` is made for that null.

        Parameters
        ----------
        r_matrix : str, list of str, dict, array_like or tuple
            Equations such as ``"A11 = A22, B11 = B22"``; names, each tested against zero; a dict
            of values; a matrix R, for R·params = 0; or (R, q), for R·params = q. A labelled R is
            matched to the parameters by name, and may leave some out.

        Returns
        -------
        HypothesisTest

        Examples
        --------
        >>> print(cc.dcc_estimation(dvar=returns).wald_test("A11 = A22"))
        H0: A11 - A22 = 0
        statistic = 2.6446, df = 1, p-value = 0.1039
        """
        return wald_test(r_matrix, self._labels, self._values, self._covariance)

    def summary(self, alpha: float = 0.05) -> Summary:
        """Report the estimates, with intervals that cover with probability 1 - `alpha`.

        Returns
        -------
        Summary
            It prints as text, and has `as_text`, `as_html` and `as_latex`.
        """
        title, facts = self._heading()
        facts += [
            ("Observations", str(self.nobs)),
            *((_MEASURES[name], f"{value:.3f}") for name, value in self._measures().items()),
        ]
        if self._status.given:
            notes = ["The parameters were given, not estimated, so they have no standard errors."]
        else:
            notes = ["Standard errors are robust (sandwich)."]
            facts.append(("Converged", "yes" if self.converged else "no"))
        intervals = self.conf_int(alpha)
        columns = zip(
            self._labels,
            map(significant, self.params),
            map(significant, self.bse),
            map("{:.2f}".format, self.tvalues),
            map("{:.3f}".format, self.pvalues),
            map(significant, intervals[0]),
            map(significant, intervals[1]),
            strict=True,
        )
        headers = ["estimate", "std. error", "z", "P>|z|", f"[{alpha / 2:g}", f"{1 - alpha / 2:g}]"]
        notes += [*self._remarks(), *map(str, self._status.concerns())]
        return Summary(title, facts, [Section("", headers, list(columns)), *self._tables()], notes)
