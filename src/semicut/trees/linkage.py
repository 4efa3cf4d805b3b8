"""Trees to and from SciPy's linkage format."""

from typing import Any

import numpy as np

from semicut.errors import InputError
from semicut.runtime.jit import kernel
from semicut.trees.layout import Layout, Nodes, flatten, link

_HIGHEST = 1e300


@kernel
def _count_leaves(children: np.ndarray, n: int, queue: np.ndarray, sizes: np.ndarray) -> int:
    """Fill `sizes` below the root `queue[0]`, and return how many nodes hang from it."""
    index, count = 0, 1
    while index < count:
        node = queue[index]
        index += 1
        if node >= n:
            queue[count], queue[count + 1] = children[node, 0], children[node, 1]
            count += 2
    for index in range(count - 1, -1, -1):
        node = queue[index]
        if node >= n:
            sizes[node] = sizes[children[node, 0]] + sizes[children[node, 1]]
    return count


def _checked_merges(linkage: Any, n: int) -> np.ndarray:
    try:
        table = np.asarray(linkage, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError("a linkage must be an array of numbers, as SciPy makes it") from None
    if table.shape not in ((n - 1, 4), (n - 1, 2)):
        raise InputError(f"a linkage of {n} vertices has shape ({n - 1}, 4), not {table.shape}")
    merges = table[:, :2]
    bad = np.argwhere(~((merges >= 0) & (merges <= 2 * n - 2) & (merges == np.floor(merges))))
    if bad.size:
        raise InputError(
            f"row {bad[0, 0]} of the linkage joins cluster {merges[tuple(bad[0])]:g}, "
            f"but clusters are numbered 0 to {2 * n - 2}"
        )
    merges = merges.astype(np.int32)
    repeated = np.flatnonzero(np.bincount(merges.ravel()) > 1)
    if repeated.size:
        raise InputError(f"the linkage joins cluster {repeated[0]} more than once")
    return merges


def from_linkage(linkage: Any, n: int) -> Layout:
    """Return the tree in a linkage's first two columns, whose rows may come in any order."""
    merges = _checked_merges(linkage, n)
    count = 2 * n - 1
    nodes = Nodes(
        np.full(count, -1, np.int32), np.zeros((count, 2), np.int32), np.ones(count, np.int32)
    )
    nodes.children[n:] = merges
    nodes.parents[merges] = np.arange(n, count)[:, None]
    queue = np.full(count, np.argmin(nodes.parents), np.int32)
    if _count_leaves(nodes.children, n, queue, nodes.sizes) < count:
        raise InputError("the linkage is not a tree: a cluster contains itself")
    return flatten(nodes, queue[:1])


@kernel
def _cap_by_parents(parents: np.ndarray, top_down: np.ndarray, heights: np.ndarray) -> None:
    for node in top_down[1:]:
        heights[node] = min(heights[node], heights[parents[node]])


def to_linkage(layout: Layout, cuts: np.ndarray) -> np.ndarray:
    """Return the tree in SciPy's format, given the weight that each gap's node separates.

    A node's height is the pairs that it separates over that weight, capped by its parent's
    height; nodes at the top that separate nothing stand at twice the greatest other height.
    Ties are broken in the last bits, so that `fcluster` can give any number of clusters.
    """
    n = layout.order.size
    nodes = link(*layout, np.array([0, n]))
    inner = n + 1 + np.argsort(layout.spans[1:], kind="stable")
    pairs = nodes.sizes[nodes.children[inner]].prod(axis=1, dtype=np.float64)
    parted = cuts[inner - n] > 0
    with np.errstate(over="ignore"):
        distances = np.minimum(pairs[parted] / cuts[inner[parted] - n], _HIGHEST)
    heights = np.full(2 * n, 2 * distances.max() if distances.size else 1.0)
    heights[inner[parted]] = distances
    _cap_by_parents(nodes.parents, inner[::-1].copy(), heights)

    inner = inner[np.argsort(heights[inner], kind="stable")]
    rows = np.arange(n - 1)
    distinct = np.maximum.accumulate(heights[inner].view(np.int64) - rows) + rows
    numbers = np.arange(2 * n)
    numbers[inner] = n + rows
    columns = numbers[nodes.children[inner]], distinct.view(np.float64), nodes.sizes[inner]
    return np.column_stack(columns)
