"""Graded terminals: every vertex pulls, as hard as the projection is sure of its side."""

import numpy as np

from semicut.paper.geometry import rising_order
from semicut.paper.program import Program
from semicut.runtime.arithmetic import dot

#: A terminal's capacity grows with its distance from the split, up to this many medians.
DEEPEST = 2.5
#: Even a vertex at the split keeps this share of the median's capacity.
_SHALLOWEST = 1e-3


def _source_count(program: Program, ranked: np.ndarray, masses: np.ndarray) -> int:
    """Split rising scores, within the limits, where the two means explain most of the variance."""
    n = program.n
    first, second = program.least
    sizes = np.cumsum(masses)[:-1]
    moments = np.cumsum(masses * (ranked - dot(masses, ranked) / n))[:-1]
    explained = moments**2 / (sizes * (n - sizes))
    explained[(sizes < first) | (sizes > n - second)] = 0.0
    if explained.max() > 0:
        return int(explained.argmax()) + 1
    return int(np.abs(sizes - (first + n - second) / 2).argmin()) + 1


def graded_terminals(program: Program, scores: np.ndarray, sought: float) -> np.ndarray:
    """Make the low `scores` sources and the others sinks; each side offers capacity·sought.

    The flow may then overrule the vertices near the split, and it finds evener cuts.
    """
    order = rising_order(scores)
    ranked = scores[order].astype(float)
    masses = program.masses[order]
    count = _source_count(program, ranked, masses)
    depths = np.abs(ranked - (ranked[count - 1] + ranked[count]) / 2)
    pulls = masses * np.clip(depths / (np.median(depths) or 1.0), _SHALLOWEST, DEEPEST)
    pulls[:count] /= pulls[:count].sum()
    pulls[count:] /= -pulls[count:].sum()
    terminals = np.empty(program.n)
    terminals[order] = pulls * (program.settings.capacity * sought)
    return terminals
