"""Proofs that a symmetric matrix is positive semidefinite, in spite of rounding.

No eigenvalue is estimated here. docs/certificates.md derives both error bounds.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

#: Twice the unit roundoff of a double.
EPSILON = 2.0**-52
#: Up to this many vertices, the proof is deterministic.
DENSE_LIMIT = 5000
FAILURE_PROBABILITY = 1e-9
_PROBES = 3
#: Three standard Gaussians have a norm below t with probability under 0.27·t³, here 9.2e-10.
_UNLUCKY_NORM = 0.0015
_MAX_STEPS = 200_000
_BLOCK = 1024


class Matrix(NamedTuple):
    """The matrix `entries` + `spike`·`spike`ᵀ, where `entries` is exactly symmetric."""

    entries: sparse.csr_array
    spike: np.ndarray

    def dense(self) -> np.ndarray:
        array = np.outer(self.spike, self.spike)
        entries = self.entries.tocoo()
        array[entries.row, entries.col] += entries.data
        return array


def passes_cholesky(matrix: Matrix) -> bool:
    """Factor the matrix less a shift that exceeds every rounding error on the way."""
    from scipy.linalg.lapack import dpotrf

    array, n = matrix.dense(), matrix.spike.size
    size = np.abs(array.diagonal()).sum() + abs(matrix.entries).sum(axis=1).max()
    size += matrix.spike @ matrix.spike
    array[np.diag_indices(n)] -= (n + 4) * EPSILON * size + 1e-200
    factor, failed_at = dpotrf(array.T, overwrite_a=True, clean=False)
    return bool(failed_at == 0 and np.isfinite(factor.diagonal()).all())


def passes_chebyshev(matrix: Matrix, low: float, high: float, patience: float) -> bool:
    """Apply the Chebyshev polynomials of [low, high] to fresh Gaussian vectors.

    They stay within ±1 on that interval and grow exponentially at 0 and below. If the vectors
    do not grow, then no eigenvalue is negative, or its eigenvector is almost orthogonal to all
    of them, which has probability below `FAILURE_PROBABILITY`.
    """
    n = matrix.spike.size
    # centre·I - slope·matrix has an eigenvalue above `centre` if the matrix has one below 0.
    slope = 2 / (high - low)
    centre = 1 + slope * low
    angle = math.acosh(centre) * (1 - 1e-9)
    if angle == 0:
        return False
    doubled = sparse.csr_array(2 * centre * sparse.eye_array(n) - 2 * slope * matrix.entries)
    spike, blocks = matrix.spike, np.arange(0, n, _BLOCK)
    # A step errs by at most `noise` times the norms of its two inputs.
    longest_sum = np.diff(doubled.indptr).max() + _BLOCK + len(blocks) + 16
    size = centre + slope * (_absolute_norm(matrix.entries) + spike @ spike)
    noise = 2 * size * longest_sum * EPSILON

    current = np.random.default_rng().standard_normal((_PROBES, n))
    previous, norm, previous_norm, drift = current, float(np.linalg.norm(current)), 0.0, 0.0
    needed = math.acosh(4 * math.sqrt(_PROBES * n) / _UNLUCKY_NORM) / angle
    for step in range(1, min(math.ceil(patience * needed), _MAX_STEPS) + 1):
        # Summed in blocks, so that no sum has n terms.
        overlap = np.add.reduceat(current * spike, blocks, axis=1).sum(axis=1)
        following = np.stack([doubled @ vector for vector in current])
        following -= np.outer(2 * slope * overlap, spike)
        following -= previous if step > 1 else following / 2
        drift += noise * (norm + previous_norm) * math.exp(-(step - 1) * angle) / math.sinh(angle)
        previous, previous_norm = current, norm
        current, norm = following, float(np.linalg.norm(following))
        if not (drift < _UNLUCKY_NORM and norm < 1e100 and step * angle < 200):
            return False
        if norm / math.cosh(step * angle) + drift < _UNLUCKY_NORM:
            return True
    return False


def _absolute_norm(entries: sparse.csr_array) -> float:
    """Bound the spectral norm of |entries| by Schur's test, with weights that suit hubs."""
    weights = np.sqrt(np.diff(entries.indptr) + 1.0)
    return float((abs(entries) @ weights / weights).max())
