"""When the variance equation has second and fourth moments."""

import numpy as np
from numpy.typing import ArrayLike

from ccgarch_py.data.arguments import Floats, correlation_matrix, square_matrix

# The fourth-moment matrix is N²×N², and its eigenvalues take minutes beyond this.
_MOST_SERIES = 50


def stationarity(A: ArrayLike, B: ArrayLike) -> float:
    """Give the spectral radius of A + B. Below 1, the process is weakly stationary.

    Parameters
    ----------
    A, B : array_like
        N×N.

    Examples
    --------
    >>> round(cc.stationarity([[0.1, 0.02], [0.02, 0.1]], 0.8 * np.eye(2)), 6)
    0.92
    """
    arch = square_matrix(A, "A")
    return spectral_radius(arch + square_matrix(B, "B", len(arch)))


def fourth(A: ArrayLike, B: ArrayLike, R: ArrayLike) -> float:
    """Give the spectral radius that must be below 1 for a Gaussian ECCC to have fourth moments.

    The matrix is (A+B)⊗(A+B) + 2·(A⊗A)·diag(vec R)²: Nakatani (2010), (2.19).

    Parameters
    ----------
    A, B : array_like
        N×N.
    R : array_like
        The correlation matrix.

    Examples
    --------
    >>> round(cc.fourth(0.1 * np.eye(2), 0.8 * np.eye(2), [[1, 0.5], [0.5, 1]]), 6)
    0.83
    """
    arch, persistence, squares = check_fourth(A, B, R)
    if _is_diagonal(arch) and _is_diagonal(persistence):
        own, total = arch.diagonal(), persistence.diagonal()
        return float(np.abs(np.outer(total, total) + 2 * np.outer(own, own) * squares).max())
    return fourth_moment_radius(persistence, arch, squares)


def check_fourth(A: object, B: object, R: object) -> tuple[Floats, Floats, Floats]:
    """Check the arguments of `fourth`, and give A, A + B and the squared correlations."""
    arch = square_matrix(A, "A")
    n = len(arch)
    return arch, arch + square_matrix(B, "B", n), correlation_matrix(R, "R", n) ** 2


def fourth_moment_radius(persistence: Floats, arch: Floats, squares: Floats) -> float:
    """Give the spectral radius of persistence⊗persistence + 2·(arch⊗arch)·diag(vec squares)."""
    n = len(arch)
    if n > _MOST_SERIES:
        raise ValueError(
            f"with spillovers, fourth takes at most {_MOST_SERIES} series, got {n} (its matrix "
            f"would need {8 * n**4 / 2**30:.1f} GiB of memory): use stationarity, or fewer series"
        )
    matrix = np.kron(persistence, persistence) + 2 * np.kron(arch, arch) * squares.ravel()
    return spectral_radius(matrix)


def spectral_radius(matrix: Floats) -> float:
    """Give the largest modulus of the eigenvalues."""
    eigenvalues = matrix.diagonal() if _is_diagonal(matrix) else np.linalg.eigvals(matrix)
    return float(np.abs(eigenvalues).max())


def _is_diagonal(matrix: Floats) -> bool:
    return bool(np.count_nonzero(matrix) == np.count_nonzero(matrix.diagonal()))
