"""Local search on trees: prune a subtree, and graft it where it costs least.

Rotations and the moves of single vertices are special cases. Every cost change is exact.
"""

import numpy as np

from semicut.graph import Csr
from semicut.runtime.arithmetic import dot
from semicut.runtime.jit import inline, kernel
from semicut.runtime.monitor import Monitor
from semicut.trees.layout import Layout, Nodes, flatten, gap_cuts, link

_STEPS_PER_CALL = 20_000_000
#: The search ends when less than this share of the cost is saved in so many steps for each vertex
#: and arc. Passes are no measure, since a move takes longer the deeper the tree is.
_WORTHWHILE, _STRETCH = 3e-4, 60


@inline
def _sibling(nodes: Nodes, parent: int, child: int) -> int:
    return nodes.children[parent, 0] ^ nodes.children[parent, 1] ^ child


@inline
def _replace(nodes: Nodes, old: int, new: int) -> None:
    """Hang `new` where `old` hangs."""
    parent = nodes.parents[old]
    nodes.parents[new] = parent
    if parent >= 0:
        nodes.children[parent, int(nodes.children[parent, 1] == old)] = new


@inline
def _account(
    nodes: Nodes, cuts: np.ndarray, pulls: np.ndarray, node: int, size: int, sign: int
) -> None:
    """Add a subtree that hangs beside `node` to all ancestors, or with sign -1 take it out."""
    while nodes.parents[node] >= 0:
        parent = nodes.parents[node]
        nodes.sizes[parent] += sign * size
        cuts[parent] += sign * pulls[_sibling(nodes, parent, node)]
        node = parent


@inline
def _mark_path(parents: np.ndarray, marked: np.ndarray, node: int) -> int:
    """Mark upwards until a marked node, and return the last node that this marked."""
    last = node
    while node >= 0 and not marked[node]:
        marked[node], last = True, node
        node = parents[node]
    return last


@inline
def _pull(
    csr: Csr, nodes: Nodes, subtree: int, queue: np.ndarray, marked: np.ndarray, pulls: np.ndarray
) -> int:
    """Add the weight from `subtree` to each leaf outside, and mark the paths above those."""
    indptr, indices, weights, vertex_weights = csr
    queue[0], count, steps = subtree, 1, 0
    for index in range(2 * nodes.sizes[subtree] - 1):
        node = queue[index]
        marked[node] = True
        if node >= vertex_weights.size:
            queue[count], queue[count + 1] = nodes.children[node, 0], nodes.children[node, 1]
            count += 2
    for index in range(count):
        tail = queue[index]
        if tail < vertex_weights.size:
            steps += indptr[tail + 1] - indptr[tail]
            for arc in range(indptr[tail], indptr[tail + 1]):
                pulls[indices[arc]] += weights[arc] if weights.size else 1.0
                _mark_path(nodes.parents, marked, np.int32(indices[arc]))
    for index in range(count):
        marked[queue[index]], pulls[queue[index]] = False, 0.0
    return steps + count


@inline
def _gather(
    nodes: Nodes, root: int, queue: np.ndarray, marked: np.ndarray, pulls: np.ndarray
) -> int:
    """List the marked nodes from the root down, unmark them, and sum the pulls upwards."""
    queue[0], count, index = root, 1, 0
    while index < count:
        node = queue[index]
        marked[node] = False
        index += 1
        if nodes.sizes[node] > 1:
            for side in range(2):
                queue[count] = nodes.children[node, side]
                count += marked[nodes.children[node, side]]
    for index in range(count - 1, 0, -1):
        pulls[nodes.parents[queue[index]]] += pulls[queue[index]]
    return count


@kernel
def _regraft(
    csr: Csr,
    nodes: Nodes,
    cuts: np.ndarray,
    subtrees: np.ndarray,
    allowed_steps: int,
    reals: np.ndarray,
    queue: np.ndarray,
    marked: np.ndarray,
) -> tuple[int, int, float]:
    """Move `subtrees` in turn; return how many were tried, the steps taken and the cost saved.

    A subtree S grafted beside x costs (|x| + |S|)·w(S, x), and at each ancestor a of x, with
    other child o, |S|·cut(a) + (|a| + |S|)·w(S, o). Only places above a neighbour can be best.
    """
    parents, children, sizes = nodes
    pulls, above = reals[0], reals[1]
    tried, steps, saved = 0, 0, 0.0
    while tried < subtrees.size and steps < allowed_steps:
        subtree = subtrees[tried]
        tried += 1
        joint, size = parents[subtree], sizes[subtree]
        # Moving only the smaller child still makes every rotation, in far less time.
        if joint < 0 or 2 * size > sizes[joint]:
            continue
        home = _sibling(nodes, joint, subtree)
        _replace(nodes, joint, home)
        root = _mark_path(parents, marked, home)
        steps += _pull(csr, nodes, subtree, queue, marked, pulls)
        count = _gather(nodes, root, queue, marked, pulls)
        steps += 3 * count
        _account(nodes, cuts, pulls, home, size, -1)

        above[root] = 0.0
        best, least = root, (sizes[root] + size) * pulls[root]
        for index in range(1, count):
            node = queue[index]
            parent = parents[node]
            parted = (sizes[parent] + size) * pulls[_sibling(nodes, parent, node)]
            above[node] = above[parent] + size * cuts[parent] + parted
            cost = above[node] + (sizes[node] + size) * pulls[node]
            if cost < least:
                best, least = node, cost
        gain = above[home] + (sizes[home] + size) * pulls[home] - least
        # Moves that gain nothing would pile up at the root, in one long chain.
        best, saved = best if gain > 0 else home, saved + gain

        _account(nodes, cuts, pulls, best, size, 1)
        _replace(nodes, best, joint)
        children[joint, 0], children[joint, 1], parents[best] = best, subtree, joint
        sizes[joint], cuts[joint] = sizes[best] + size, pulls[best]
        for index in range(count):
            pulls[queue[index]] = 0.0
    return tried, steps, saved


def regraft(
    csr: Csr,
    layout: Layout,
    bounds: np.ndarray,
    steps: int,
    rng: np.random.Generator,
    monitor: Monitor,
) -> Layout:
    """Improve each tree of a forest until little is gained, or about `steps` steps are taken."""
    n = csr.n
    nodes = link(*layout, bounds)
    cuts = np.concatenate([np.zeros(n), gap_cuts(csr, layout)])
    scratch = np.zeros((2, 2 * n)), np.empty(2 * n + 1, np.int32), np.zeros(2 * n, np.bool_)
    worthwhile = _WORTHWHILE * float(dot(cuts[n:], layout.spans))
    waiting, saved = np.empty(0, np.int32), np.inf
    while saved > worthwhile:
        saved, review = 0.0, max(steps - _STRETCH * csr.size, 0)
        while steps > review and not monitor.expired():
            waiting = waiting if waiting.size else rng.permutation(2 * n).astype(np.int32)
            allowed = min(steps - review, _STEPS_PER_CALL)
            tried, taken, gain = _regraft(csr, nodes, cuts, waiting, allowed, *scratch)
            waiting, steps, saved = waiting[tried:], steps - taken - tried, saved + gain
            monitor.count("regraft_steps", taken)
            monitor.report("regrafting")
    return flatten(nodes, layout.order[bounds[:-1]])
