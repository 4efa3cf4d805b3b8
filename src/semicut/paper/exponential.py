"""exp(A)·B for a symmetric A, up to a positive factor, which keeps it from overflowing."""

import math
from collections.abc import Callable

import numpy as np

#: Returns A times a block of columns, in a new array.
Product = Callable[[np.ndarray], np.ndarray]

#: A fitted Lanczos degree aims at an error of exp(-this) times the block's norm.
LANCZOS_ACCURACY = 5.0
#: Fitted degrees stop here; Lanczos keeps that many blocks.
MAX_LANCZOS_DEGREE = 18
MAX_TAYLOR_DEGREE = 400


def _norm(block: np.ndarray) -> float:
    return math.sqrt(np.vdot(block, block))


def dense_exponential(matrix: np.ndarray) -> np.ndarray:
    """Return exp(matrix - λ_max·I), by an eigendecomposition."""
    values, vectors = np.linalg.eigh(matrix)
    return (vectors * np.exp(values - values[-1])) @ vectors.T


def taylor_exponential(
    product: Product, block: np.ndarray, spectrum: tuple[float, float], degree: int | None = None
) -> np.ndarray:
    """Sum the Taylor series of A - λ·I, for `spectrum` = (λ, Λ) around A's eigenvalues.

    The shift leaves no negative term to cancel. The series needs a degree above Λ - λ.
    """
    lowest, width = spectrum[0], spectrum[1] - spectrum[0]
    if degree is None:
        degree = min(MAX_TAYLOR_DEGREE, math.ceil(width + 4 * math.sqrt(width)) + 4)
    term = block / _norm(block)
    total = term.copy()
    for order in range(1, degree + 1):
        term = (product(term) - lowest * term) / order
        total += term
        scale = _norm(total)
        total /= scale
        term /= scale
    return total


def lanczos_exponential(
    product: Product, block: np.ndarray, degree: int | None = None
) -> np.ndarray:
    """Apply the polynomial that Lanczos fits to the spectrum as the whole `block` sees it.

    Needs no bound on the spectrum, and a degree of about the square root of its width.
    """
    most = MAX_LANCZOS_DEGREE if degree is None else degree
    basis = [block / _norm(block)]
    diagonal: list[float] = []
    beside: list[float] = []
    scratch = np.empty_like(block)
    while True:
        residual = product(basis[-1])
        if beside:
            residual -= np.multiply(basis[-2], beside[-1], out=scratch)
        diagonal.append(float(np.vdot(residual, basis[-1])))
        if len(basis) > most:
            break
        residual -= np.multiply(basis[-1], diagonal[-1], out=scratch)
        length = _norm(residual)
        width = max(diagonal) - min(diagonal) + 3 * max([length, *beside])
        invariant = length <= 100 * np.finfo(block.dtype).eps * (width + abs(diagonal[-1]))
        if invariant or (degree is None and len(beside) ** 2 > 4 + LANCZOS_ACCURACY * width):
            break
        beside.append(length)
        residual /= length
        basis.append(residual)
    # Only the lower triangle is read.
    shares = dense_exponential(np.diag(diagonal) + np.diag(beside, -1))[:, 0]
    total = np.zeros_like(block)
    for share, member in zip(shares / np.linalg.norm(shares), basis, strict=True):
        member *= float(share)
        total += member
    return total
