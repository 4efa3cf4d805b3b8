"""`lemma:basic-oracle`, after Arora and Kale: are the vectors flat, and are they spread out?

Both tests take O(n·d) time.
"""

import math

import numpy as np

from semicut.paper.geometry import squared_norms
from semicut.paper.program import Feedback, Program
from semicut.runtime.arithmetic import dot
from semicut.runtime.jit import kernel

#: One feedback answers at most this much of ln|v|², or of the log of a lack of spread.
MAX_LOG = 8.0
#: The mean vector may always hold this share of the trace, even where the sides must be equal.
LEAST_MEAN_SHARE = 0.01
_TINY = 1e-30


@kernel
def _fill_logs(norms: np.ndarray, logs: np.ndarray) -> None:
    # NumPy's logarithm rounds differently on different processors.
    for vertex in range(norms.size):
        logs[vertex] = min(max(math.log(norms[vertex] + _TINY), -MAX_LOG), MAX_LOG)


def flatness_feedback(program: Program, vectors: np.ndarray, alpha: float) -> Feedback | None:
    """Return M = Diag(μ_i·(α/n − s·ln|v_i|²)) if the lengths are uneven.

    The logarithms are centred, so that xᵀMx = α on every cut, and s makes ⟨M, X⟩ = −α.
    """
    measure = program.measure
    n = program.n
    norms = squared_norms(vectors).astype(np.float64)
    logs = np.empty(n)
    _fill_logs(norms, logs)
    logs -= dot(measure, logs) / n
    unevenness = float(dot(measure * logs, norms))
    if unevenness <= program.settings.flatness_tolerance * n:
        return None
    slope = 2 * alpha / unevenness
    levels = alpha / n - slope * logs
    width = float(np.abs(levels).max())
    mending = program.settings.flatness_step / slope
    return Feedback("flatness", alpha, width, measure * levels, mending=mending)


def spread_of(program: Program, vectors: np.ndarray) -> float:
    """Return ⟨K, X⟩ as flat vectors have it: n²·(1 − |mean vector|²)."""
    total = dot(program.weights, vectors)
    return float(program.n**2 - dot(total, total))


def balance_feedback(
    program: Program, vectors: np.ndarray, alpha: float, log_next_share: float = -math.inf
) -> Feedback | None:
    """Return M = z·K + Diag(y) if ⟨K, X⟩ < B, or is about to be.

    Flow feedback pulls the vectors together. `log_next_share` is the log of the share that the
    mean vector would then hold; feedback against that alone is valid, but does not yet separate.
    On flat vectors K's diagonal is a constant, so y takes it out, and M only lowers the mean.
    """
    n = program.n
    weights = program.weights
    least = program.least_spread
    spread = spread_of(program, vectors)
    allowed = max(1 - least / n**2, LEAST_MEAN_SHARE)
    share = 1 - spread / n**2
    gain = log_next_share - math.log(allowed)
    if share > allowed:
        odds = share / max(1 - share, _TINY) * max(1 - allowed, _TINY) / allowed
        gain = max(gain, 0.0) + min(max(math.log(odds), 0.0), MAX_LOG)
    if gain <= 0:
        return None
    z = 2 * alpha / (least - spread if share > allowed else n**2)
    level = (alpha - z * least) / n + z * n
    width = abs(level) + z * float(dot(weights, weights / program.measure))
    diagonal = level * program.measure - z * n * weights
    return Feedback("balance", alpha, width, diagonal, z, mending=gain / (z * n))
