"""Simulating dynamic conditional correlations."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ccgarch_py import _core
from ccgarch_py.data.arguments import Floats, Seed, correlation_matrix, generator, option
from ccgarch_py.data.limits import check_memory
from ccgarch_py.models.dcc.dynamics import (
    ASYMMETRIC,
    DYNAMICS,
    ENGLE,
    DccDynamics,
    DccModel,
    check_dynamic,
    expected_falls,
    fall_weight,
)
from ccgarch_py.parts.variance.coefficients import check_equation
from ccgarch_py.parts.variance.simulation import (
    Design,
    Draw,
    MatrixCheck,
    Simulation,
    check_design,
    unit_draws,
)


@dataclass(frozen=True, eq=False, repr=False)
class DccSimulation(Simulation):
    """A simulated DCC path.

    Attributes
    ----------
    z : ndarray
        The uncorrelated draws.
    std_z : ndarray
        The standardised residuals, whose correlation matrix at date t is P_t.
    """

    _components = ("z", "std_z", "dcc", "h", "eps")

    z: Floats
    std_z: Floats
    _draws: Floats  # those of the burn-in too
    _motion: DccDynamics

    @cached_property
    def dcc(self) -> Floats:
        """The correlation matrices: row t is vec P_t."""
        nobs, n = self.z.shape
        check_memory(nobs * n**2, "dcc", "simulate fewer dates or series")
        return _core.correlate_dcc(self._draws, self._motion.rule, len(self._draws), nobs)[1]


def dcc_sim(
    nobs: int,
    a: ArrayLike,
    A: ArrayLike,
    B: ArrayLike | None,
    R: ArrayLike,
    dcc_para: ArrayLike,
    d_f: float = math.inf,
    cut: int = 1000,
    model: str | None = None,
    *,
    order: tuple[int, int] | None = None,
    leverage: ArrayLike | None = None,
    dynamics: str = "dcc",
    seed: Seed = None,
) -> DccSimulation:
    """Simulate a DCC- or EDCC-GARCH.

    Parameters
    ----------
    nobs : int
        The number of dates.
    a, A, B : array_like
        A stationary variance equation that satisfies `positivity`. A and B may be lists of
        matrices, one for each lag.
    R : array_like
        The correlation matrix that Q_t reverts to.
    dcc_para : array_like
        α and β, with α + β < 1; for "adcc" also γ, with α + β + δ·γ < 1, where δ is about ½.
    d_f : float
        Above 2, the degrees of freedom of multivariate Student t innovations with unit variances.
        Infinity gives normal ones.
    cut : int
        The dates of burn-in.
    model : {"diagonal", "extended"}, optional
        "diagonal" keeps only the diagonals of A and B. By default they are used as they are.
    order : (p, q), optional
        The lags of B and of A, which are checked against it.
    leverage : array_like, optional
        G, shaped like A: what a negative return's square adds besides.
    dynamics : {"dcc", "cdcc", "adcc"}
        As in `dcc_estimation`.
    seed : int or numpy.random.Generator, optional

    Returns
    -------
    DccSimulation

    Examples
    --------
    >>> cc.dcc_sim(250, a, A, B, R, [0.05, 0.9], seed=1)
    <DccSimulation: z, std_z, dcc, h, eps>
    """
    design = check_design(check_equation(a, A, B, order, leverage), nobs, cut, model)
    return simulate_dcc(design, R, dcc_para, unit_draws(d_f, generator(seed)), dynamics)


def simulate_dcc(
    design: Design,
    R: object,
    dcc_para: object,
    draw: Draw,
    dynamics: object = ENGLE,
    check: MatrixCheck = correlation_matrix,
) -> DccSimulation:
    """Simulate from a given source of innovations."""
    dates, n = design.shape
    target = check(R, "R", n)
    model = DccModel(DYNAMICS.index(option(dynamics, "dynamics", DYNAMICS)))
    if model.dynamics == ASYMMETRIC:
        falls = expected_falls(target)
        model = model._replace(fall_target=falls, fall_weight=fall_weight(target, falls))
    phi, draws = check_dynamic(dcc_para, "dcc_para", model), draw(dates, n)
    z0 = np.linalg.cholesky(target) @ draw(1, n)[0]
    motion = DccDynamics.start(model, phi, target, (1 - phi[:2].sum()) * target, z0)  # R's Q_0
    z, _ = _core.correlate_dcc(draws, motion.rule, dates, 0)
    path = design.run(z)
    return DccSimulation(
        path.h, path.eps, draws[design.cut :].copy(), z[design.cut :], draws, motion
    )
