"""The families of laws that one series' innovations can have, and their moments."""

from __future__ import annotations

import numpy as np
import scipy

from ccgarch_py.data.arguments import Floats
from ccgarch_py.parts.laws.elliptical import TAIL_LABEL, TAIL_LIMITS, EllipticalLaw
from ccgarch_py.parts.laws.quadrature import half_line, unit_interval
from ccgarch_py.parts.laws.skewed import SKEW_LABEL, SKEW_LIMITS, SkewedT
from ccgarch_py.parts.protocols import MarginalLaw


class LawFamily:
    """The normal law, from which the other families depart.

    A `shape` holds a law's parameters in the form that is searched, along its first axis.
    """

    labels: tuple[str, ...] = ()
    limits: tuple[tuple[float, float], ...] = ()
    least: tuple[float, ...] = ()  # that a user may give, which a search need not reach
    start: tuple[float, ...] = ()
    nests: str | None = None  # the family that is its special case
    nested_at: tuple[float, ...] = ()  # the values of its further parameters in that case

    def law(self, shape: Floats) -> MarginalLaw:
        """Give the law of this shape."""
        return EllipticalLaw()

    def reported(self, shape: Floats) -> Floats:
        """Give the parameters that `labels` names."""
        return shape

    def searched(self, values: Floats) -> Floats:
        """Take a law's reported parameters to those that the core searches."""
        return values

    def mirrored(self, shape: Floats) -> Floats:
        """Give the shape of the law of -z."""
        return shape


class StudentFamily(LawFamily):
    """Student's t, searched in η = 1/ν. It nests the normal only nearly, on a bound."""

    labels: tuple[str, ...] = (TAIL_LABEL,)
    limits: tuple[tuple[float, float], ...] = (TAIL_LIMITS,)
    least: tuple[float, ...] = (0,)
    start: tuple[float, ...] = (1 / 8,)
    nests, nested_at = "normal", TAIL_LIMITS[:1]

    def law(self, shape: Floats) -> MarginalLaw:
        return EllipticalLaw(1 / float(shape[0]))

    def reported(self, shape: Floats) -> Floats:
        return np.concatenate([1 / shape[:1], shape[1:]])

    def searched(self, values: Floats) -> Floats:
        return self.reported(values)


class SkewedFamily(StudentFamily):
    """Fernández and Steel's (1998) skewed t."""

    labels, limits, start = (TAIL_LABEL, SKEW_LABEL), (TAIL_LIMITS, SKEW_LIMITS), (1 / 8, 1)
    least = 0, SKEW_LIMITS[0]
    nests, nested_at = "t", (1,)

    def law(self, shape: Floats) -> MarginalLaw:
        return SkewedT(1 / float(shape[0]), float(shape[1]))

    def mirrored(self, shape: Floats) -> Floats:
        return shape ** np.array([1, -1])


# The core knows each family by the same name.
DISTS = {"normal": LawFamily(), "t": StudentFamily(), "skew-t": SkewedFamily()}


def half_moments(law: MarginalLaw, power: float) -> Floats:
    """Give E[|z|^power] over the rises and over the falls."""
    if power >= law.df:
        return np.full(2, np.inf)
    (near, near_weights), (far, far_weights) = unit_interval(), half_line()
    moments = []
    for side in 1, -1:
        kink = max(side * law.mode, 1e-3)  # a skewed density changes its curvature at the mode
        sizes = np.append(kink * near, kink + far)
        terms = np.exp(power * np.log(sizes) + law.log_pdf(side * sizes))
        moments.append(terms @ np.append(kink * near_weights, far_weights))
    return np.array(moments)


def capped_squares(law: MarginalLaw, cap: float) -> Floats:
    """Give E[min(z², cap)] over the rises and over the falls."""
    (nodes, weights), top, moments = unit_interval(), cap**0.5, []
    for side in 1, -1:
        kink = min(max(side * law.mode, 1e-3), top)
        sizes = np.append(kink * nodes, kink + (top - kink) * nodes)
        below = sizes**2 * np.exp(law.log_pdf(side * sizes))
        beyond = scipy.special.ndtr(-side * law.to_normal(np.array([side * top])))[0]
        moments.append(below @ np.append(kink * weights, (top - kink) * weights) + cap * beyond)
    return np.array(moments)
