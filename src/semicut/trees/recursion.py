"""The recursion of the paper's Theorem 1.3: bisect down to a cut-off, then finish arbitrarily."""

import math
from collections import deque
from collections.abc import Callable

import numpy as np

from semicut.graph import Graph, Limits, side_limits
from semicut.runtime.monitor import Monitor
from semicut.trees.layout import Layout, ranked_layout

#: The theorem's b: each side of a split holds at least this share of the vertices.
BALANCE = 1 / 3

#: Takes a subgraph, its limits and its vertices' positions, and returns sides within the limits.
Bisector = Callable[[Graph, Limits, Monitor, np.ndarray], np.ndarray]


def theorem_cutoff(n: int) -> int:
    """Return n₀ = n^(2/3)·√ln n, the size below which the proof lets any tree do."""
    return max(2, math.floor(n ** (2 / 3) * math.sqrt(math.log(n))))


def recursive_tree(
    graph: Graph, bisect: Bisector, cutoff: int, rng: np.random.Generator, monitor: Monitor
) -> Layout:
    """Split subgraphs of more than `cutoff` vertices by `bisect`, and the rest at random."""
    n = graph.n
    order = rng.permutation(n).astype(np.int32)
    # Until a split claims it, a gap ranks by the lowest set bit of its position, below all
    # splits: that makes a shallow tree of any range.
    ranks = np.arange(n) & -np.arange(n)
    waiting: deque[tuple[int, Graph, np.ndarray]] = deque(
        [(0, graph.with_vertex_weights(None), order.copy())]
    )
    while waiting and not monitor.expired():
        start, parent, members = waiting.popleft()
        if members.size <= max(cutoff, 2) or (part := parent.subgraph(members)).m == 0:
            continue
        monitor.report("dividing")
        inner = monitor.aside(traced=part.n == n)
        vertices = order[start : start + part.n].copy()
        sides = bisect(part, side_limits(part, balance=BALANCE), inner, vertices)
        monitor.count("splits")
        first, second = np.flatnonzero(sides == 0), np.flatnonzero(sides)
        order[start : start + part.n] = vertices[np.concatenate([first, second])]
        ranks[start + first.size] = n + part.n
        waiting += [(start, part, first), (start + first.size, part, second)]
    return ranked_layout(order, ranks, np.array([0, n]))
