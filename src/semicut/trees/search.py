"""The default method: recurse on sparse cuts, regraft, then try to rebuild subtrees better."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from semicut.cuts.sparsest.batch import Batch, BestSplits
from semicut.cuts.sparsest.moves import climb, descend
from semicut.cuts.sparsest.multilevel import multilevel_split
from semicut.cuts.sparsest.sweep import peeling_split, smooth_split
from semicut.graph import Csr
from semicut.monitor import Monitor
from semicut.team import Team
from semicut.trees.divide import divide
from semicut.trees.layout import Layout, positions_of, tree_costs
from semicut.trees.regraft import regraft

#: A graph of at most this many vertices gets an optimal tree.
EXACT_SIZE = 13
#: Each side of a split gets at least this share, which bounds the recursion's depth.
_SHARE = 0.1
#: Rebuilds draw each part's share from this range.
_REBUILD_SHARES = (0.02, 0.4)
#: Rebuilds take the subtrees of at most these fractions of the vertices, in turn.
_REBUILD_SCALES = (1, 1, 1, 1 / 2, 1 / 4, 1 / 8, 1 / 32, 1 / 128)
#: Regrafting every subtree once takes roughly so many steps an arc.
_STEPS_PER_ARC = 50


class Effort(NamedTuple):
    smoothing_passes: int
    multilevel_runs: int
    #: Subproblems up to this size are solved exactly.
    exact_size: int
    #: The steps that regrafting may take: so many, and so many more an arc.
    regraft_steps: tuple[int, int]
    #: The most rebuilds, and the arcs that they may hold in all.
    rebuilds: tuple[int, int]


EFFORTS = {
    "fast": Effort(10, 0, 6, (20_000_000, 0), (0, 0)),
    "default": Effort(20, 1, 8, (100_000_000, 150), (8, 400_000)),
    "strong": Effort(40, 2, 9, (1_000_000_000, 1000), (48, 10_000_000)),
}


def _halves(batch: Batch) -> np.ndarray:
    steps = np.zeros(batch.csr.n + 1, np.int8)
    steps[batch.starts + batch.sizes // 2], steps[batch.ends] = 1, -1
    return np.cumsum(steps[:-1], dtype=np.int8).view(np.uint8)


def _within_ranges(csr: Csr, order: np.ndarray, bounds: np.ndarray) -> Csr:
    """Return the graph without the edges between different ranges of `order`."""
    owners = np.repeat(np.arange(bounds.size - 1, dtype=np.int32), np.diff(bounds))
    owners = owners[positions_of(order)]
    kept = np.flatnonzero(np.repeat(owners, np.diff(csr.indptr)) == owners[csr.indices])
    indptr = np.searchsorted(kept, csr.indptr).astype(np.uint32)
    weights = csr.weights[kept] if csr.weights.size else csr.weights
    return Csr(indptr, csr.indices[kept], weights, csr.vertex_weights)


@dataclass(frozen=True)
class _Search:
    effort: Effort
    rng: np.random.Generator
    monitor: Monitor
    team: Team

    def split(self, batch: Batch, varied: bool) -> np.ndarray:
        self.monitor.report("dividing")
        halves = _halves(batch)
        if self.monitor.expired():
            return halves
        parts = batch.starts.size
        shares = self.rng.uniform(*_REBUILD_SHARES, parts) if varied else np.full(parts, _SHARE)
        thorough = self.effort.multilevel_runs > 0

        def candidate(task: tuple[int, np.random.Generator]) -> np.ndarray:
            kind, rng = task
            if self.monitor.expired():
                return halves
            if kind > 1:
                return multilevel_split(batch, shares, rng)
            if kind == 1:
                return descend(batch, shares, peeling_split(batch, shares))
            # Parts are numbered breadth first, which is already a smooth score on a mesh.
            scores = np.arange(batch.csr.n) - np.repeat(*_offsets(batch))
            passes = self.effort.smoothing_passes
            sides = smooth_split(batch, shares, scores.astype(np.float32), passes)
            descend(batch, shares, sides)
            return climb(batch, shares, sides) if thorough else sides

        best = BestSplits(batch, shares)
        tasks = list(enumerate(self.rng.spawn(2 + self.effort.multilevel_runs)))
        for sides in self.team.map(candidate, tasks):
            best.offer(sides)
        if np.isinf(best.ratios).any():
            best.offer(halves)
        return best.sides

    def forest(self, csr: Csr, order: np.ndarray, bounds: np.ndarray, varied: bool) -> Layout:
        """Return a new tree for each range of `order`."""
        exact_size = EXACT_SIZE if csr.n <= EXACT_SIZE else self.effort.exact_size
        layout = divide(
            csr, order, bounds, lambda batch: self.split(batch, varied), exact_size, self.monitor
        )
        fixed, per_arc = self.effort.regraft_steps
        steps = fixed + per_arc * csr.arcs
        if csr.n <= EXACT_SIZE or steps < _STEPS_PER_ARC * csr.arcs or self.monitor.expired():
            return layout
        return regraft(csr, layout, bounds, steps, self.rng, self.monitor)

    def rebuilt(self, csr: Csr, layout: Layout, largest: int) -> Layout:
        """Build the subtrees of up to `largest` leaves anew, and keep each one that is better."""
        walls = layout.spans > largest
        walls[0] = True
        bounds = np.append(np.flatnonzero(walls), csr.n)
        inner = _within_ranges(csr, layout.order, bounds)
        rival = self.forest(inner, layout.order, bounds, varied=True)
        better = tree_costs(inner, rival, bounds) < tree_costs(inner, layout, bounds)
        self.monitor.count("subtrees_rebuilt", np.count_nonzero(better))
        taken = np.repeat(better, np.diff(bounds))
        spans = np.where(taken & ~walls, rival.spans, layout.spans)
        return Layout(np.where(taken, rival.order, layout.order), spans)


def _offsets(batch: Batch) -> tuple[np.ndarray, np.ndarray]:
    """Return starts and run lengths that cover all vertices, so that float32 can number a part."""
    starts = np.append(0, batch.starts)
    return starts, np.diff(starts, append=batch.csr.n)


def find_tree(
    csr: Csr, preset: str, rng: np.random.Generator, monitor: Monitor, team: Team
) -> Layout:
    """Return a tree of low cost. Once time is up, what remains is halved breadth first."""
    search = _Search(EFFORTS[preset], rng, monitor, team)
    whole = np.array([0, csr.n])
    with monitor.stage("first tree"):
        layout = search.forest(csr, rng.permutation(csr.n).astype(np.int32), whole, varied=False)
    most, arcs = search.effort.rebuilds
    rounds = min(most, arcs // csr.arcs) if csr.n > EXACT_SIZE and csr.arcs else 0
    for turn in range(rounds):
        largest = int(csr.n * _REBUILD_SCALES[turn * len(_REBUILD_SCALES) // rounds])
        if monitor.expired() or largest <= search.effort.exact_size:
            break
        monitor.record("best_cost", tree_costs(csr, layout, whole)[0])
        with monitor.stage("rebuilding"):
            layout = search.rebuilt(csr, layout, largest)
    return layout
