"""A binary tree in two forms: leaves in a row, and nodes with links.

In a row, each inner node is the gap between two neighbouring leaves, and a subtree is a range.
So subtrees are compared and replaced by slicing, and no walk needs recursion.
"""

from typing import NamedTuple

import numpy as np

from semicut.graph import Csr
from semicut.runtime.jit import kernel

#: A gap's rank is a measure of its node's size times this, which leaves room to order ties.
TIES = 64


class Layout(NamedTuple):
    #: The vertex at each position (int32).
    order: np.ndarray
    #: For the gap before each position, the leaves under its node (int64). Entry 0 means nothing.
    spans: np.ndarray


class Nodes(NamedTuple):
    """A forest in int32 arrays. Nodes below n are the vertices; a root's parent is -1."""

    parents: np.ndarray
    children: np.ndarray
    sizes: np.ndarray


@kernel
def _link(
    order: np.ndarray, ranks: np.ndarray, bounds: np.ndarray, stack: np.ndarray, nodes: Nodes
) -> None:
    """Build each range's Cartesian tree, in which the gap of highest rank is the root."""
    parents, children, sizes = nodes
    n = order.size
    for tree in range(bounds.size - 1):
        height, end = 0, bounds[tree + 1]
        for gap in range(bounds[tree] + 1, end + 1):
            below = np.int64(order[gap - 1])
            while height and (gap == end or ranks[stack[height - 1]] <= ranks[gap]):
                height -= 1
                node = n + stack[height]
                children[node, 1], parents[below] = below, node
                sizes[node] = sizes[children[node, 0]] + sizes[below]
                below = node
            if gap < end:
                children[n + gap, 0], parents[below] = below, n + gap
                stack[height] = gap
                height += 1


def link(order: np.ndarray, ranks: np.ndarray, bounds: np.ndarray) -> Nodes:
    """Return one tree for each range between `bounds`. The gap before position p is node n + p."""
    n = order.size
    nodes = Nodes(
        np.full(2 * n, -1, np.int32), np.zeros((2 * n, 2), np.int32), np.ones(2 * n, np.int32)
    )
    _link(order, ranks, bounds, np.empty(n, np.int64), nodes)
    return nodes


def ranked_layout(order: np.ndarray, ranks: np.ndarray, bounds: np.ndarray) -> Layout:
    """Return the forest in which a gap of higher rank lies nearer the root."""
    return Layout(order, link(order, ranks, bounds).sizes[order.size :].astype(np.int64))


@kernel
def _flatten(
    nodes: Nodes, members: np.ndarray, stack: np.ndarray, order: np.ndarray, gaps: np.ndarray
) -> None:
    parents, children, _ = nodes
    position = 0
    for member in members:
        node, height = np.int64(member), 0
        while parents[node] >= 0:
            node = parents[node]
        while True:
            while node >= order.size:
                stack[height] = node
                height += 1
                node = children[node, 0]
            order[position] = node
            position += 1
            if height == 0:
                break
            height -= 1
            gaps[position] = stack[height]
            node = children[stack[height], 1]


def flatten(nodes: Nodes, members: np.ndarray) -> Layout:
    """Lay out the trees that hold `members`, one node of each, side by side."""
    n = (nodes.sizes.size + 1) // 2
    order, gaps = np.empty(n, np.int32), np.zeros(n, np.int32)
    _flatten(nodes, members, np.empty(n, np.int32), order, gaps)
    return Layout(order, nodes.sizes[gaps].astype(np.int64))


@kernel
def _separate(
    csr: Csr, layout: Layout, positions: np.ndarray, scratch: np.ndarray, cuts: np.ndarray
) -> None:
    """Charge each edge to the widest gap between its ends, by Tarjan's offline method."""
    indptr, indices, weights, _ = csr
    order, spans = layout
    stack, wider = scratch[0], scratch[1]
    height = 0
    for position in range(1, order.size):
        wider[position] = position
        while height and spans[stack[height - 1]] <= spans[position]:
            height -= 1
            wider[stack[height]] = position
        stack[height] = position
        height += 1
        tail = order[position]
        for arc in range(indptr[tail], indptr[tail + 1]):
            gap = np.uint32(positions[indices[arc]] + 1)
            if gap <= position:
                while wider[gap] != gap:
                    wider[gap] = wider[wider[gap]]
                    gap = wider[gap]
                cuts[gap] += weights[arc] if weights.size else 1.0


def positions_of(order: np.ndarray) -> np.ndarray:
    positions = np.empty(order.size, np.int32)
    positions[order] = np.arange(order.size, dtype=np.int32)
    return positions


def gap_cuts(csr: Csr, layout: Layout) -> np.ndarray:
    """Return the edge weight that each gap's node separates, in O(m log n) time at worst.

    Dasgupta's cost is the product of these with the spans. No edge may join two trees.
    """
    cuts = np.zeros(csr.n)
    _separate(csr, layout, positions_of(layout.order), np.empty((2, csr.n), np.uint32), cuts)
    return cuts


def tree_costs(csr: Csr, layout: Layout, bounds: np.ndarray) -> np.ndarray:
    """Return Dasgupta's cost of each tree of a forest."""
    return np.add.reduceat(gap_cuts(csr, layout) * layout.spans, bounds[:-1])
