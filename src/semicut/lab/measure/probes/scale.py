"""Peak memory, and the yardstick of linear time."""

from functools import partial

import numpy as np

from semicut.api.partition import partition
from semicut.graph import Graph
from semicut.lab.measure.stopwatch import Stopwatch
from semicut.models.shapes import shaped_graph


def memory(graph: Graph, stopwatch: Stopwatch, preset: str, parts: int = 2) -> dict[str, float]:
    """Measure what a cut allocates beyond its SciPy input."""
    solve = partial(partition, graph.adjacency().copy(), parts, preset=preset, threads=1)
    cut, seconds, peak = stopwatch.traced(solve)
    return {"cut": cut.value, "seconds": seconds, "bytes_per_edge": peak / graph.m}


def product(graph: Graph, stopwatch: Stopwatch) -> dict[str, float]:
    """Time one sparse matrix-vector product."""
    return {"seconds": stopwatch.best(partial(graph.adjacency().copy().dot, np.ones(graph.n)))}


def beside_a_mesh(graph: Graph, stopwatch: Stopwatch, preset: str, parts: int) -> dict[str, float]:
    """Time a partition, and that of a triangle mesh with as many vertices."""
    times = [
        stopwatch.best(partial(partition, each, parts, preset=preset, threads=1))
        for each in (graph, shaped_graph(graph.n))
    ]
    return {"seconds": times[0], "mesh_seconds": times[1]}
