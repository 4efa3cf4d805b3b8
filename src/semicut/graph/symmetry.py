"""Whether a matrix of arcs is symmetric, exactly or but for rounding."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

#: How far apart two routes to one number may end, as a share of it. Kernels of distances lose
#: several digits to cancellation, so this is well above each type's unit roundoff.
_TOLERANCES = {np.float16: 4e-3, np.float32: 2e-5, np.float64: 1e-9}


def identical(first: sparse.csr_array, second: sparse.csr_array) -> bool:
    parts = ("indptr", "indices", "data")
    return all(np.array_equal(getattr(first, part), getattr(second, part)) for part in parts)


def _precision(given: np.ndarray) -> type[np.floating]:
    """Return the type that the weights were computed in; a file or a cast may have widened it."""
    if given.dtype == np.float16:
        return np.float16
    with np.errstate(over="ignore"):
        return np.float32 if np.array_equal(given.astype(np.float32), given) else np.float64


def without_rounding(
    matrix: sparse.csr_array, mirror: sparse.csr_array, weights: ArrayLike | None
) -> sparse.csr_array | None:
    """Return `matrix` made symmetric, if only rounding of `weights` parts it from its `mirror`."""
    if weights is None or np.array_equal(matrix.data, np.rint(matrix.data)):
        return None
    precision = _precision(np.asarray(weights))
    tolerance = _TOLERANCES[precision]
    # Where terms cancel, one side may be 0 and the other a speck.
    speck = float(np.finfo(precision).eps) * np.median(matrix.data)
    # Row sums turn away a list of each edge once, without the three matrices below.
    ours, theirs = matrix.sum(axis=1), mirror.sum(axis=1)
    entries = np.diff(matrix.indptr) + np.diff(mirror.indptr)
    if np.any(abs(ours - theirs) > tolerance * (ours + theirs) + speck * entries):
        return None
    if (abs(matrix - mirror) - tolerance * matrix.maximum(mirror)).max() > speck:
        return None
    upper = sparse.triu(matrix, format="csr")
    return sparse.csr_array(upper + upper.T)
