"""The recursion Q_t = (1-α-β)·Q̄ + α·z_{t-1}z'_{t-1} + β·Q_{t-1}, and its likelihoods."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, Indices, vector
from ccgarch_py.data.limits import check_memory
from ccgarch_py.data.observations import Data, Observations, Table, observe
from ccgarch_py.data.record import Record
from ccgarch_py.data.screening import centered_series, require_independent, require_size
from ccgarch_py.inference.layout import variance_layout
from ccgarch_py.models.dcc import dynamics
from ccgarch_py.models.dcc.dynamics import DccModel
from ccgarch_py.parts.variance.coefficients import split_parameters
from ccgarch_py.parts.variance.equation import ccc_objective, variances

LABELS = dynamics.LABELS[:2]
NO_PAIRS = np.empty((0, 2), dtype=np.intp)


class Innovations(NamedTuple):
    """Standardised residuals, with the Q̄ = Q_0 and z_0 that the recursion starts from."""

    z: Floats
    target: Floats
    presample: Floats
    pairs: Indices = NO_PAIRS  # those of a composite likelihood
    model: DccModel = DccModel()

    @classmethod
    def of(cls, z: Floats) -> Self:
        """Start from z's own covariance matrix and means."""
        mean = np.einsum("ti->i", z) / len(z)
        centered = z - mean
        return cls(z, centered.T @ centered / (len(z) - 1), mean)

    @property
    def group_size(self) -> int:
        """The order of the matrices that the likelihood factorises."""
        return 2 if len(self.pairs) else len(self.target)

    def holding(self, eta: float) -> Self:
        """Take η out of the parameters, and hold it at this value."""
        return self._replace(model=self.model._replace(student=False, held_tail=eta))

    def frozen(self, phi: Floats) -> dynamics.DccDynamics:
        """Give the recursion at φ, before the first date."""
        target = self.target
        if self.model.dynamics == dynamics.CORRECTED:
            target = _core.cdcc_target(self.holding(0)._replace(pairs=NO_PAIRS), phi)
        return dynamics.DccDynamics.start(self.model, phi, target, target, self.presample)


@dataclass(frozen=True, eq=False, repr=False)
class DccPaths(Record):
    """The matrices of a DCC recursion, each built when first asked for."""

    _components = ("DCC", "Q")

    _data: Observations
    _innovations: Innovations
    _phi: Floats

    @cached_property
    def DCC(self) -> Table:
        """The correlation matrices: row t is vec P_t."""
        return self._data.by_pair(_core.dcc_path(self._innovations, self._phi, True))

    @cached_property
    def Q(self) -> Table:
        """Row t is vec Q_t."""
        return self._data.by_pair(_core.dcc_path(self._innovations, self._phi, False))


def dcc_est(dvar: Data, param: ArrayLike) -> DccPaths:
    """Filter dynamic conditional correlations.

    Q̄ and Q_0 are the sample covariance matrix of z, and z_0 its column means.

    Parameters
    ----------
    dvar : array_like
        The standardised residuals z, T×N.
    param : array_like
        α and β.

    Returns
    -------
    DccPaths
        `DCC` and `Q`, each T×N².

    Examples
    --------
    >>> cc.dcc_est(z, [0.05, 0.9]).DCC.shape
    (500, 4)
    """
    data = observe(dvar, "dvar")
    check_memory(data.nobs * data.series**2, "dcc_est", "pass it one pair of columns at a time")
    return DccPaths(data, check_innovations(data, data.values), check_phi(param, "param"))


def loglik_dcc(param: ArrayLike, dvar: Data, model: str) -> float:
    """Give the log-likelihood of a DCC- or EDCC-GARCH(1,1).

    Parameters
    ----------
    param : array_like
        The plain a, A and B in block order, then α and β: the first row of a fit's `out`.
    dvar : array_like
        The residuals, T×N.
    model : {"diagonal", "extended"}

    Examples
    --------
    >>> round(cc.loglik_dcc(cc.dcc_estimation(dvar=returns).params, returns, "diagonal"), 2)
    -7944.14
    """
    return full_loglik(*check_dcc_point(param, dvar, model))


def loglik_dcc1(param: ArrayLike, dvar: Data, model: str) -> float:
    """Give the first stage's *negative* log-likelihood, in which the correlations are zero.

    Parameters
    ----------
    param : array_like
        The square roots of a, A and B, in block order.
    dvar : array_like
        The residuals, T×N.
    model : {"diagonal", "extended"}

    Examples
    --------
    >>> round(cc.loglik_dcc1(cc.dcc_estimation1(returns).par, returns, "diagonal"), 2)
    9937.12
    """
    data = observe(dvar, "dvar")
    layout = variance_layout(data.series, model)
    roots, _ = split_parameters(param, "param", layout)
    variances(data, layout.unpack(roots**2))
    return ccc_objective(data.values, layout, roots**2)


def loglik_dcc2(param: ArrayLike, dvar: Data) -> float:
    """Give the second stage's objective, ½·Σ (ln|P_t| + z_t'P_t⁻¹z_t).

    Parameters
    ----------
    param : array_like
        α and β.
    dvar : array_like
        The standardised residuals, T×N.

    Examples
    --------
    >>> cc.loglik_dcc2([0.05, 0.9], z) < cc.loglik_dcc2([0.5, 0.4], z)
    True
    """
    data = observe(dvar, "dvar")
    return correlation_objective(check_innovations(data, data.values), check_phi(param, "param"))


def check_phi(values: object, name: str) -> Floats:
    """Check α and β."""
    phi = vector(values, name, 2, " (alpha, beta)")
    if phi.min() < 0 or phi.sum() > 1:
        raise ValueError(
            f"{name} must have alpha >= 0, beta >= 0 and alpha + beta <= 1 (beyond which the "
            f"correlations are explosive), got ({phi[0]:.6g}, {phi[1]:.6g})"
        )
    return phi


def check_innovations(data: Observations, z: Floats) -> Innovations:
    """Check that the standardised residuals of `data` have a positive definite Q̄."""
    require_size(data, data.series + 1, series=2, purpose="a DCC model")
    deviations = centered_series(data)
    require_independent(data, deviations @ deviations.T)
    return Innovations.of(z)


def check_dcc_point(
    param: object, dvar: object, model: object
) -> tuple[Observations, Floats, Floats]:
    """Check plain parameters against data. Gives the data, h and (α, β)."""
    data = observe(dvar, "dvar")
    layout = variance_layout(data.series, model)
    theta, phi = split_parameters(param, "param", layout, extra=2)
    return data, variances(data, layout.unpack(theta)), check_phi(phi, "the end of param")


def full_loglik(data: Observations, h: Floats, phi: Floats) -> float:
    """Evaluate the log-likelihood, given the variances."""
    innovations = check_innovations(data, data.values / np.sqrt(h))
    return -float(np.log(2 * np.pi * h).sum() / 2 + correlation_objective(innovations, phi))


def correlation_objective(innovations: Innovations, phi: Floats) -> float:
    """Evaluate the second stage's objective, which must exist."""
    value = float(_core.dcc_objective(innovations, phi[None], 1)[0])
    if not np.isfinite(value):
        raise ValueError(
            f"(alpha, beta) = ({phi[0]:.6g}, {phi[1]:.6g}) gives a correlation matrix that is not "
            "positive definite"
        )
    return value
