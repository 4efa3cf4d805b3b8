"""The recursion on sparse cuts, a whole level of the tree at a time."""

from collections.abc import Callable

import numpy as np

from semicut.graph import Csr
from semicut.runtime.jit import kernel
from semicut.runtime.monitor import Monitor
from semicut.sparsest.batch import Batch
from semicut.trees.exact import solve_exactly
from semicut.trees.layout import TIES, Layout, ranked_layout

#: Gives each connected part of a batch two non-empty sides.
Splitter = Callable[[Batch], np.ndarray]


@kernel
def _extract_pieces(
    batch: Batch,
    members: np.ndarray,
    sides: np.ndarray,
    numbers: np.ndarray,
    origins: np.ndarray,
    pieces: Csr,
    bounds: np.ndarray,
    ranks: np.ndarray,
) -> int:
    """Copy each side's connected pieces in breadth-first order, and rank the gaps between them.

    Part p's vertices are `members[starts[p]:ends[p]]`. Returns the number of pieces.
    """
    indptr, indices, weights, _ = batch.csr
    new_indptr, new_indices, new_weights, _ = pieces
    found = done = arcs = count = 0
    for part in range(batch.starts.size):
        part_start, first_piece = found, count
        for side in range(2):
            side_start, side_piece = found, count
            for index in range(batch.starts[part], batch.ends[part]):
                root = members[index]
                if sides[root] != side or numbers[root] >= 0:
                    continue
                bounds[count] = found
                count += 1
                numbers[root], origins[found] = found, root
                found += 1
                while done < found:
                    tail = origins[done]
                    for arc in range(indptr[tail], indptr[tail + 1]):
                        head = indices[arc]
                        stays = sides[head] == side
                        if (numbers[head] < 0) & stays:
                            numbers[head], origins[found] = found, head
                            found += 1
                        new_indices[np.uint64(arcs)] = numbers[head]
                        if weights.size:
                            new_weights[np.uint64(arcs)] = weights[arc]
                        arcs += stays
                    done += 1
                    new_indptr[done] = arcs
            # Pieces are joined like the marks of a ruler, which keeps the tree shallow.
            for piece in range(1, count - side_piece):
                mark = 0
                while not piece >> mark & 1:
                    mark += 1
                ranks[bounds[side_piece + piece]] = (found - side_start) * TIES + mark
            if first_piece < side_piece < count:
                ranks[side_start] = (found - part_start) * TIES
    bounds[count] = found
    return count


def _pieces(
    batch: Batch, members: np.ndarray, sides: np.ndarray
) -> tuple[Batch, np.ndarray, np.ndarray]:
    """Return the sides' pieces, and for each new vertex its old number and its gap's rank."""
    csr, n = batch.csr, int(batch.sizes.sum())
    indptr, indices = np.zeros(n + 1, np.uint32), np.empty(csr.arcs + 1, np.uint32)
    weights = np.empty(csr.arcs + 1 if csr.weights.size else 0)
    room = Csr(indptr, indices, weights, np.ones(n))
    origins, bounds, ranks = np.empty(n, np.uint32), np.empty(n + 1, np.int64), np.zeros(n, "i8")
    numbers = np.full(csr.n, -1, np.int32)
    count = _extract_pieces(batch, members, sides, numbers, origins, room, bounds, ranks)
    pieces = room._replace(indices=indices[: indptr[-1]], weights=weights[: indptr[-1]])
    return Batch(pieces, bounds[:count], bounds[1 : count + 1]), origins, ranks


def divide(
    csr: Csr,
    order: np.ndarray,
    bounds: np.ndarray,
    split: Splitter,
    exact_size: int,
    monitor: Monitor,
) -> Layout:
    """Return a tree for each range of `order` between `bounds`. No edge may leave a range.

    Components are parted first, and those of at most `exact_size` vertices get optimal trees.
    """
    batch = Batch(csr, bounds[:-1], bounds[1:])
    members, sides = order.astype(np.uint32), np.zeros(csr.n, np.uint8)
    names = slots = np.arange(csr.n, dtype=np.int32)
    order, ranks = order.copy(), np.zeros(csr.n, np.int64)
    while True:
        batch, origins, new_ranks = _pieces(batch, members, sides)
        monitor.visit(batch.csr.arcs)
        names = names[origins]
        large = batch.sizes > exact_size
        local_order, spans = solve_exactly(batch.only(~large))
        new_ranks += spans * TIES
        settled = np.flatnonzero(new_ranks)
        ranks[slots[settled]] = new_ranks[settled]
        unfinished = np.repeat(large, batch.sizes)
        finished = np.flatnonzero(~unfinished)
        order[slots[finished]] = names[local_order[finished]]
        if not large.any():
            return ranked_layout(order, ranks, bounds)
        batch, slots = batch.only(large), slots[unfinished]
        monitor.count("splits", batch.starts.size)
        members, sides = np.arange(batch.csr.n, dtype=np.uint32), split(batch)
