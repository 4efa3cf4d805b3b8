"""Where the paper's theorems apply, taking their hidden constants as 1."""

import math

#: A point in Theorem 1.2's range is sharp if a random bisection cuts this many planted cuts.
SHARP = 5


def eta_threshold(n: float) -> float:
    """Return the least η of Theorem 1.2."""
    return (math.log(n) * math.log(math.log(n))) ** 2 / n


def p_min_threshold(n: float) -> float:
    """Return the least p_min of Theorem 1.3."""
    return float(math.log(n) / n ** (2 / 3))
