"""Pieces that a flow shows to hang by little weight, which a later phase need not look at."""

import numpy as np

from semicut.graph.connectivity import linked_groups
from semicut.paper.program import Program

#: A piece is cheap if the whole graph, cut into such pieces, would cost this share of the best cut.
CHEAP = 0.1
#: A new phase is worth its restart if the pieces hold this share of the weight.
LEAST_SHARE = 0.02
_FULL = 1 - 1e-9


def _cheap_pieces(program: Program, pieces: np.ndarray, best: float) -> np.ndarray:
    """Return `pieces` with −1 for those that are costly, or too heavy for a side."""
    tails, heads, weights = program.edges
    n = program.n
    leaving = pieces[tails] != pieces[heads]
    ends = np.concatenate([tails[leaving], heads[leaving]])
    costs = np.bincount(pieces[ends] + 1, np.tile(weights[leaving], 2), n + 1)
    totals = np.bincount(pieces + 1, program.weights, n + 1)
    cheap = (costs <= CHEAP * best * totals / n) & (totals <= n - min(program.least))
    return np.where(cheap[pieces + 1], pieces, -1)


def hanging_pieces(program: Program, best: float) -> np.ndarray | None:
    """Return the cheap pieces that the last flow cuts off, with −1 for the rest, or None.

    The heaviest set that edges with room left hold together is the core. The pieces are the
    components of the graph without it. Takes O(m) time.
    """
    graph = program.graph
    tails, heads, weights = program.edges
    upward = np.repeat(np.arange(graph.n, dtype=np.int32), np.diff(graph.indptr)) < graph.indices
    roomy = np.abs(program.network.flow[upward]) < _FULL * weights
    groups = linked_groups(graph.n, tails[roomy], heads[roomy])
    outside = groups != np.bincount(groups, program.masses).argmax()
    program.budget.charge(4 * graph.m)
    if program.weights[outside].sum() < LEAST_SHARE * graph.n:
        return None
    within = outside[tails] & outside[heads]
    pieces = np.where(outside, linked_groups(graph.n, tails[within], heads[within]), -1)
    pieces = _cheap_pieces(program, pieces, best)
    return pieces if program.weights[pieces >= 0].sum() >= LEAST_SHARE * graph.n else None
