"""Proofs that a symmetric matrix is positive semidefinite, in spite of rounding.

No eigenvalue is estimated here. docs/certificates.md derives both error bounds.
"""

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

#: Twice the unit roundoff of a double.
EPSILON = 2.0**-52
#: Up to this many vertices, the proof is deterministic.
DENSE_LIMIT = 5000
FAILURE_PROBABILITY = 1e-9
_PROBES = 3
#: Three standard Gaussians have a norm below t with probability under this times t³.
_SMALL_BALL = 0.27
_MAX_STEPS = 200_000
_BLOCK = 1024
_TILE_BITS = 16


#: Like `map`, but perhaps on threads.
Mapper = Callable[[Any, Any], Iterable[np.ndarray]]


class Matrix(NamedTuple):
    """The matrix `entries` + `spikes`·`spikes`ᵀ, where `entries` is exactly symmetric."""

    entries: sparse.csr_array
    spikes: np.ndarray

    def dense(self) -> np.ndarray:
        array = self.spikes @ self.spikes.T
        entries = self.entries.tocoo()
        array[entries.row, entries.col] += entries.data
        return array

    def tiled(self) -> sparse.csr_array | sparse.coo_array:
        """Return the entries in an order that keeps a product's reads within the cache."""
        if self.entries.shape[0] <= 2 << _TILE_BITS:
            return self.entries
        flat = self.entries.tocoo()
        order = np.argsort((flat.col >> _TILE_BITS).astype(np.uint16), kind="stable")
        return sparse.coo_array((flat.data[order], (flat.row[order], flat.col[order])), flat.shape)


def passes_cholesky(matrix: Matrix) -> bool:
    """Factor the matrix less a shift that exceeds every rounding error on the way."""
    from scipy.linalg.lapack import dpotrf

    array, (n, rank) = matrix.dense(), matrix.spikes.shape
    size = np.abs(array.diagonal()).sum() + abs(matrix.entries).sum(axis=1).max()
    size += np.square(matrix.spikes).sum()
    array[np.diag_indices(n)] -= (n + rank + 3) * EPSILON * size + 1e-200
    factor, failed_at = dpotrf(array.T, overwrite_a=True, clean=False)
    return bool(failed_at == 0 and np.isfinite(factor.diagonal()).all())


def _overlaps(vectors: np.ndarray, spikes: np.ndarray) -> np.ndarray:
    """Return `vectors`·`spikes`, summed in blocks so that no sum has n terms."""
    n, rank = spikes.shape
    whole = n - n % _BLOCK
    rows = vectors[:, :whole].reshape(len(vectors), -1, _BLOCK).swapaxes(0, 1)
    blocks = rows @ spikes[:whole].reshape(-1, _BLOCK, rank)
    return blocks.sum(axis=0) + vectors[:, whole:] @ spikes[whole:]


def passes_descent(matrix: Matrix, steps: float, risk: float, mapper: Mapper = map) -> bool:
    """Shrink fresh Gaussian vectors by the method of conjugate gradients.

    While its coefficients are positive, no component along a negative eigenvalue can shrink. So if
    the vectors vanish there is none, or its eigenvector is almost orthogonal to all of them, which
    has probability below `risk`.
    """
    entries, spikes = matrix
    (n, rank), unlucky_norm = spikes.shape, (risk / _SMALL_BALL) ** (1 / 3)
    # A product with a unit vector errs by at most `noise`.
    noise = (np.diff(entries.indptr).max() + 16) * _absolute_norm(entries)
    noise += (_BLOCK + n // _BLOCK + rank + 16) * np.square(spikes).sum()
    noise = 2 * EPSILON * noise + 1e-200
    multiply = matrix.tiled().dot

    residual = np.random.default_rng().standard_normal((_PROBES, n))
    direction, square, drift = residual.copy(), float(np.vdot(residual, residual)), 0.0
    for _ in range(math.ceil(min(steps, _MAX_STEPS))):
        product = _overlaps(direction, spikes) @ spikes.T
        for row, term in zip(product, mapper(multiply, direction), strict=True):
            row += term
        curvature = float(np.vdot(direction, product))
        if not 0 < curvature < math.inf:
            return False
        step, length = square / curvature, float(np.linalg.norm(direction))
        product *= step
        residual -= product
        drift += step * noise * length + 4 * EPSILON * (math.sqrt(square) + length)
        before, square = square, float(np.vdot(residual, residual))
        if not drift < unlucky_norm:
            return False
        if math.sqrt(square) + drift < unlucky_norm:
            return True
        direction *= square / before
        direction += residual
    return False


def _absolute_norm(entries: sparse.csr_array) -> float:
    """Bound the spectral norm of |entries| by Schur's test, with weights that suit hubs."""
    weights = np.sqrt(np.diff(entries.indptr) + 1.0)
    return float((abs(entries) @ weights / weights).max())
