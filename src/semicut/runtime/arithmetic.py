"""Products and functions of arrays that round alike on different processors.

BLAS, and NumPy's `exp`, `log`, `sin` and `power`, choose their code by the processor, and a search
can turn a last bit into another answer. NumPy's sums and `einsum` add in one order everywhere.
"""

from collections.abc import Callable
from typing import Any

import numpy as np


def dot(first: np.ndarray, second: np.ndarray) -> Any:
    """Return `first @ second` without BLAS, where `second` is a vector or a matrix.

    Examples
    --------
    >>> dot(np.array([[1.0, 2.0], [3.0, 4.0]]), np.array([10.0, 1.0])).tolist()
    [12.0, 34.0]
    """
    return np.einsum("...i,i->..." if second.ndim == 1 else "...i,ij->...j", first, second)


def norm(vector: np.ndarray) -> float:
    """Return the Euclidean length."""
    return float(np.sqrt(dot(vector, vector)))


def elementwise(function: Callable[[float], float], values: np.ndarray) -> np.ndarray:
    """Apply a function of `math` to each value. For powers, `np.float_power` does the same.

    Examples
    --------
    >>> import math
    >>> elementwise(math.log2, np.array([[1, 8]])).tolist()
    [[0.0, 3.0]]
    """
    flat = np.ascontiguousarray(values, np.float64).ravel()
    return np.fromiter(map(function, flat.data), np.float64, flat.size).reshape(values.shape)
