"""Plain twins of the Student t and of the corrected and asymmetric DCC. They take complex steps."""

import numpy as np
from scipy import integrate, special, stats

from support import twins


def falls(z):
    return z * (z.real < 0)


def corrected_news(z, alpha, beta, z0):
    q, x = 1, [z0]
    for row in z:
        q = 1 - alpha - beta + alpha * x[-1] ** 2 + beta * q
        x.append(q**0.5 * row)
    return np.array(x)


def correlations(z, phi, dynamics, known=None):
    """The targets and z_0 come from `known`, by default z itself."""
    known = z if known is None else known
    (target, z0), (alpha, beta) = twins.start_up(known), phi[:2]
    gamma = phi[2] if dynamics == "adcc" else 0
    x = np.vstack([z0, z])
    if dynamics == "cdcc":
        x = corrected_news(z, alpha, beta, z0)
        target = twins.start_up(corrected_news(known, alpha, beta, z0)[1:])[0]
        target = twins.normalized(target[None])[0]
    intercept = (1 - alpha - beta) * target - gamma * falls(known).T @ falls(known) / len(known)
    Q, path = target, []
    for news in x[:-1]:
        Q = (
            intercept
            + alpha * np.outer(news, news)
            + gamma * np.outer(*[falls(news)] * 2)
            + beta * Q
        )
        path.append(Q)
    return twins.normalized(np.array(path))


def radial(m, n, nu):
    constant = special.loggamma((nu + n) / 2) - special.loggamma(nu / 2)
    return constant - n / 2 * np.log(np.pi * (nu - 2)) - (nu + n) / 2 * np.log(1 + m / (nu - 2))


def log_densities(eps, H, nu):
    if nu is None:
        return twins.log_densities(eps, H)
    m = np.einsum("ti,ti->t", eps, np.linalg.solve(H, eps[:, :, None])[:, :, 0])
    return radial(m, eps.shape[1], nu) - np.log(np.linalg.det(H)) / 2


def scores_and_information(eps, covariances, point, student):
    """With Student's t, ν is the last parameter, and the expectations are found by quadrature."""
    scores = twins.derivative(
        lambda x: log_densities(eps, covariances(x), x[-1] if student else None), point
    )
    normal = twins.information(covariances, point).sum(axis=0)
    if not student:
        return scores, normal
    n, nu = eps.shape[1], point[-1]

    def expectation(function):
        def integrand(m):
            by_m, by_nu = twins.derivative(lambda x: radial(x[0], n, x[1]), np.array([m, nu]))
            return function(-2 * m * by_m, by_nu) * stats.f.pdf(m, n, nu, scale=n * (nu - 2) / nu)

        return integrate.quad(integrand, 0, np.inf, epsabs=1e-13)[0]

    share = expectation(lambda wm, _: wm**2) / (n * (n + 2))
    tau = twins.derivative(lambda x: np.log(np.linalg.det(covariances(x))), point)
    total = share * normal + (share - 1) / 4 * tau.T @ tau
    total[-1] = total[:, -1] = tau.sum(axis=0) * expectation(lambda wm, s: (wm / n - 1) * s) / 2
    total[-1, -1] = len(eps) * expectation(lambda _, s: s**2)
    return scores, total
