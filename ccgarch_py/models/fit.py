"""What every fitted conditional-correlation model offers."""

from abc import abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from ccgarch_py.data.arguments import Floats
from ccgarch_py.data.labels import table
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Column, Table
from ccgarch_py.data.record import Record
from ccgarch_py.inference.estimates import Estimates
from ccgarch_py.inference.layout import Garch
from ccgarch_py.inference.optimum import Minimum
from ccgarch_py.models.variance.equation import ParameterMatrices, as_matrices
from ccgarch_py.models.variance.problem import Problem

OUT_ROWS = ("estimates", "std.err")


class Fit(Estimates, Record):
    """A fitted model: R's list of components, with statsmodels' vocabulary.

    A model supplies its correlations, and everything that follows from them is here.
    """

    _family: str  # "CCC", "DCC"

    def __init__(
        self,
        problem: Problem,
        found: Minimum,
        covariance: Floats,
        labels: Sequence[str],
        on_bound: Sequence[str] = (),
        targeted: int = 0,
        held: Sequence[str] = (),
    ) -> None:
        """Take the results for `problem.eps`. `labels` and `on_bound` concern what follows θ.

        `targeted` counts sample moments among the estimates, and the covariance is conditional on
        the parameters `held`.
        """
        self._problem = problem
        self._found = found
        self._theta = found.point[: problem.layout.size]
        self._units = np.concatenate([problem.units, np.ones(len(labels))])
        labels = [*problem.layout.labels, *labels]
        status = problem.status(self._theta, found.converged)
        unknown = [labels[p] for p in np.flatnonzero(np.isnan(covariance.diagonal()))]
        status = replace(
            status,
            on_bound=(*status.on_bound, *on_bound),
            unidentified=tuple(label for label in unknown if label not in held),
            abrupt=tuple(held),
        )
        reported = problem.in_user_units(found)
        self._maximum = -reported.value
        covariance *= self._units
        covariance *= self._units[:, None]
        super().__init__(
            labels,
            reported.point,
            covariance,
            problem.data.nobs,
            status,
            targeted,
        )
        status.announce()

    @property
    def loglik(self) -> float:
        """The log-likelihood at the estimates."""
        return self._maximum

    @abstractmethod
    def _correlations(self, series: Sequence[int]) -> Floats:
        """Give the conditional correlation matrices of the chosen series, as a new array."""

    def _variances(self) -> Floats:
        return self._problem.filter(self._theta) * self._problem.scale**2

    def _all_correlations(self) -> Floats:
        n = self._problem.data.series
        check_memory(
            self.nobs * n**2, "a matrix for every date", "correlation(i, j) gives one pair's path"
        )
        return self._correlations(range(n))

    def _heading(self) -> tuple[str, list[tuple[str, str]]]:
        names = self._problem.data.names
        series = str(self._problem.data.series)
        if names is not None:
            series = ", ".join(f"{i + 1} {name}" for i, name in enumerate(names))
        return self._title(), [("Series", series)]

    def _title(self) -> str:
        layout = self._problem.layout
        kind = "GJR-GARCH" if layout.leverage else "GARCH"
        return f"{'E' * layout.extended}{self._family}-{kind}({layout.p},{layout.q})"

    @property
    def _garch(self) -> Garch:
        """The variance equation in the user's unit."""
        return self._problem.layout.unpack(self._values[: len(self._theta)])

    def _typical_correlations(self) -> Floats | None:
        return None

    @cached_property
    def para_mat(self) -> ParameterMatrices:
        """The estimates as the matrices a, A, B and G, with the R that correlations revert to."""
        return as_matrices(self._garch, self._typical_correlations())

    @cached_property
    def out(self) -> pd.DataFrame:
        """The estimates and their robust standard errors."""
        return table([self._values, self._errors], OUT_ROWS, self._labels)

    @cached_property
    def h(self) -> Table:
        """The conditional variances, T×N."""
        return self._problem.data.by_series(self._variances())

    @cached_property
    def std_resid(self) -> Table:
        """The returns over their conditional standard deviations, T×N."""
        data = self._problem.data
        return data.by_series(data.values / np.sqrt(self._variances()))

    @cached_property
    def covariance(self) -> Floats:
        """The conditional covariance matrices, T×N×N."""
        matrices = self._all_correlations()
        deviations = np.sqrt(self._variances())
        matrices *= deviations[:, :, None]
        matrices *= deviations[:, None, :]
        return matrices

    def correlation(self, i: Hashable, j: Hashable) -> Column:
        """Give one pair's conditional correlation at every date.

        Parameters
        ----------
        i, j : name or int
            The series, by column name or by position from 0.

        Examples
        --------
        >>> fit = cc.dcc_estimation(dvar=returns)
        >>> round(float(fit.correlation("DAX", "CAC").mean()), 2)
        0.72
        """
        data = self._problem.data
        first, second = data.positions(i, j)
        path = (
            np.ones(self.nobs) if first == second else self._correlations([first, second])[:, 0, 1]
        )
        name = None if data.names is None else f"{data.names[first]}, {data.names[second]}"
        return data.as_column(path.copy(), name)

    def __repr__(self) -> str:
        name, value = next(iter(self._measures().items()))
        return (
            f"<{self._title()} fit: {self._problem.data.series} series, {self.nobs} dates, "
            f"{name} {value:.3f}{'' if self.converged else ', not converged'}; "
            f"{', '.join(self)}>"
        )
