"""How work, time and memory grow with the number of edges."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from semicut.api.cut import Cut, balanced_cut
from semicut.bench.contest import peer, warm_up
from semicut.bench.harness import Options, Row, timed, with_peak_bytes
from semicut.models.planted import planted_instance

_EDGES_PER_VERTEX = 12
_BYTES_PER_EDGE = 60


def _exponents(sizes: np.ndarray, seeds: int) -> Iterator[Row]:
    edges: list[int] = []
    series: defaultdict[str, list[float]] = defaultdict(list)
    for size, seed in ((size, seed) for size in sizes for seed in range(seeds)):
        graph = planted_instance(int(size / _EDGES_PER_VERTEX), seed=seed).graph
        matrix, vector = graph.adjacency().copy(), np.ones(graph.n)
        edges.append(graph.m)
        for preset in ("fast", "default"):
            cut, seconds = timed(partial(balanced_cut, matrix, preset=preset, seed=seed, threads=1))
            series[f"{preset}: counted work"].append(cut.trace.counts["arcs_visited"])
            series[f"{preset}: time"].append(seconds)
        series["METIS: time"].append(peer("METIS", graph, [seed], 0.03).seconds)
        product = min(timed(partial(matrix.dot, vector))[1] for _ in range(3))
        series["matrix-vector product: time"].append(product)
    for name, values in series.items():
        exponent = float(np.polyfit(np.log(edges), np.log(values), 1)[0])
        yield Row(f"{name}, exponent in m", exponent, 1.05 if "work" in name else None)


def _peak(matrix: Any, preset: str) -> tuple[Cut, float, float]:
    """Return a cut, its seconds, and the most bytes an edge that were allocated at once."""
    solve = partial(balanced_cut, matrix, preset=preset, threads=1)
    (cut, seconds), peak = with_peak_bytes(partial(timed, solve))
    return cut, seconds, peak / (matrix.nnz / 2)


def run(options: Options) -> Iterator[Row]:
    warm_up()
    shrink = 100 if options.quick else 1
    yield from _exponents(np.geomspace(1e5, 1e7, 2 if options.quick else 5) / shrink, options.seeds)
    families: dict[str, dict[str, Any]] = {
        "random 20/4": {},
        "cliques 12/4": {"interior": "cliques", "degree_inside": 12},
        "a mesh of degree 6": {"interior": "geometric", "degree_inside": 6, "degree_across": 0.01},
    }
    for name, model in families.items():
        matrix = planted_instance(10**6 // shrink, **model).graph.adjacency().copy()
        peaks = {preset: _peak(matrix, preset)[2] for preset in ("fast", "default")}
        yield Row(f"{name}: peak bytes an edge", max(peaks.values()), _BYTES_PER_EDGE, detail=peaks)
    instance = planted_instance(10**8 // shrink**2 // _EDGES_PER_VERTEX + 10_000 // shrink)
    cut, seconds, peak = _peak(instance.graph.adjacency(), "default")
    detail = {"seconds": seconds, "cut / planted": cut.value / instance.planted_cut}
    yield Row(
        f"{instance.graph.m:,} edges: peak bytes an edge", peak, _BYTES_PER_EDGE, detail=detail
    )
