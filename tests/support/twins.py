"""The models written plainly, date by date. They take complex parameters, for exact derivatives."""

import numpy as np


def derivative(function, point):
    """Differentiate by complex steps. The parameter runs along the last axis."""
    steps = point + 1e-30j * np.eye(len(point))
    return np.stack([np.imag(function(step)) for step in steps], axis=-1) / 1e-30


def central_differences(function, point, step=1e-6):
    effects = step * np.eye(len(point))
    changes = [np.asarray(function(point + d)) - np.asarray(function(point - d)) for d in effects]
    return np.stack(changes, axis=-1) / (2 * step)


def stack(a, A, B, model):
    """Block order."""
    pick = np.diag if model == "diagonal" else lambda x: x.ravel("F")
    return np.concatenate([a, pick(A), pick(B)])


def unstack(point, n, model):
    size = n if model == "diagonal" else n * n
    spread = np.diag if model == "diagonal" else lambda x: x.reshape(n, n).T
    a, A, B, rest = np.split(point, [n, n + size, n + 2 * size])
    return a, spread(A), spread(B), rest


def equation_order(n, model, extra=0):
    size = 3 * n if model == "diagonal" else n * (2 * n + 1)
    a, A, B, _ = unstack(np.arange(size), n, model)
    rows = [np.diag(A), np.diag(B)] if model == "diagonal" else [A, B]
    return np.concatenate([np.column_stack([a, *rows]).ravel(), size + np.arange(extra)])


def lower(R):
    return R.T[np.triu_indices(len(R), 1)]


def from_lower(rho, n):
    R = np.zeros((n, n), dtype=rho.dtype)
    R[np.triu_indices(n, 1)] = rho
    return R + R.T + np.eye(n)


def variances(eps, a, A, B):
    square = h = (eps**2).mean(axis=0)
    path = []
    for row in eps:
        h = a + A @ square + B @ h
        square = row**2
        path.append(h)
    return np.array(path)


def start_up(z):
    centered = z - z.mean(axis=0)
    return centered.T @ centered / (len(z) - 1), z.mean(axis=0)


def dcc_q(z, phi, start=None):
    target, news = start or start_up(z)
    Q, path = target, []
    for row in z:
        Q = (1 - phi[0] - phi[1]) * target + phi[0] * np.outer(news, news) + phi[1] * Q
        news = row
        path.append(Q)
    return np.array(path)


def scaled(matrices, factors):
    return matrices * factors[:, :, None] * factors[:, None, :]


def normalized(Q):
    return scaled(Q, np.einsum("tii->ti", Q) ** -0.5)


def ccc_covariances(eps, point, model):
    n = eps.shape[1]
    *garch, rho = unstack(point, n, model)
    R = from_lower(rho, n) if len(rho) else np.eye(n)
    return scaled(R[None], np.sqrt(variances(eps, *garch)))


def dcc_covariances(eps, point, model, start=None):
    *garch, phi = unstack(point, eps.shape[1], model)
    deviations = np.sqrt(variances(eps, *garch))
    return scaled(normalized(dcc_q(eps / deviations, phi, start)), deviations)


def log_densities(eps, H):
    quadratic = np.einsum("ti,ti->t", eps, np.linalg.solve(H, eps[:, :, None])[:, :, 0])
    return -(eps.shape[1] * np.log(2 * np.pi) + np.log(np.linalg.det(H)) + quadratic) / 2


def scores(eps, covariances, point):
    return derivative(lambda x: log_densities(eps, covariances(x)), point)


def information(covariances, point):
    """Each date's ½·tr(H⁻¹·dH·H⁻¹·dH), which holds for any Gaussian model of covariances."""
    changes = np.einsum(
        "tij,tjkp->tikp", np.linalg.inv(covariances(point)), derivative(covariances, point)
    )
    return np.einsum("tijp,tjiq->tpq", changes, changes) / 2


def two_step_covariance(eps, point, model, groups=None, start=None):
    """The second stage's likelihood is summed over the groups of series, with Q̄ and z_0 fixed."""
    k = len(point) - 2
    *garch, _ = unstack(point, eps.shape[1], model)
    start = start or start_up(eps / np.sqrt(variances(eps, *garch)))

    def first(theta):
        return ccc_covariances(eps, theta, model)

    G, stacked = np.zeros((k + 2, k + 2)), np.zeros((len(eps), k + 2))
    G[:k, :k] = information(first, point[:k]).sum(axis=0)
    stacked[:, :k] = scores(eps, first, point[:k])
    for group in groups or [list(range(eps.shape[1]))]:

        def second(x, group=group):
            return dcc_covariances(eps, x, model, start)[:, group][:, :, group]

        G[k:] += information(second, point).sum(axis=0)[k:]
        stacked[:, k:] += scores(eps[:, group], second, point)[:, k:]
    influence = np.linalg.solve(G, stacked.T)
    return influence @ influence.T


def lagged_variances(eps, a, A, B, G=None, level=None):
    """A, B and G are stacks of matrices by lag."""
    level = (eps**2).mean(axis=0) if level is None else level
    squares, falls, h = [level] * len(A), [level / 2] * len(A), [level] * max(len(B), 1)
    for row in eps:
        total = a + sum(M @ squares[-1 - j] for j, M in enumerate(A))
        total = total + sum(M @ falls[-1 - j] for j, M in enumerate([] if G is None else G))
        h.append(total + sum(M @ h[-1 - j] for j, M in enumerate(B)))
        squares.append(row**2)
        falls.append(row**2 * (row < 0))
    return np.array(h[-len(eps) :])


def unstack_lags(point, n, model, order=(1, 1), leverage=False):
    """Gives (a, A, B, G) and the rest of the point."""
    p, q = order
    size = n if model == "diagonal" else n * n
    count = p + q * (1 + leverage)
    blocks = point[n : n + count * size].reshape(count, size)
    matrices = [np.diag(x) if model == "diagonal" else x.reshape(n, n).T for x in blocks]
    garch = point[:n], matrices[:q], matrices[q : q + p], matrices[q + p :] or None
    return garch, point[n + count * size :]


def transition_correlations(rest, n, variables):
    """`rest` holds the states' lower triangles, then (γ, c) for each of up to two variables."""
    d, pairs = variables.shape[1], n * (n - 1) // 2
    states = [from_lower(rest[s * pairs : (s + 1) * pairs], n) for s in range(2**d)]
    states = [np.broadcast_to(R, (len(variables), n, n)) for R in states]
    for k, (gamma, c) in enumerate(rest[2**d * pairs :][: 2 * d].reshape(d, 2)):
        G = (1 + np.tanh(gamma * (variables[:, k, None, None] - c) / 2)) / 2
        states = [(1 - G) * x + G * y for x, y in zip(states[::2], states[1::2], strict=True)]
    return states[0]


def sandwich(eps, covariances, point):
    influence = np.linalg.solve(
        information(covariances, point).sum(axis=0), scores(eps, covariances, point).T
    )
    return influence @ influence.T


def bekk_matrices(point, n, form, leverage):
    """C, A, B and G."""
    size = {"full": n * n, "diagonal": n, "scalar": 1}[form]
    C, first = np.zeros((n, n), point.dtype), n * (n + 1) // 2
    C.T[np.triu_indices(n)] = point[:first]
    parts = point[first : first + (2 + leverage) * size].reshape(-1, size)
    others = [x.reshape(n, n).T if form == "full" else x * np.eye(n) for x in parts]
    return [C, *others, 0 * C][:4]


def bekk_covariances(eps, C, A, B, G):
    H = [eps.T @ eps / len(eps)]
    for e in eps[:-1]:
        falls = np.minimum(e, 0)
        news = A @ np.outer(e, e) @ A.T + G @ np.outer(falls, falls) @ G.T
        H.append(C @ C.T + news + B @ H[-1] @ B.T)
    return np.array(H)
