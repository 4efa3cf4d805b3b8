"""The graphs of a mesh, whose elements are lists of nodes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from semicut.errors import InputError
from semicut.graph.core import Graph
from semicut.runtime.jit import kernel

#: A dual graph is refused if finding it takes more pairs than this an element, and this in all.
MAX_PAIRS_EACH, MAX_PAIRS_ANYWAY = 1000, 20_000_000
_SAMPLED_ELEMENTS = 256


@kernel
def _joined(
    starts: np.ndarray,
    nodes: np.ndarray,
    firsts: np.ndarray,
    holders: np.ndarray,
    needs: np.ndarray,
) -> np.ndarray:
    """List the pairs that share the lesser of their `needs`. Rows have their busiest nodes last.

    A neighbour that shares c nodes holds one that is not among the c - 1 busiest, so the elements
    around those are never gone through.
    """
    shared, met = np.zeros(needs.size, np.int32), np.empty(needs.size, np.int32)
    busy_for, pairs, found = np.full(firsts.size, -1), np.empty(4 * needs.size + 2, np.int32), 0
    for element in range(needs.size):
        need, count = needs[element], 0
        busiest = starts[element + 1] - need + 1
        busy_for[nodes[busiest : starts[element + 1]]] = element
        for node in nodes[starts[element] : busiest]:
            for other in holders[firsts[node] : firsts[node + 1]]:
                if needs[other] > need or (needs[other] == need and other > element):
                    met[count] = other
                    count += shared[other] == 0
                    shared[other] += 1
        for other in met[:count]:
            for at in range(starts[other], starts[other + 1] if shared[other] < need else 0):
                shared[other] += busy_for[nodes[at]] == element
            if shared[other] >= need:
                if found == pairs.size:
                    pairs = np.concatenate((pairs, pairs))
                pairs[found], pairs[found + 1] = element, other
                found += 2
            shared[other] = 0
    return pairs[:found]


def _sharing(members: sparse.csr_array, ncommon: int, **details: Any) -> Graph:
    """Join the rows that share `ncommon` columns or, as in METIS, all but one of either's."""
    n, by_column, sizes = members.shape[0], members.T.tocsr(), np.diff(members.indptr)
    needs = np.clip(sizes - 1, 1, min(ncommon, max(members.nnz, 1))).astype(np.int64)
    crowds = np.diff(by_column.indptr).astype(np.int64)
    order = np.argsort(crowds, kind="stable")
    rows = members[:, order]
    rows.sort_indices()
    searched = np.arange(rows.nnz) <= np.repeat(rows.indptr[1:] - needs, sizes)
    if (pairs := int(crowds[order][rows.indices] @ searched)) > max(
        MAX_PAIRS_EACH * n, MAX_PAIRS_ANYWAY
    ):
        raise InputError(
            f"{crowds.max():,} elements share one node, so each would have about {pairs // n:,} "
            f"neighbours, and the limit is {MAX_PAIRS_EACH:,}; give a larger --ncommon"
        )
    arrays = rows.indptr, order[rows.indices], by_column.indptr, by_column.indices
    tails, heads = _joined(*(each.astype(np.int64) for each in arrays), needs).reshape(-1, 2).T
    upper = sparse.coo_array((np.ones(tails.size, bool), (tails, heads)), (n, n)).tocsr()
    matrix = (upper + upper.T).tocsr()
    matrix.sort_indices()
    return Graph(matrix.indptr, matrix.indices, **details)


def _by_majority(members: sparse.csr_array, labels: np.ndarray) -> np.ndarray:
    """Give each row the commonest label of its members; in a tie, the one given least."""
    parts = int(labels.max()) + 1
    votes = members @ sparse.eye_array(parts, dtype=np.int32, format="csr")[labels]
    starts, widths = votes.indptr[:-1], np.diff(votes.indptr)
    votes.data[votes.data < np.repeat(np.maximum.reduceat(votes.data, starts), widths)] = 0
    votes.eliminate_zeros()
    chosen, tied = votes.indices[votes.indptr[:-1]], np.diff(votes.indptr) > 1
    loads = np.bincount(chosen[~tied], minlength=parts)
    for row in np.flatnonzero(tied):
        best = votes.indices[votes.indptr[row] : votes.indptr[row + 1]]
        chosen[row] = best[loads[best].argmin()]
        loads[chosen[row]] += 1
    return chosen


@dataclass(frozen=True)
class Elements:
    """Element i holds the next `sizes[i]` of `nodes`, which count from 0."""

    sizes: np.ndarray
    nodes: np.ndarray

    @classmethod
    def of_blocks(cls, blocks: Sequence[np.ndarray]) -> "Elements":
        sizes = np.concatenate([np.full(*block.shape) for block in blocks])
        return cls(sizes, np.concatenate([block.ravel() for block in blocks]).astype(np.int64))

    @cached_property
    def _numbered(self) -> tuple[np.ndarray, np.ndarray]:
        return np.unique(self.nodes, return_inverse=True)

    @property
    def used(self) -> np.ndarray:
        """The nodes that some element holds, in rising order."""
        return self._numbered[0]

    @cached_property
    def incidence(self) -> sparse.csr_array:
        """A 0/1 matrix with a row for each element and a column for each node in use."""
        rows = np.repeat(np.arange(self.sizes.size), self.sizes)
        held = np.ones(rows.size, dtype=bool), (rows, self._numbered[1])
        return sparse.coo_array(held, (self.sizes.size, self.used.size)).tocsr().astype(np.int32)

    def side_nodes(self) -> int:
        """Return how many shared nodes tell a common side from a common edge or corner."""
        sample = self.incidence[:: self.sizes.size // _SAMPLED_ELEMENTS + 1]
        shared = (sample @ self.incidence.T).tocoo()
        proper = shared.data < np.diff(sample.indptr)[shared.row]
        most = int(shared.data[proper].max(initial=2))
        # Faces of three corners and of four meet in one mesh, and edges may have nodes too.
        return max(min(most, 3), most // 2 + 1, 2)

    def dual_graph(self, ncommon: int, **details: Any) -> Graph:
        """Join the elements that share `ncommon` nodes. `details` are passed to `Graph`."""
        return _sharing(self.incidence, ncommon, **details)

    def nodal_graph(self) -> Graph:
        """Join the nodes in use that share an element."""
        return _sharing(self.incidence.T.tocsr(), 1)

    def element_parts(self, nodal_labels: np.ndarray) -> np.ndarray:
        return _by_majority(self.incidence, nodal_labels)

    def nodal_parts(self, element_labels: np.ndarray) -> np.ndarray:
        return _by_majority(self.incidence.T.tocsr(), element_labels)

    def by_node(self, nodal_labels: np.ndarray, count: int = 0) -> np.ndarray:
        """Return a part for each of at least `count` nodes; one that no element holds gets 0."""
        if (last := int(self.used[-1])) > max(100 * self.used.size, count, 10**7):
            raise InputError(f"{self.used.size:,} nodes have ids up to {last:,}; renumber them")
        labels = np.zeros(max(last + 1, count), np.int64)
        labels[self.used] = nodal_labels
        return labels
