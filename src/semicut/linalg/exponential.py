"""exp(A)·B for a symmetric A, as a direction and the logarithm of a norm, so that none overflows.

B is an array of `as_blocks`. One polynomial serves all its columns.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from semicut.linalg.dense import eigenpairs
from semicut.linalg.operator import CARRY, LANES
from semicut.runtime.arithmetic import dot, elementwise
from semicut.runtime.jit import kernel
from semicut.runtime.vectors import add_scaled, load, store
from semicut.runtime.vectors import dot as lanes_dot

#: Returns A times some blocks, in a new array.
Product = Callable[[np.ndarray], np.ndarray]

#: A fitted Lanczos degree ends where the last two terms are this share of the result.
LANCZOS_TOLERANCE = 0.006
MAX_LANCZOS_DEGREE = 200
#: A larger Lanczos basis is not kept, but computed a second time.
BASIS_BYTES = 1 << 30
#: A residual this small beside the matrix is rounding error.
_INVARIANT = 1e-5


class Exponential(NamedTuple):
    """exp(A)·B is about exp(`log_norm`)·`direction`."""

    #: Its squares sum to 1.
    direction: np.ndarray
    log_norm: float
    degree: int


@kernel
def _add_and_dot(target: np.ndarray, factor: float, added: np.ndarray, other: np.ndarray) -> float:
    """Add factor·added to `target`, and return the inner product of the sum with `other`."""
    rows = target.size // LANES
    total = 0.0
    for first in range(0, rows, CARRY):
        partial = np.float32(0.0)
        for row in range(first, min(first + CARRY, rows)):
            lanes = add_scaled(load(target, row), factor, load(added, row))
            store(target, row, lanes)
            partial += lanes_dot(lanes, load(other, row))
        total += float(partial)
    return total


def _norm(blocks: np.ndarray) -> float:
    return math.sqrt(_add_and_dot(blocks, 0.0, blocks, blocks))


def _normalise(blocks: np.ndarray) -> float:
    """Scale `blocks` in place so that their squares sum to 1, and return their former norm."""
    length = _norm(blocks)
    blocks /= np.float32(length or 1.0)
    return length


def dense_exponential(matrix: np.ndarray) -> Exponential:
    """Return exp(matrix) itself, by an eigendecomposition in O(n³) time."""
    values, vectors = eigenpairs(matrix)
    scales = elementwise(math.exp, values - values[-1])
    length = math.sqrt(dot(scales, scales))
    direction = dot(vectors * (scales / length), vectors.T)
    return Exponential(direction, values[-1] + math.log(length), len(matrix))


def taylor_exponential(
    product: Product, blocks: np.ndarray, lowest: float, degree: int | None = None
) -> Exponential:
    """Sum the Taylor series of A − λ·I, where λ = `lowest` lies below A's eigenvalues.

    The shift leaves no negative term to cancel. The series needs a degree of about λ_max − λ;
    without a `degree` it is summed until its terms vanish.
    """
    term = blocks.copy()
    log_norm = lowest + math.log(_normalise(term))
    total = term.copy()
    order = 0
    size = 1.0
    while order < degree if degree else order < 2 or size > _INVARIANT:
        order += 1
        term = (product(term) - np.float32(lowest) * term) / np.float32(order)
        total += term
        growth = _normalise(total)
        term /= np.float32(growth)
        log_norm += math.log(growth)
        size = _norm(term)
    return Exponential(total, log_norm, order)


def _lanczos_steps(
    product: Product, start: np.ndarray
) -> Iterator[tuple[np.ndarray, float, float]]:
    """Yield each basis vector q, with qᵀAq and the length of what A·q adds to the basis."""
    previous = start
    current = start
    length = 0.0
    while True:
        residual = product(current)
        value = _add_and_dot(residual, -length, previous, current)
        length = math.sqrt(_add_and_dot(residual, -value, current, residual))
        yield current, value, length
        residual *= np.float32(1 / length)
        previous = current
        current = residual


def _first_column(diagonal: list[float], beside: list[float]) -> tuple[np.ndarray, float]:
    """Return the direction and log norm of exp(T)·e₁, for a tridiagonal T."""
    from scipy.linalg.lapack import dstev

    # Unlike LAPACK's other eigensolvers, this one never adds up through BLAS.
    values, vectors, _ = dstev(diagonal, beside or [0.0])
    column = dot(vectors, elementwise(math.exp, values - values[-1]) * vectors[0])
    length = math.hypot(*column)
    return column / length, values[-1] + math.log(length)


def lanczos_exponential(
    product: Product, blocks: np.ndarray, degree: int | None = None
) -> Exponential:
    """Apply the polynomial that Lanczos fits to the spectrum as the `blocks` see it.

    Needs no bound on the spectrum, and a degree of about the square root of its width. It takes
    `degree` + 1 products, or stops when only rounding error is left to gain. Without a `degree` it
    goes on until the result settles.
    """
    start = blocks.copy()
    log_start = math.log(_normalise(start))
    tolerance = LANCZOS_TOLERANCE if degree is None else _INVARIANT
    basis: list[np.ndarray] = []
    diagonal: list[float] = []
    beside: list[float] = []
    for member, value, length in _lanczos_steps(product, start):
        diagonal.append(value)
        if len(diagonal) * member.nbytes <= BASIS_BYTES:
            basis.append(member)
        exhausted = length <= _INVARIANT * max(map(abs, diagonal + beside))
        if exhausted or len(beside) == (degree or MAX_LANCZOS_DEGREE):
            break
        due = len(beside) % 2 == 1
        if due and math.hypot(*_first_column(diagonal, beside)[0][-2:]) <= tolerance:
            break
        beside.append(length)
    shares, log_norm = _first_column(diagonal, beside)
    again = (member for member, _, _ in _lanczos_steps(product, start))
    total = np.zeros_like(start)
    for share, member in zip(shares, basis if len(basis) == shares.size else again, strict=False):
        _add_and_dot(total, share, member, member)
    return Exponential(total, log_start + log_norm + math.log(_normalise(total)), len(beside))
