"""The paper's loop as a stage of the pipeline: begun at the low-rank point, on a budget."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from semicut.cuts.coarsen import NO_BLOCKS, Merging, coarsen, restrict
from semicut.cuts.level import Level, loosened
from semicut.cuts.paper import WarmStart, paper_cut
from semicut.cuts.presets import Plan
from semicut.flow.paths import Paths
from semicut.graph import Csr, Graph, Limits
from semicut.monitor import Monitor
from semicut.sdp.lowrank import Relaxation

# The loop needs about this many visits of each arc to do anything; larger graphs are contracted.
_VISITS_PER_ARC = 400
_SMALLEST = 200
_CLUSTER_GROWTH = 12
_SETTLING_PASSES = 10


def _as_graph(csr: Csr) -> Graph:
    arrays = csr.weights, csr.indices.view(np.int32), csr.indptr.view(np.int32)
    matrix = sparse.csr_array(arrays, shape=(csr.n, csr.n)).sorted_indices()
    return Graph(matrix.indptr, matrix.indices, matrix.data, csr.vertex_weights)


def _contracted(
    level: Level, blocks: np.ndarray, arcs: int, rng: np.random.Generator, monitor: Monitor
) -> tuple[Level, np.ndarray | None]:
    """Contract within `blocks` to about `arcs` arcs; the mapping is None if there was no need."""
    mapping = None
    while level.csr.arcs > arcs and level.csr.n > _SMALLEST and not monitor.expired():
        growth = max(_CLUSTER_GROWTH, 2 * level.csr.arcs / level.csr.n)
        heaviest = level.total * min(growth / level.csr.n, 2 / _SMALLEST)
        coarse, step = coarsen(level, blocks, Merging(heaviest, rounds=1), rng, monitor)
        if not 2 < coarse.csr.n < 0.9 * level.csr.n:
            break
        level, blocks = coarse, restrict(blocks, step, coarse)
        mapping = step if mapping is None else step.take(mapping)
    return level, mapping


def run_warm_loop(
    graph: Graph,
    level: Level,
    limits: Limits,
    plan: Plan,
    best: np.ndarray | None,
    relaxation: Relaxation | None,
    offer: Callable[[np.ndarray], None],
    rng: np.random.Generator,
    monitor: Monitor,
) -> Paths | None:
    """Offer the loop's cuts, and return its routed paths if it ran on the graph itself."""
    work = plan.paper_work.for_arcs(level.csr.arcs)
    blocks = NO_BLOCKS if best is None else best
    coarse, mapping = _contracted(level, blocks, work // _VISITS_PER_ARC, rng, monitor)
    if best is not None and monitor.expired():
        return None
    if mapping is not None:
        graph, limits = _as_graph(coarse.csr), loosened(limits, coarse, 1.0)
    start = None
    if best is not None and relaxation is not None:
        if mapping is None:
            start = WarmStart(relaxation.vectors(), best)
        else:
            members = restrict(np.arange(mapping.size), mapping, coarse)
            settled = Relaxation(coarse.csr, limits, rng, start=relaxation.vectors(members))
            settled.improve(_SETTLING_PASSES, monitor)
            start = WarmStart(settled.vectors(), best[members])

    def lift(sides: np.ndarray) -> None:
        offer(sides.astype(np.uint8) if mapping is None else sides.astype(np.uint8).take(mapping))

    result = paper_cut(
        graph,
        limits,
        plan.paper,
        rng,
        monitor,
        start=start,
        work_limit=work,
        keep_paths=mapping is None,
    )
    lift(result.sides)
    return result.paths if mapping is None else None
