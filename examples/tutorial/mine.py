"""A model and a method for semicut's laboratory."""

import igraph
import numpy as np
from scipy.sparse.csgraph import breadth_first_order

from semicut import Graph


def ladder(n: int, width: int) -> tuple[igraph.Graph, np.ndarray]:
    """Return a long, narrow grid, and the cut across its middle."""
    graph = igraph.Graph.Lattice([width, n // width], circular=False)
    return graph, np.arange(graph.vcount()) >= width * (n // width // 2)


def grow_ball(graph: Graph, seed: int, tries: int) -> tuple[np.ndarray, dict[str, float]]:
    """Return the best of several breadth-first halves, and a metric of its own."""
    adjacency = graph.adjacency()
    starts = np.random.default_rng(seed).integers(graph.n, size=tries)
    halves = np.zeros((tries, graph.n))
    for half, start in zip(halves, starts, strict=True):
        half[breadth_first_order(adjacency, start, return_predecessors=False)[: graph.n // 2]] = 1
    cuts = [half @ (adjacency @ (1 - half)) for half in halves]
    return halves[np.argmin(cuts)], {"worst_try": max(cuts)}
