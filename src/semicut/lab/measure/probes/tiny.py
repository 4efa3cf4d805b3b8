"""Bounds and sparsest cuts against enumeration, on graphs of up to 12 vertices."""

import numpy as np

from semicut.api.partition import partition
from semicut.api.sparsest import sparsest_cut
from semicut.graph import Graph, from_matrix, part_limit


def _every_cut(graph: Graph, parts: int = 2) -> tuple[np.ndarray, np.ndarray]:
    """Return the weight of each cut into non-empty parts, and the size of its largest."""
    labels = np.arange(parts ** (graph.n - 1))[:, None] // parts ** np.arange(graph.n) % parts
    sizes = np.array([(labels == part).sum(axis=1) for part in range(parts)])
    labels, largest = labels[sizes.all(axis=0)], sizes.max(axis=0)[sizes.all(axis=0)]
    tails, heads, weights = graph.edges()
    return (labels[:, tails] != labels[:, heads]) @ weights, largest


def bounds(graphs: int, seed: int, parts: int = 2) -> dict[str, float]:
    """Return bound / optimum. The weights are real, so that rounding up does not flatter it."""
    rng = np.random.default_rng(seed)
    ratios: list[float] = []
    while len(ratios) < graphs:
        n = int(rng.integers(4, 13))
        upper = np.triu(
            rng.uniform(0.1, 5, (n, n)) * (rng.random((n, n)) < rng.uniform(0.2, 0.9)), 1
        )
        graph = from_matrix(upper + upper.T)
        values, larger = _every_cut(graph, parts)
        if (optimum := values[larger <= part_limit(graph, parts)].min()) > 0:
            bound = partition(graph, parts, threads=1, certify=True).lower_bound
            ratios.append((bound or 0) / optimum)
    return {"least": min(ratios), "median": float(np.median(ratios)), "greatest": max(ratios)}


def sparsest(graphs: int, seed: int) -> dict[str, float]:
    rng, hits = np.random.default_rng(seed), 0
    for _ in range(graphs):
        n = int(rng.integers(2, 13))
        upper = np.triu(rng.random((n, n)) * (rng.random((n, n)) < rng.uniform(0.3, 1)), k=1)
        graph = from_matrix(upper + upper.T)
        values, larger = _every_cut(graph)
        optimum = (values / (larger * (n - larger))).min()
        hits += sparsest_cut(graph, threads=1).sparsity <= optimum * (1 + 1e-9)
    return {"exact_share": hits / graphs}
