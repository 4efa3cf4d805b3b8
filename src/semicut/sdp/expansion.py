"""How far one embedding is from breaking the geometric expansion of a cut."""

import numpy as np

from semicut.graph import Graph
from semicut.monitor import Monitor
from semicut.sdp.budget import Budget
from semicut.sdp.carving import probe_count
from semicut.sdp.geometry import ball_weights, pair_lengths, weighted_sample

#: Of more short cut edges than this, a sample is examined.
MAX_EDGES = 1024


def geometric_expansion(
    graph: Graph, vectors: np.ndarray, sides: np.ndarray, delta: float, rng: np.random.Generator
) -> float:
    """Return the weight of the short cut edges between light vertices, over δ² times the cut.

    An edge is short up to squared length δ, and a vertex is light if its δ-ball holds less
    than δ² of all vertex weight. The paper's definition asks for at most 10 in *every* feasible
    embedding, so one value can refute expansion but not prove it. Large graphs are sampled.
    """
    tails, heads, weights = graph.edges()
    crossing = sides[tails] != sides[heads]
    tails, heads, weights = tails[crossing], heads[crossing], weights[crossing]
    short = np.flatnonzero(pair_lengths(vectors, tails, heads) <= delta)
    if short.size == 0:
        return 0.0
    chosen, amounts = weighted_sample(weights[short], MAX_EDGES, rng)
    ends = np.concatenate([tails[short[chosen]], heads[short[chosen]]])
    measure = graph.vertex_weights if graph.total_vertex_weight else np.ones(graph.n)
    probes, shares = weighted_sample(measure / measure.sum(), probe_count(delta), rng)
    balls = ball_weights(vectors[ends], vectors[probes], shares, delta, Budget(Monitor()))
    light = (balls < delta**2).reshape(2, -1).all(axis=0)
    return float(amounts @ light / weights.sum() / delta**2)
