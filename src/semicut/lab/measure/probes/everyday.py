"""What a user of METIS takes for granted: even parts, and cheap calls on small graphs."""

import timeit
from fractions import Fraction
from functools import partial

import numpy as np

from semicut.api.partition import partition
from semicut.baselines import peers
from semicut.graph import Graph, cut_weight, part_weights
from semicut.graph.balance import part_bounds
from semicut.lab.measure.stopwatch import Stopwatch

_CALLS = 25


def even_parts(
    graph: Graph, imbalance: float, seed: int, parts: int, connected: bool = False
) -> dict[str, float]:
    """Count the parts that default settings leave outside the imbalance, above or below."""
    ours = partition(graph, parts, imbalance=imbalance, connected=connected, seed=seed, threads=1)
    floor, limit, _, _ = part_bounds(graph, Fraction(1, parts), imbalance)
    allowed = peers.imbalance_for("metis", graph, parts, limit)
    theirs = peers.metis(graph, parts, allowed, seed, recursive=False, connected=connected)
    weights = np.array(part_weights(graph, ours.labels, parts))
    return {
        "cut": cut_weight(graph, ours.labels),
        "metis_cut": cut_weight(graph, theirs.labels),
        "outside": np.count_nonzero((weights < floor) | (weights > limit)),
        "lightest": weights.min() / weights.mean(),
    }


def small_call(graph: Graph, stopwatch: Stopwatch, preset: str, parts: int) -> dict[str, float]:
    """Time our call and pymetis's, with its defaults, both from one SciPy matrix."""
    matrix, pymetis = graph.adjacency().copy(), peers.load_peer("metis")
    ours = partial(partition, matrix, parts, preset=preset, threads=1)

    def theirs() -> object:
        return pymetis.part_graph(parts, pymetis.CSRAdjacency(matrix.indptr, matrix.indices))

    stopwatch.once(ours)
    return {
        name: float(np.median(timeit.repeat(call, number=1, repeat=_CALLS)))
        for name, call in (("seconds", ours), ("metis_seconds", theirs))
    }
