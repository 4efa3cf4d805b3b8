"""Whether a tree's time depends on the graph's shape."""

from functools import partial

from semicut.api.hierarchy import hierarchy
from semicut.graph import Graph
from semicut.lab.measure.stopwatch import Stopwatch
from semicut.models.shapes import shaped_graph


def beside_grid(graph: Graph, stopwatch: Stopwatch) -> dict[str, float]:
    """Time the default tree of `graph`, and of a grid with the same n + m."""
    graphs = {"seconds": graph, "grid_seconds": shaped_graph((graph.n + graph.m) // 3, "grid")}
    return {
        name: stopwatch.once(partial(hierarchy, each, threads=1))[1]
        for name, each in graphs.items()
    }
