"""Single-vertex moves that lower a split's ratio: greedy, or as in Fiduccia–Mattheyses."""

import numpy as np

from semicut.graph import Csr
from semicut.refinement.queue import FLAG, clear, new_queue, push, remove, top
from semicut.runtime.jit import inline, kernel, signed
from semicut.sparsest.batch import Batch
from semicut.state.level import typical_weight

_GREEDY_PASSES = 6
_MAX_PATIENCE = 200
_UNBALANCED = 1e300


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


@kernel
def _climb(batch: Batch, shares: np.ndarray, passes: int, sides: np.ndarray, unit: float) -> None:
    """Move the best free vertex, even uphill, then go back to the best split that was passed."""
    csr, n = batch.csr, sides.size
    indptr, indices, _, vertex_weights = csr
    queue, gains, degrees = new_queue(np.zeros((n, 4), np.int32), unit), np.empty(n), np.empty(n)
    history = np.empty(n, np.uint32)
    for part in range(batch.starts.size):
        start, end = batch.starts[part], batch.ends[part]
        cut, second, total = _count_gains(csr, start, end, sides, gains, degrees)
        share, least = second / total, shares[part]
        patience = min(8 + (end - start) // 8, _MAX_PATIENCE)
        for turn in range(1, passes + 1):
            # To first order, the ratio prices weight that moves to side 1 at `tilt` a unit.
            tilt = cut * (1 - 2 * share) / max(share * (1 - share), least) / total
            for tail in range(start, end):
                if gains[tail] > -degrees[tail]:
                    key = gains[tail] + tilt * vertex_weights[tail] * (1.0 - 2.0 * sides[tail])
                    push(queue, signed(sides[tail]), np.uint32(tail), key)
            best, best_cut, best_share, kept, moves = _score(cut, share, least), cut, share, 0, 0
            while moves - kept < patience:
                chosen, score, new_share = -1, np.inf, share
                for side in range(2):
                    first = top(queue, side)
                    if first >= 0:
                        moved = share + vertex_weights[first] / total * (1 - 2 * side)
                        outcome = _score(cut - gains[first], moved, least)
                        if not outcome >= score:
                            chosen, score, new_share = first, outcome, moved
                if chosen < 0:
                    break
                vertex = np.uint32(chosen)
                remove(queue, vertex)
                queue.links[vertex, FLAG], history[moves] = turn, vertex
                cut, share, moves = cut - gains[vertex], new_share, moves + 1
                _flip(csr, vertex, sides, gains)
                for arc in range(indptr[vertex], indptr[vertex + 1]):
                    head = indices[arc]
                    if queue.links[head, FLAG] != turn:
                        key = gains[head] + tilt * vertex_weights[head] * (1.0 - 2.0 * sides[head])
                        push(queue, signed(sides[head]), head, key)
                if score < best * (1 - 1e-12):
                    best, best_cut, best_share, kept = score, cut, share, moves
            clear(queue)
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
    _climb(batch, shares, passes, sides, typical_weight(batch.csr))
    return sides
