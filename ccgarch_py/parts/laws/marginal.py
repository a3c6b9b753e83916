"""The laws of one series' innovations by name, and their moments."""

from __future__ import annotations

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.parts.laws.elliptical import TAIL_LABEL, TAIL_LIMITS, EllipticalLaw
from ccgarch_py.parts.laws.quadrature import half_line, unit_interval
from ccgarch_py.parts.laws.skewed import SKEW_LABEL, SKEW_LIMITS, SkewedT
from ccgarch_py.parts.protocols import MarginalLaw

# A law's place is its number in the core, and the count of its parameters among those below.
DISTS = ("normal", "t", "skew-t")
SHAPE_LABELS, SHAPE_LIMITS = (TAIL_LABEL, SKEW_LABEL), np.array([TAIL_LIMITS, SKEW_LIMITS])


def law_of(shape: Floats) -> MarginalLaw:
    """Give the law with these of the core's parameters."""
    if len(shape) == 2:
        return SkewedT(1 / float(shape[0]), float(shape[1]))
    return EllipticalLaw(*(1 / shape).tolist())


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
