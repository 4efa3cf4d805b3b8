"""Connected components of a list of pairs.

SciPy's are not used, because importing them takes longer than a small cut.
"""

import numpy as np

from semicut.jit import inline, kernel


@inline
def _root(parent: np.ndarray, member: int) -> int:
    while parent[member] != member:
        parent[member] = parent[parent[member]]
        member = parent[member]
    return member


@kernel
def _unite(tails: np.ndarray, heads: np.ndarray, parent: np.ndarray) -> None:
    for pair in range(tails.size):
        first, second = _root(parent, tails[pair]), _root(parent, heads[pair])
        parent[max(first, second)] = min(first, second)
    for member in range(parent.size):
        parent[member] = parent[parent[member]]


def linked_groups(n: int, tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
    """Return, for each of n members, the lowest member that the pairs connect it to."""
    parent = np.arange(n, dtype=np.int32)
    _unite(np.require(tails, np.int32, ("C", "W")), np.require(heads, np.int32, ("C", "W")), parent)
    return parent
