"""Single-vertex moves that lower a split's ratio: greedy, or as in Fiduccia–Mattheyses."""

import numpy as np

from semicut.graph import Csr
from semicut.runtime.jit import inline, kernel
from semicut.sparsest.batch import Batch

_GREEDY_PASSES = 6
_MAX_PATIENCE = 200
_UNBALANCED = 1e300
_FREE, _LOCKED = -1, -2


@inline
def _score(cut: float, share: float, least: float) -> float:
    """Return the ratio; a split that is too uneven scores worse than any, by how uneven it is."""
    lighter = min(share, 1 - share)
    if lighter < least:
        return _UNBALANCED * (2 - lighter)
    return cut / (share * (1 - share))


@inline
def _count_gains(
    csr: Csr, start: int, end: int, sides: np.ndarray, gains: np.ndarray, degrees: np.ndarray
) -> tuple[float, float, float]:
    """Fill what each move saves; return the cut, side 1's weight and the part's weight."""
    indptr, indices, weights, vertex_weights = csr
    cut = second = total = 0.0
    for tail in range(start, end):
        degree = toward = 0.0
        if weights.size:
            for arc in range(indptr[tail], indptr[tail + 1]):
                toward += weights[arc] * sides[indices[arc]]
                degree += weights[arc]
        else:
            count = 0
            for arc in range(indptr[tail], indptr[tail + 1]):
                count += sides[indices[arc]]
            toward, degree = count, indptr[tail + 1] - indptr[tail]
        across = degree - toward if sides[tail] else toward
        gains[tail], degrees[tail] = 2 * across - degree, degree
        cut += across
        second += vertex_weights[tail] * sides[tail]
        total += vertex_weights[tail]
    return cut / 2, second, total


@inline
def _flip(csr: Csr, tail: int, sides: np.ndarray, gains: np.ndarray) -> None:
    indptr, indices, weights, _ = csr
    own = sides[tail]
    for arc in range(indptr[tail], indptr[tail + 1]):
        head = indices[arc]
        gains[head] += (weights[arc] if weights.size else 1.0) * (2.0 - 4.0 * (sides[head] ^ own))
    sides[tail] = 1 - own
    gains[tail] = -gains[tail]


@kernel
def _descend(
    batch: Batch, shares: np.ndarray, sides: np.ndarray, gains: np.ndarray, degrees: np.ndarray
) -> None:
    csr = batch.csr
    for part in range(batch.starts.size):
        start, end = np.uint32(batch.starts[part]), np.uint32(batch.ends[part])
        cut, second, total = _count_gains(csr, start, end, sides, gains, degrees)
        share, unit = second / total, 1 / total
        for _ in range(_GREEDY_PASSES):
            moves = 0
            for tail in range(start, end):
                moved = share + csr.vertex_weights[tail] * unit * (1.0 - 2.0 * sides[tail])
                sparser = (cut - gains[tail]) * share * (1 - share) < cut * moved * (1 - moved)
                lighter, before = min(moved, 1 - moved), min(share, 1 - share)
                if (sparser and lighter >= shares[part]) or before < min(lighter, shares[part]):
                    cut, share = cut - gains[tail], moved
                    _flip(csr, tail, sides, gains)
                    moves += 1
            if moves * 200 <= end - start:
                break


@inline
def _settle(
    heaps: np.ndarray,
    side: int,
    size: int,
    at: int,
    vertex: int,
    keys: np.ndarray,
    places: np.ndarray,
) -> None:
    """Put `vertex` into the hole `at` of one side's max-heap, and sift it either way."""
    key = keys[vertex]
    while at > 0 and keys[heaps[side, (at - 1) >> 1]] < key:
        heaps[side, at] = heaps[side, (at - 1) >> 1]
        places[heaps[side, at]] = at
        at = (at - 1) >> 1
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and keys[heaps[side, child + 1]] > keys[heaps[side, child]]:
            child += 1
        if keys[heaps[side, child]] <= key:
            break
        heaps[side, at] = heaps[side, child]
        places[heaps[side, at]] = at
        at = child
    heaps[side, at] = vertex
    places[vertex] = at


@kernel
def _climb(
    batch: Batch,
    shares: np.ndarray,
    passes: int,
    sides: np.ndarray,
    reals: np.ndarray,
    heaps: np.ndarray,
    places: np.ndarray,
    filled: np.ndarray,
) -> None:
    """Move the best free vertex, even uphill, then go back to the best split that was passed."""
    csr = batch.csr
    indptr, indices, _, vertex_weights = csr
    gains, degrees, keys, history = reals[0], reals[1], reals[2], heaps[2]
    for part in range(batch.starts.size):
        start, end = batch.starts[part], batch.ends[part]
        cut, second, total = _count_gains(csr, start, end, sides, gains, degrees)
        share, least = second / total, shares[part]
        patience = min(8 + (end - start) // 8, _MAX_PATIENCE)
        for _ in range(passes):
            # To first order, the ratio prices weight that moves to side 1 at `tilt` a unit.
            tilt = cut * (1 - 2 * share) / max(share * (1 - share), least) / total
            filled[0] = filled[1] = 0
            for tail in range(start, end):
                places[tail] = _FREE
                if gains[tail] > -degrees[tail]:
                    side = sides[tail]
                    keys[tail] = gains[tail] + tilt * vertex_weights[tail] * (1.0 - 2.0 * side)
                    filled[side] += 1
                    _settle(heaps, side, filled[side], filled[side] - 1, tail, keys, places)
            best, best_cut, best_share, kept, moves = _score(cut, share, least), cut, share, 0, 0
            while moves - kept < patience and filled[0] + filled[1] > 0:
                chosen, score, new_share = 0, np.inf, share
                for side in range(2):
                    if filled[side]:
                        top = heaps[side, 0]
                        moved = share + vertex_weights[top] / total * (1 - 2 * side)
                        outcome = _score(cut - gains[top], moved, least)
                        if not outcome >= score:
                            chosen, score, new_share = side, outcome, moved
                tail = heaps[chosen, 0]
                filled[chosen] -= 1
                _settle(
                    heaps, chosen, filled[chosen], 0, heaps[chosen, filled[chosen]], keys, places
                )
                places[tail] = _LOCKED
                cut, share = cut - gains[tail], new_share
                _flip(csr, tail, sides, gains)
                for arc in range(indptr[tail], indptr[tail + 1]):
                    head = indices[arc]
                    at, side = places[head], sides[head]
                    if at != _LOCKED:
                        if at == _FREE:
                            at = filled[side]
                            filled[side] += 1
                        keys[head] = gains[head] + tilt * vertex_weights[head] * (1.0 - 2.0 * side)
                        _settle(heaps, side, filled[side], at, head, keys, places)
                history[moves] = tail
                moves += 1
                if score < best * (1 - 1e-12):
                    best, best_cut, best_share, kept = score, cut, share, moves
            for move in range(kept, moves):
                _flip(csr, history[move], sides, gains)
            cut, share = best_cut, best_share
            if kept == 0:
                break


def descend(batch: Batch, shares: np.ndarray, sides: np.ndarray) -> np.ndarray:
    """Make the moves that lower a ratio at once, in place, and return `sides`."""
    _descend(batch, shares, sides, *np.empty((2, batch.csr.n)))
    return sides


def climb(batch: Batch, shares: np.ndarray, sides: np.ndarray, passes: int = 4) -> np.ndarray:
    """Search past local minima, in place, and return `sides`. `shares` must be positive."""
    n = batch.csr.n
    scratch = np.empty((3, n)), np.empty((3, n), np.uint32), np.empty(n, np.int32)
    _climb(batch, shares, passes, sides, *scratch, np.zeros(2, np.int64))
    return sides
