"""How far one embedding is from breaking the geometric expansion of a cut."""

import math

import numpy as np
from scipy import sparse

from semicut.graph import Graph
from semicut.paper.budget import Budget
from semicut.paper.carving import probe_count
from semicut.paper.geometry import ball_weights, pair_lengths, weighted_sample
from semicut.runtime.monitor import Monitor

#: Of more short cut edges than this, a sample is examined.
MAX_EDGES = 1024


def _cut_edges(graph: Graph, sides: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    tails, heads, weights = graph.edges()
    crossing = sides[tails] != sides[heads]
    return tails[crossing], heads[crossing], weights[crossing]


def geometric_expansion(
    graph: Graph, vectors: np.ndarray, sides: np.ndarray, delta: float, rng: np.random.Generator
) -> float:
    """Return the weight of the short cut edges between light vertices, over δ² times the cut.

    An edge is short up to squared length δ, and a vertex is light if its δ-ball holds less
    than δ² of all vertex weight. The paper's definition asks for at most 10 in *every* feasible
    embedding, so one value can refute expansion but not prove it. Large graphs are sampled.
    """
    tails, heads, weights = _cut_edges(graph, sides)
    short = np.flatnonzero(pair_lengths(vectors, tails, heads) <= delta)
    if short.size == 0:
        return 0.0
    chosen, amounts = weighted_sample(weights[short], MAX_EDGES, rng)
    ends = np.concatenate([tails[short[chosen]], heads[short[chosen]]])
    measure = graph.vertex_weights if graph.total_vertex_weight else np.ones(graph.n)
    probes, shares = weighted_sample(measure / measure.sum(), probe_count(delta), rng)
    balls = ball_weights(vectors[ends], vectors[probes], shares, delta, Budget(Monitor()))
    light = (balls < delta**2).reshape(2, -1).all(axis=0)
    return float(amounts[light].sum() / weights.sum() / delta**2)


def _dense_groups(links: sparse.csr_array, size: int) -> np.ndarray:
    """Fill one group after another, each time with the vertex most attached to it."""
    n = links.shape[0]
    groups, pull = np.empty(n, np.int64), np.zeros(n)
    for placed in range(n):
        if placed % size == 0:
            np.minimum(pull, 0, out=pull)
        vertex = pull.argmax()
        groups[vertex], pull[vertex] = placed // size, -np.inf
        row = slice(*links.indptr[vertex : vertex + 2])
        pull[links.indices[row]] += links.data[row]
    return groups


def attacked_expansion(graph: Graph, sides: np.ndarray, delta: float) -> tuple[float, np.ndarray]:
    """Return `geometric_expansion` of an embedding chosen to make it large, and its groups.

    Groups of just under δ²n vertices sit at the corners of a regular simplex. That meets the
    triangle inequalities, is spread out and has no heavy vertex, so every cut edge within a
    group counts. The groups are grown greedily in time n², and vertex weights are ignored.
    """
    tails, heads, weights = _cut_edges(graph, sides)
    links = sparse.csr_array((weights, (tails, heads)), shape=(graph.n, graph.n))
    # Rounded, as 0.1² · 10,000 comes out just above 100.
    size = max(math.ceil(round(delta**2 * graph.n, 6)) - 1, 1)
    groups = _dense_groups(links + links.T, size)
    short = weights[groups[tails] == groups[heads]].sum()
    return float(short and short / weights.sum() / delta**2), groups
