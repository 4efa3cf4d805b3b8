"""Squared distances between the vectors of an embedding, which the paper calls lengths.

Vectors are the rows of a float32 table whose width is a multiple of `LANES`. Every sum has a
fixed order, so that no result depends on the processor.
"""

import numpy as np
from scipy import sparse

from semicut.linalg.operator import LANES, row_arrays
from semicut.paper.budget import Budget
from semicut.runtime.jit import inline, kernel, prefetch
from semicut.runtime.vectors import add_scaled, dot, load

#: One call of a kernel measures about this many lengths between points and centres.
_BATCH = 1 << 22
#: So many such lengths, whose ends stay in the cache, cost as much as one visit to an arc.
_LENGTHS_PER_ARC = 4
_LOOKAHEAD = 16
_TINY = 1e-30


def padded(columns: np.ndarray) -> np.ndarray:
    """Return any table as vectors, with zeros up to a multiple of `LANES` columns."""
    vectors = np.zeros((len(columns), columns.shape[1] + -columns.shape[1] % LANES), np.float32)
    vectors[:, : columns.shape[1]] = columns
    return vectors


def _checked(vectors: np.ndarray) -> np.ndarray:
    if vectors.shape[1] % LANES:
        return padded(vectors)
    return np.require(vectors, np.float32, ("C", "W"))


@inline
def _length(first: np.ndarray, row: int, second: np.ndarray, other: int) -> float:
    blocks = first.shape[1] // LANES
    total = np.float32(0.0)
    for block in range(blocks):
        own = load(first, row * blocks + block)
        difference = add_scaled(own, -1.0, load(second, other * blocks + block))
        total += dot(difference, difference)
    return total  # type: ignore[return-value]


@kernel
def _fill_pair_lengths(
    vectors: np.ndarray, tails: np.ndarray, heads: np.ndarray, lengths: np.ndarray
) -> None:
    for pair in range(tails.size):
        if pair + _LOOKAHEAD < tails.size:
            prefetch(vectors, heads[pair + _LOOKAHEAD] * vectors.shape[1])
        lengths[pair] = _length(vectors, tails[pair], vectors, heads[pair])


def pair_lengths(vectors: np.ndarray, tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
    """Return |v_tail − v_head|² for each pair."""
    lengths = np.empty(tails.size)
    ends = (np.require(end, np.int32, ("C", "W")).view(np.uint32) for end in (tails, heads))
    _fill_pair_lengths(_checked(vectors), *ends, lengths)
    return lengths


@kernel
def _fill_vertex_lengths(
    indptr: np.ndarray,
    indices: np.ndarray,
    amounts: np.ndarray,
    vectors: np.ndarray,
    lengths: np.ndarray,
) -> None:
    for tail in range(lengths.size):
        total = 0.0
        for arc in range(indptr[tail], indptr[tail + 1]):
            if arc + _LOOKAHEAD < indices.size:
                prefetch(vectors, indices[arc + _LOOKAHEAD] * vectors.shape[1])
            total += amounts[arc] * _length(vectors, tail, vectors, indices[arc])
        lengths[tail] = total / 2


def vertex_lengths(links: sparse.csr_array, vectors: np.ndarray) -> np.ndarray:
    """Return ½·Σ_j links_ij·|v_i − v_j|² for each i. These sum to ⟨Laplacian(links), X⟩."""
    amounts = np.require(links.data, np.float64, ("C", "W"))
    lengths = np.empty(len(vectors))
    _fill_vertex_lengths(*row_arrays(links), amounts, _checked(vectors), lengths)
    return lengths


def squared_norms(vectors: np.ndarray) -> np.ndarray:
    return np.einsum("ij,ij->i", vectors, vectors)


def unit_rows(vectors: np.ndarray) -> np.ndarray:
    """Return the vectors at unit length; one without a direction gets the first axis."""
    norms = squared_norms(vectors)
    units = vectors / np.sqrt(np.maximum(norms, _TINY))[:, None]
    units[norms < _TINY, 0] = 1.0
    return units


def rising_order(scores: np.ndarray) -> np.ndarray:
    """Return a stable `argsort` of the scores in single precision, but several times as fast."""
    bits = scores.astype(np.float32).view(np.int32).astype(np.int64)
    # Negative floats rise as their bits fall. With the position in the key there are no ties.
    ranks = bits ^ ((bits >> 31) & 0x7FFFFFFF)
    return np.sort((ranks << 32) | np.arange(scores.size)) & 0xFFFFFFFF


@kernel
def _fill_nearest(
    points: np.ndarray, centres: np.ndarray, which: np.ndarray, lengths: np.ndarray
) -> None:
    for point in range(len(points)):
        lengths[point] = np.inf
        for centre in range(len(centres)):
            length = _length(points, point, centres, centre)
            if length < lengths[point]:
                lengths[point] = length
                which[point] = centre


def _batches(rows: int, columns: int) -> list[slice]:
    height = max(1, _BATCH // max(columns, 1))
    return [slice(first, first + height) for first in range(0, rows, height)]


def nearest(
    points: np.ndarray, centres: np.ndarray, budget: Budget
) -> tuple[np.ndarray, np.ndarray]:
    """Return each point's nearest centre, and the squared distance to it."""
    points = _checked(points)
    centres = _checked(centres)
    which = np.zeros(len(points), np.int32)
    lengths = np.empty(len(points))
    for rows in _batches(len(points), len(centres)):
        _fill_nearest(points[rows], centres, which[rows], lengths[rows])
        budget.spend(which[rows].size * len(centres) // _LENGTHS_PER_ARC)
    return which, lengths


def weighted_sample(
    weights: np.ndarray, count: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Return at most `count` distinct positions, and the weight that each stands for."""
    if count >= weights.size:
        return np.arange(weights.size), weights
    cumulative = np.cumsum(weights)
    draws = np.searchsorted(cumulative, np.sort(rng.random(count)) * cumulative[-1])
    positions, repeats = np.unique(draws, return_counts=True)
    return positions, repeats * (cumulative[-1] / count)


@kernel
def _fill_ball_weights(
    centres: np.ndarray, points: np.ndarray, weights: np.ndarray, radius: float, totals: np.ndarray
) -> None:
    for centre in range(len(centres)):
        total = 0.0
        for point in range(len(points)):
            if _length(centres, centre, points, point) <= radius:
                total += weights[point]
        totals[centre] = total


def ball_weights(
    centres: np.ndarray, points: np.ndarray, weights: np.ndarray, radius: float, budget: Budget
) -> np.ndarray:
    """Return the weight of the `points` within squared distance `radius` of each centre."""
    centres = _checked(centres)
    points = _checked(points)
    totals = np.empty(len(centres))
    for rows in _batches(len(centres), len(points)):
        _fill_ball_weights(centres[rows], points, np.array(weights), radius, totals[rows])
        budget.spend(totals[rows].size * len(points) // _LENGTHS_PER_ARC)
    return totals


@kernel
def _mark_spaced_out(points: np.ndarray, gap: float, chosen: np.ndarray) -> None:
    for point in range(len(points)):
        chosen[point] = True
        for earlier in range(point):
            if chosen[earlier] and _length(points, point, points, earlier) <= gap:
                chosen[point] = False
                break


def spaced_out(points: np.ndarray, gap: float) -> np.ndarray:
    """Return the positions of a maximal set of `points` that lie more than `gap` apart."""
    chosen = np.empty(len(points), np.bool_)
    _mark_spaced_out(_checked(points), gap, chosen)
    return np.flatnonzero(chosen)
