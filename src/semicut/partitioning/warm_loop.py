"""The paper's loop as a stage of the pipeline: with the best cut so far to beat, on a budget."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from semicut.coarsening.clustering import NO_BLOCKS
from semicut.coarsening.levels import Merging, coarsen, restricted
from semicut.flow.paths import Paths
from semicut.graph import Csr, Graph, Limits, crossing_weight
from semicut.graph.core import MAX_WEIGHT
from semicut.paper.additions.loop import loop_with
from semicut.paper.additions.settings import Additions
from semicut.paper.outer_loop import paper_cut
from semicut.paper.settings import PaperSettings
from semicut.partitioning.evolution import Evolution
from semicut.partitioning.presets import Budget
from semicut.runtime.monitor import Monitor
from semicut.state.level import Level

# The loop needs about this many visits of each arc to do anything; larger graphs are contracted.
_VISITS_PER_ARC = 400
_SMALLEST = 200
_CLUSTER_GROWTH = 12
_SHORTLISTED = 3


class _Shortlist:
    """The loop's few most promising cuts; refining every one would cost more than the loop."""

    def __init__(self, csr: Csr, size: int, known: np.ndarray | None) -> None:
        self._csr, self._size = csr, size
        self._seen = set() if known is None else {self._sparsity(known)}
        self.best: list[tuple[float, np.ndarray]] = []

    def _sparsity(self, sides: np.ndarray) -> float:
        lighter = np.bincount(sides, self._csr.vertex_weights, 2).min()
        return crossing_weight(self._csr, sides) / lighter if lighter else np.inf

    def consider(self, sides: np.ndarray, _stage: str) -> None:
        sides = sides.astype(np.uint8)
        if (sparsity := self._sparsity(sides)) not in self._seen:
            self._seen.add(sparsity)
            self.best = sorted([*self.best, (sparsity, sides)])[: self._size]


def _as_graph(level: Level, limits: Limits) -> tuple[Graph, Limits]:
    """Return a level as a graph, scaled into the range of weights, with room for one cluster."""
    csr, heaviest = level.csr, level.csr.vertex_weights.max()
    scale = 2.0**-32 if heaviest > MAX_WEIGHT else 1.0
    extra = max(heaviest - (sum(limits) - level.total) / 2, 0.0)
    arrays = csr.weights, csr.indices.view(np.int32), csr.indptr.view(np.int32)
    matrix = sparse.csr_array(arrays, shape=(csr.n, csr.n)).sorted_indices()
    graph = Graph(matrix.indptr, matrix.indices, matrix.data, csr.vertex_weights * scale)
    return graph, Limits(*((limit + extra) * scale for limit in limits))


def _contracted(
    level: Level, blocks: np.ndarray, arcs: int, rng: np.random.Generator, monitor: Monitor
) -> tuple[Level, np.ndarray | None]:
    """Contract within `blocks` to about `arcs` arcs; the mapping is None if there was no need."""
    mapping = None
    while level.csr.arcs > arcs and level.csr.n > _SMALLEST:
        growth = max(_CLUSTER_GROWTH, 2 * level.csr.arcs / level.csr.n)
        if (
            step := coarsen(
                level, blocks, Merging(growth), level.total * 2 / _SMALLEST, rng, monitor
            )
        ) is None:
            break
        level, blocks = step.coarse, restricted(blocks, step.mapping)
        mapping = step.mapping if mapping is None else step.mapping.take(mapping)
    return level, mapping


def run_warm_loop(
    search: Evolution,
    settings: PaperSettings,
    additions: Additions,
    budget: Budget,
    offer: Callable[[np.ndarray], None],
) -> Paths | None:
    """Offer the loop's cuts, and return its routed paths if it ran on the graph itself."""
    graph = search.problem.graph
    level = search.problem.required.level
    limits = Limits(*search.problem.required.limits[:, 0].tolist())
    monitor = search.monitor
    best = search.kept[0].labels.astype(np.uint8) if search.kept else None
    work = int(budget.of(level.csr.size))
    blocks = NO_BLOCKS if best is None else best
    coarse, mapping = _contracted(level, blocks, work // _VISITS_PER_ARC, search.rng, monitor)
    if best is not None and monitor.expired():
        return None
    if mapping is not None:
        graph, limits = _as_graph(coarse, limits)
        best = None if best is None else restricted(best, mapping)

    # The cut that the loop is given is not its find, and must not be credited to it.
    shortlist = _Shortlist(coarse.csr, _SHORTLISTED, best)
    result = paper_cut(
        graph,
        limits,
        settings,
        search.rng,
        monitor,
        loop=loop_with(additions),
        known=best,
        offer=shortlist.consider,
        work_limit=work,
        keep_paths=mapping is None,
    )
    if result.stage != "start":
        offer(result.sides if mapping is None else result.sides.take(mapping))
    for _, sides in shortlist.best:
        if not monitor.expired():
            offer(sides if mapping is None else sides.take(mapping))
    return result.paths if mapping is None else None
