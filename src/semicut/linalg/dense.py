"""Factorisations of small dense matrices that round alike on different processors.

LAPACK's own add up through BLAS. Its tridiagonal eigensolvers do not, so they are used.
"""

import math

import numpy as np

from semicut.runtime.arithmetic import dot
from semicut.runtime.jit import kernel

#: A column of a matrix scaled to 1 counts as cleared if its squares sum to less.
_NEGLIGIBLE = 1e-200


@kernel
def _tridiagonalise(matrix: np.ndarray, beside: np.ndarray, image: np.ndarray) -> None:
    """Apply Householder's reflections I − v·vᵀ, from the last row up. `image` is scratch space.

    The tridiagonal matrix is left on the diagonal of `matrix` and in `beside`, and each v to the
    left of the diagonal.
    """
    for last in range(len(matrix) - 1, 0, -1):
        normal = matrix[last]
        squares = 0.0
        for column in range(last):
            squares += normal[column] * normal[column]
        length = math.copysign(math.sqrt(squares), normal[last - 1])
        beside[last - 1] = -length
        scale = 0.0
        if squares > _NEGLIGIBLE:
            scale = 1 / math.sqrt(squares + length * normal[last - 1])
        normal[last - 1] += length
        for column in range(last):
            normal[column] *= scale
            image[column] = 0.0
        # Whole rows are added, which vectorises without changing the order of any sum.
        for row in range(last):
            factor = normal[row]
            for column in range(last):
                image[column] += factor * matrix[row, column]
        overlap = 0.0
        for column in range(last):
            overlap += normal[column] * image[column]
        for column in range(last):
            image[column] -= overlap / 2 * normal[column]
        for row in range(last):
            factor = normal[row]
            other = image[row]
            for column in range(last):
                matrix[row, column] -= factor * image[column] + other * normal[column]


@kernel
def _reflect_back(normals: np.ndarray, vectors: np.ndarray, overlaps: np.ndarray) -> None:
    """Undo `_tridiagonalise` on the columns of `vectors`. `overlaps` is scratch space."""
    for last in range(1, len(normals)):
        for column in range(overlaps.size):
            overlaps[column] = 0.0
        for row in range(last):
            factor = normals[last, row]
            for column in range(overlaps.size):
                overlaps[column] += factor * vectors[row, column]
        for row in range(last):
            factor = normals[last, row]
            for column in range(overlaps.size):
                vectors[row, column] -= factor * overlaps[column]


def eigenpairs(matrix: np.ndarray, wanted: range | None = None) -> tuple[np.ndarray, np.ndarray]:
    """Return a symmetric matrix's rising eigenvalues, and unit eigenvectors as columns.

    `wanted` chooses consecutive ones by their places. Takes O(n³) time.

    Examples
    --------
    >>> eigenpairs(np.array([[2.0, 1.0], [1.0, 2.0]]))[0].round(9).tolist()
    [1.0, 3.0]
    """
    from scipy.linalg import eigh_tridiagonal

    n = len(matrix)
    if matrix.shape != (n, n):
        raise ValueError(f"the matrix has shape {matrix.shape}, and is not square")
    wanted = range(n) if wanted is None else wanted
    scale = float(np.abs(matrix).max()) or 1.0
    reduced = np.ascontiguousarray((matrix + matrix.T) / (2 * scale), np.float64)
    beside = np.empty(n - 1)
    _tridiagonalise(reduced, beside, np.empty(n))
    bands = reduced.diagonal(), beside
    try:
        values, vectors = eigh_tridiagonal(
            *bands, select="i", select_range=(wanted[0], wanted[-1]), lapack_driver="stemr"
        )
    except np.linalg.LinAlgError:
        # Tight clusters of eigenvalues can defeat the faster solver.
        values, vectors = eigh_tridiagonal(*bands, lapack_driver="stev")
        values = values[wanted]
        vectors = vectors[:, wanted]
    vectors = np.ascontiguousarray(vectors)
    _reflect_back(reduced, vectors, np.empty(vectors.shape[1]))
    return scale * values, vectors


def inverse_power(matrix: np.ndarray, exponent: float, cutoff: float = 1e-12) -> np.ndarray:
    """Return a semidefinite matrix to the power −`exponent`; 1 gives the pseudoinverse.

    Eigenvalues below `cutoff` times the largest count as zero.
    """
    values, vectors = eigenpairs(matrix)
    kept = values > cutoff * values[-1]
    vectors = vectors[:, kept]
    return dot(vectors / np.float_power(values[kept], exponent), vectors.T)


def pivot_rows(matrix: np.ndarray) -> np.ndarray:
    """Choose a row for each column, each the farthest from the span of those before it.

    These are the pivots of a QR factorisation of the transpose. The columns must be independent.
    """
    rest = matrix.astype(np.float64)
    pivots = np.empty(matrix.shape[1], np.int64)
    for step in range(pivots.size):
        squares = np.einsum("rc,rc->r", rest, rest)
        pivot = squares.argmax()
        pivots[step] = pivot
        rest -= np.outer(dot(rest, rest[pivot]) / squares[pivot], rest[pivot])
    return pivots
