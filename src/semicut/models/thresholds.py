"""Two equal blocks at a given multiple of a known threshold of recovery."""

import math

import numpy as np

from semicut.checks import check_choice, check_number, check_whole
from semicut.graph import Graph
from semicut.models.planted import planted_instance


def threshold_degrees(n: int, recovery: str, signal: float, density: float) -> tuple[float, float]:
    """Return the degrees inside and across.

    For "detection" the probabilities are a/n and b/n, with mean degree `density` and
    (a − b)² = signal·2(a + b). For "exact" they are a·ln n/n and b·ln n/n, with b = `density` and
    √a − √b = signal·√2.

    Examples
    --------
    >>> threshold_degrees(1000, "detection", 1, 4)
    (3.0, 1.0)
    """
    check_whole("n", n, 2)
    check_choice("recovery", recovery, ("detection", "exact"))
    check_number("density", density, 0)
    check_number("signal", signal, 0, density if recovery == "detection" else math.inf)
    if recovery == "detection":
        gap = math.sqrt(signal * density)
        return (density + gap) / 2, (density - gap) / 2
    a = (math.sqrt(density) + signal * math.sqrt(2)) ** 2
    return a * math.log(n) / 2, density * math.log(n) / 2


def threshold_instance(
    n: int, recovery: str, signal: float, density: float, interior: str, seed: int
) -> tuple[Graph, np.ndarray]:
    inside, across = threshold_degrees(n, recovery, signal, density)
    made = planted_instance(
        n, degree_inside=inside, degree_across=across, interior=interior, seed=seed
    )
    return made.graph, made.labels
