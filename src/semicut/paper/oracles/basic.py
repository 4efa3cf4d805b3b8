"""Arora and Kale's first two tests: are the vectors flat, and are they spread out?

Each also returns the vectors as its feedback's step leaves them, exp(step·M/2)·V, which is
cheap for these two matrices. The next oracle can so run without a new exponential.
"""

import math

import numpy as np

from semicut.paper.geometry import squared_norms
from semicut.paper.program import Feedback, Program

#: One feedback answers at most this much of ln|v|², or of the log of a lack of spread.
MAX_LOG = 8.0
#: ⟨K, X⟩ may fall short of B by this share.
SPREAD_TOLERANCE = 0.02
_TINY = 1e-30


def unit_rows(vectors: np.ndarray) -> np.ndarray:
    """Return the vectors at unit length; one without a direction gets the first axis."""
    norms = squared_norms(vectors)
    units = vectors / np.sqrt(np.maximum(norms, _TINY))[:, None]
    units[norms < _TINY, 0] = 1.0
    return units


def flatness_feedback(program: Program, vectors: np.ndarray, alpha: float) -> Feedback | None:
    """Return a diagonal matrix that lowers each vector by the log of its squared length."""
    measure, n = program.measure, program.n
    norms = squared_norms(vectors).astype(np.float64)
    logs = np.clip(np.log(norms + _TINY), -MAX_LOG, MAX_LOG)
    logs -= measure @ logs / n
    unevenness = float((measure * logs) @ norms)
    if unevenness <= program.settings.flatness_tolerance * n:
        return None
    slope = 2 * alpha / unevenness
    levels = alpha / n - slope * logs
    step = program.settings.flatness_step / slope
    return Feedback("flatness", alpha, float(np.abs(levels).max()), measure * levels, step=step)


def spread_of(program: Program, vectors: np.ndarray) -> float:
    """Return ⟨K, X⟩ for unit vectors."""
    total = program.weights @ vectors
    return float(program.n**2 - total @ total)


def balance_feedback(
    program: Program, vectors: np.ndarray, alpha: float
) -> tuple[Feedback | None, np.ndarray]:
    """If the mean vector is too long, return feedback against it, and the vectors after that.

    On unit vectors ⟨K, X⟩ = n²·(1 - |mean|²). So K's diagonal can go, and with it any push on
    vertices of small measure.
    """
    weights, n, least = program.weights, program.n, program.least_spread
    mean = (weights / n).astype(np.float32) @ vectors
    if (spread := spread_of(program, vectors)) >= (1 - SPREAD_TOLERANCE) * least:
        return None, vectors
    z, centred = 2 * alpha / (least - spread), vectors - mean
    level, variance = (alpha - z * least) / n + z * n, float(weights @ squared_norms(centred)) / n
    # The step multiplies the spread by exp(gain) and leaves the mean alone.
    wanted = min(least / n**2, 1 - SPREAD_TOLERANCE / 2)
    odds = wanted / (1 - wanted) * float(mean @ mean) / (variance + _TINY)
    gain = min(math.log(max(odds, 1 + SPREAD_TOLERANCE)), 2 * MAX_LOG)
    width = abs(level) + z * float(weights @ (weights / program.measure))
    diagonal = level * program.measure - z * n * weights
    feedback = Feedback("balance", alpha, width, diagonal, spread=z, step=gain / (z * n))
    centred += math.exp(-gain / 2) * mean
    trace = float(program.measure @ squared_norms(centred))
    return feedback, centred * math.sqrt(n / trace) if trace > _TINY else vectors
