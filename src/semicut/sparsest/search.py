"""The sparsest cut of one graph: exact when it is tiny or disconnected, else a heuristic search."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from semicut.errors import InfeasibleError
from semicut.graph import Graph, components
from semicut.runtime.arithmetic import dot
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool
from semicut.sparsest.batch import Batch, BestSplits
from semicut.sparsest.engine import engine_split
from semicut.sparsest.multilevel import multilevel_split
from semicut.sparsest.pockets import best_branch, best_clusters, best_vertex, weakest_links
from semicut.sparsest.ratio_fm import climb, descend
from semicut.sparsest.sweep import smooth_split

EXACT_SIZE = 16
_SMOOTHING_PASSES = 20
#: Small enough to allow any split, yet above the rounding error of a running share.
_ANY_SHARE = np.full(1, 1e-12)
#: The least shares that multilevel runs give the lighter side, in turn.
_SHARES = (0.02, 0.3, 0.1, 0.002)
#: By preset: the most rounds of contraction, and the arcs that they may pass over in all.
_ROUNDS = {"fast": (4, 500_000), "default": (24, 5_000_000), "strong": (200, 50_000_000)}
#: By preset: the balances at which the balanced-cut engine runs, and its own preset.
_ENGINE = {
    "fast": ((), "fast"),
    "default": ((0.45, 0.3, 0.1), "fast"),
    "strong": ((0.48, 0.4, 0.3, 0.2, 0.1, 0.03), "default"),
}


def _enumerated(graph: Graph) -> np.ndarray:
    cuts = (np.arange(1, 2 ** (graph.n - 1))[:, None] >> np.arange(graph.n)) & 1
    values = (dot(cuts, graph.adjacency().toarray()) * (1 - cuts)).sum(axis=1)
    shares = graph.vertex_weights / graph.total_vertex_weight
    products = dot(cuts, shares) * dot(1 - cuts, shares)
    proper = np.flatnonzero(products)
    return cuts[proper[np.argmin(values[proper] / products[proper])]].astype(np.uint8)


def _candidates(
    graph: Graph, preset: str, rng: np.random.Generator, monitor: Monitor, pool: ThreadPool
) -> Iterator[tuple[str, np.ndarray]]:
    """Yield splits of a connected graph with the stage that found each, cheapest first."""
    csr, batch = graph.csr, Batch.whole(graph.csr)
    yield "vertex", best_vertex(csr)
    yield "branch", best_branch(csr)
    for sides in weakest_links(graph) if graph.weighted else ():
        yield "weak link", sides
    scores = rng.standard_normal(graph.n, np.float32)
    yield "sweep", smooth_split(batch, np.full(1, 0.1), scores, _SMOOTHING_PASSES)

    balances, engine_preset = _ENGINE[preset]
    for balance in balances:
        # Heavy vertices can rule a balance out.
        with suppress(InfeasibleError):
            yield "balanced", engine_split(graph, balance, engine_preset, rng, monitor, pool)

    most, arcs = _ROUNDS[preset]
    for turn in range(min(most, max(arcs // csr.arcs, 1))):
        for sides in best_clusters(csr, rng):
            yield "cluster", sides
        share = np.full(1, _SHARES[turn % len(_SHARES)])
        yield "multilevel", multilevel_split(batch, share, rng)


def _search_connected(
    graph: Graph, preset: str, rng: np.random.Generator, monitor: Monitor, pool: ThreadPool
) -> tuple[np.ndarray, str]:
    if graph.n <= EXACT_SIZE:
        return _enumerated(graph), "exact"
    batch = Batch.whole(graph.csr)
    best, winner = BestSplits(batch, np.zeros(1)), ""
    for stage, sides in _candidates(graph, preset, rng, monitor, pool):
        before = best.ratios[0]
        best.offer(sides)
        best.offer(climb(batch, _ANY_SHARE, descend(batch, _ANY_SHARE, sides.copy())))
        winner = stage if best.ratios[0] < before else winner
        sparsity = float(best.ratios[0]) / graph.total_vertex_weight / graph.total_vertex_weight
        monitor.record("best_sparsity", sparsity)
        monitor.report(stage, sparsity)
        if winner and monitor.expired():
            break
    return best.sides, winner


def find_sparsest(
    graph: Graph, preset: str, rng: np.random.Generator, monitor: Monitor, pool: ThreadPool
) -> tuple[np.ndarray, str]:
    """Return the sides of a sparse cut, and the stage that found it.

    One component must hold all the vertex weight, on two vertices or more.
    """
    count, owners = components(graph)
    members = np.flatnonzero(owners == owners[np.argmax(graph.vertex_weights)])
    core = graph if count == 1 else graph.subgraph(members)
    sides = np.zeros(graph.n, np.uint8)
    sides[members], stage = _search_connected(core, preset, rng, monitor, pool)
    return sides, stage
