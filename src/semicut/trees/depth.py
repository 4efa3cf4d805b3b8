"""Trees kept shallow enough for SciPy's `dendrogram`, which recurses once a level.

The cheapest trees of graphs with hubs shed one vertex at a time, in chains thousands long.
"""

import math

import numpy as np

from semicut.runtime.arithmetic import elementwise
from semicut.trees.layout import TIES, Layout, flatten, link, ranked_layout

#: Half of Python's default limit on recursion.
MAX_DEPTH = 500
_FIRST_TOLERANCE = 0.001


def _child_sizes(layout: Layout) -> tuple[np.ndarray, np.ndarray]:
    n = layout.order.size
    nodes = link(*layout, np.array([0, n]))
    left, right = nodes.sizes[nodes.children[n + 1 :]].T
    return left, right


def depth(layout: Layout) -> int:
    """Return the most ancestors that a leaf has."""
    n, (left, right) = layout.order.size, _child_sizes(layout)
    gaps = np.arange(1, n)
    changes = np.bincount(gaps - left, minlength=n + 1) - np.bincount(gaps + right, minlength=n + 1)
    return int(np.cumsum(changes).max())


def _smaller_child_first(layout: Layout) -> Layout:
    nodes = link(*layout, np.array([0, layout.order.size]))
    swapped = nodes.sizes[nodes.children[:, 0]] > nodes.sizes[nodes.children[:, 1]]
    nodes.children[swapped] = nodes.children[swapped, ::-1]
    return flatten(nodes, layout.order[:1])


def _bundled(layout: Layout, tolerance: float) -> Layout:
    """Bundle what a chain sheds while it shrinks by less than the factor 1 + `tolerance`.

    No edge's ancestor grows by more than that factor, and so neither does the cost.
    """
    n = layout.order.size
    own, rest = (
        (elementwise(math.log, sizes) / math.log1p(tolerance)).astype(np.int64)
        for sizes in (layout.spans[1:], _child_sizes(layout)[1])
    )
    turns = np.empty(n - 1, np.int64)
    turns[np.argsort(own, kind="stable")] = np.arange(1, n)
    # A bundle's last gap becomes its top; the others are ranked like the marks of a ruler.
    marks = np.where(rest < own, TIES - 1, np.frexp(turns & -turns)[1] - 1)
    return ranked_layout(layout.order, np.append(0, own * TIES + marks), np.array([0, n]))


def shallow(layout: Layout) -> Layout:
    """Return the tree itself, or a slightly dearer one of at most `MAX_DEPTH` levels."""
    if depth(layout) <= MAX_DEPTH:
        return layout
    layout, tolerance = _smaller_child_first(layout), _FIRST_TOLERANCE
    while depth(bundled := _bundled(layout, tolerance)) > MAX_DEPTH:
        tolerance *= 1.3
    return bundled
