"""The default method: recurse on sparse cuts, regraft, then try to rebuild subtrees better."""

from dataclasses import replace

import numpy as np

from semicut.graph import Csr
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool
from semicut.trees.depth import shallow
from semicut.trees.divide import divide
from semicut.trees.effort import EFFORTS
from semicut.trees.layout import Layout, positions_of, tree_costs
from semicut.trees.regraft import regraft
from semicut.trees.splitting import SparseSplitter

#: A graph of at most this many vertices gets an optimal tree.
EXACT_SIZE = 13
#: Rebuilds take the subtrees of at most these fractions of the vertices, in turn.
_REBUILD_SCALES = (1, 1, 1, 1 / 2, 1 / 4, 1 / 8, 1 / 32, 1 / 128)
#: Regrafting every subtree once takes roughly so many steps an arc.
_STEPS_PER_ARC = 50
#: Dividing takes as long as so many steps for each vertex and arc.
_DIVIDING_STEPS = 100


def _within_ranges(csr: Csr, order: np.ndarray, bounds: np.ndarray) -> Csr:
    """Return the graph without the edges between different ranges of `order`."""
    owners = np.repeat(np.arange(bounds.size - 1, dtype=np.int32), np.diff(bounds))
    owners = owners[positions_of(order)]
    kept = np.flatnonzero(np.repeat(owners, np.diff(csr.indptr)) == owners[csr.indices])
    indptr = np.searchsorted(kept, csr.indptr).astype(np.uint32)
    weights = csr.weights[kept] if csr.weights.size else csr.weights
    return Csr(indptr, csr.indices[kept], weights, csr.vertex_weights)


def _forest(csr: Csr, order: np.ndarray, bounds: np.ndarray, splitter: SparseSplitter) -> Layout:
    """Return a new tree for each range of `order`."""
    effort, monitor = splitter.effort, splitter.monitor
    if csr.n <= EXACT_SIZE:
        return divide(csr, order, bounds, splitter, EXACT_SIZE, monitor)
    layout = divide(csr, order, bounds, splitter, effort.exact_size, monitor)
    steps = effort.regrafting.of(csr.size)
    if steps < _STEPS_PER_ARC * csr.arcs or monitor.expired():
        return layout
    return regraft(csr, layout, bounds, steps, splitter.rng, monitor)


def _rebuilt(csr: Csr, layout: Layout, largest: int, splitter: SparseSplitter) -> Layout:
    """Build the subtrees of up to `largest` leaves anew, and keep each one that is better."""
    walls = layout.spans > largest
    walls[0] = True
    bounds = np.append(np.flatnonzero(walls), csr.n)
    inner = _within_ranges(csr, layout.order, bounds)
    rival = _forest(inner, layout.order, bounds, replace(splitter, varied=True))
    better = tree_costs(inner, rival, bounds) < tree_costs(inner, layout, bounds)
    splitter.monitor.count("subtrees_rebuilt", int(better.sum()))
    taken = np.repeat(better, np.diff(bounds))
    spans = np.where(taken & ~walls, rival.spans, layout.spans)
    return Layout(np.where(taken, rival.order, layout.order), spans)


def find_tree(
    csr: Csr, preset: str, rng: np.random.Generator, monitor: Monitor, pool: ThreadPool
) -> Layout:
    """Return a tree of low cost. Once time is up, what remains is halved breadth first."""
    effort, whole = EFFORTS[preset], np.array([0, csr.n])
    splitter = SparseSplitter(csr.n, effort, rng, monitor, pool)
    with monitor.stage("first tree"):
        layout = _forest(csr, rng.permutation(csr.n).astype(np.int32), whole, splitter)
    # A rebuild takes about as long as the first tree did.
    spent = _DIVIDING_STEPS * csr.size + monitor.recorder.counts["regraft_steps"]
    affordable = effort.rebuilding.of(csr.size) // spent if csr.n > EXACT_SIZE and csr.arcs else 0
    rounds = min(effort.most_rebuilds, affordable)
    for turn in range(rounds):
        largest = int(csr.n * _REBUILD_SCALES[turn * len(_REBUILD_SCALES) // rounds])
        if monitor.expired() or largest <= effort.exact_size:
            break
        with monitor.stage("rebuilding"):
            layout = _rebuilt(csr, layout, largest, splitter)
        monitor.record("best_cost", tree_costs(csr, layout, whole)[0])
    return shallow(layout)
