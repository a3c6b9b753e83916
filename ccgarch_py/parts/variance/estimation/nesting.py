"""From the diagonal GARCH(1,1) to wider equations, none of which ends below one nested in it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ccgarch_py.data.arguments import Floats
from ccgarch_py.inference.layout import Garch, VarianceLayout, by_lag
from ccgarch_py.inference.optimization.optimum import Minimum
from ccgarch_py.parts.variance.estimation.likelihood import Likelihood, search
from ccgarch_py.parts.variance.estimation.multistart import explore
from ccgarch_py.parts.variance.estimation.negative_spillovers import free_signs
from ccgarch_py.parts.variance.estimation.prepared import starting_from

# Above this p·q, only the longer lag is shortened, so that the nested models form one chain.
FEW_ORDERS = 9


def widen(
    likelihood: Likelihood,
    layout: VarianceLayout,
    simplest: Minimum,
    user: Floats | None,
    signed: bool = False,
) -> Minimum:
    """Fit an equation, given the fit of the diagonal GARCH(1,1) and perhaps further starts."""
    fits = {layout.simplest: simplest}

    def embedded(inner: VarianceLayout, outer: VarianceLayout) -> Floats:
        theta, rest = np.split(fit(inner).point, [inner.size])
        return np.concatenate([outer.pack(inner.unpack(theta)), rest])

    def fit(node: VarianceLayout) -> Minimum:
        if node not in fits:
            nested = sorted(_nested(node), key=lambda inner: fit(inner).value)
            points = [embedded(inner, node) for inner in nested]
            theta, rest = np.split(points[0], [node.size])
            points += [np.append(node.pack(x), rest) for x in rivals(node, node.unpack(theta))]
            found = search(likelihood, node, np.array(points))
            if node.extended and node.series > 1 and (node.p, node.q) == (1, 1):
                gain = fit(replace(node, extended=False)).value - found.value
                found = explore(likelihood, node, found, points[0], gain)
            if node == layout and user is not None:
                found = search(likelihood, node, starting_from(found.point, user)).after(found)
            fits[node] = found
        return fits[node]

    found = fit(layout).after(*(x for node, x in fits.items() if node != layout))
    return free_signs(likelihood, layout, found) if signed else found


def _nested(layout: VarianceLayout) -> list[VarianceLayout]:
    """List the equations one step simpler. An ARCH(1) starts from the GARCH(1,1) instead."""
    steps = [
        (layout.extended, replace(layout, extended=False)),
        (bool(layout.links), replace(layout, links=())),
        (layout.leverage, replace(layout, leverage=False)),
    ]
    nested = [simpler for applies, simpler in steps if applies]
    nested += [replace(layout, p=p, q=q) for p, q in shorter_orders(layout.p, layout.q)]
    return nested or [layout.simplest]


def shorter_orders(p: int, q: int) -> list[tuple[int, int]]:
    """List the orders with one lag fewer, down to (1, 1)."""
    every = p * q <= FEW_ORDERS
    steps = [(p > 1 and (every or p >= q), (p - 1, q)), (q > 1 and (every or q > p), (p, q - 1))]
    return [order for applies, order in steps if applies]


def rivals(layout: VarianceLayout, nested: Garch) -> list[Garch]:
    """List starts near the other maxima that this equation tends to have."""
    n, own = layout.series, np.eye(layout.series)
    a, A, B, G = nested
    found = []
    if layout.p == 0:
        found.append(Garch(np.full(n, 0.5), np.tile(0.5 / layout.q * own, layout.q), B))
    if layout.links and layout.p:  # series without ARCH of their own have no memory to start from
        found.append(Garch(np.full(n, 0.05), 0.03 * own + _shared(0.04, layout), 0.88 * own))
    if layout.p > 1:  # the memory on the last lag, and on all alike
        total = by_lag(B).sum(axis=0)
        shares = np.eye(layout.p)[-1], np.full(layout.p, 1 / layout.p)
        found += [Garch(a, A, np.kron(share, total), G) for share in shares]
    if layout.leverage and layout.p and not layout.extended:
        found += [
            Garch(np.full(n, 1 - 2 * arch - memory), arch * own, memory * own, 2 * arch * own)
            for arch, memory in [(0.03, 0.9), (0.06, 0.5), (0.005, 0.987)]
        ]
    return found


def _shared(total: float, layout: VarianceLayout) -> Floats:
    """Split a coefficient among each equation's links."""
    linked = np.zeros((layout.series, layout.series))
    linked[tuple(np.transpose(layout.links))] = 1
    return total * linked / linked.sum(axis=1, keepdims=True).clip(min=1)
