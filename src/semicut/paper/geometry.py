"""Squared distances between the vectors of an embedding (float32, one row a vertex)."""

import numpy as np

from semicut.paper.budget import Budget
from semicut.runtime.jit import kernel, prefetch

#: A table of distances is built this many entries at a time.
TABLE_ENTRIES = 1 << 18
#: Entries of such a table that cost as much as one visit to an arc.
ENTRIES_PER_ARC = 4


@kernel
def _fill_lengths(
    vectors: np.ndarray, tails: np.ndarray, heads: np.ndarray, lengths: np.ndarray
) -> None:
    for pair in range(tails.size):
        if pair + 16 < tails.size:
            prefetch(vectors, np.int64(heads[pair + 16]) * vectors.shape[1])
        tail, head = tails[pair], heads[pair]
        total = 0.0
        for axis in range(vectors.shape[1]):
            difference = vectors[tail, axis] - vectors[head, axis]
            total += difference * difference
        lengths[pair] = total


def pair_lengths(vectors: np.ndarray, tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
    """Return |v_tail - v_head|² for each pair."""
    lengths = np.empty(tails.size)
    ends = (np.require(end, np.int32, ("C", "W")).view(np.uint32) for end in (tails, heads))
    _fill_lengths(np.require(vectors, np.float32, ("C", "W")), *ends, lengths)
    return lengths


def squared_norms(vectors: np.ndarray) -> np.ndarray:
    return np.einsum("ij,ij->i", vectors, vectors)


def distance_table(rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """Return the squared distance from each of `rows` to each of `columns`."""
    ones = np.ones(max(len(rows), len(columns)), rows.dtype)
    left = np.column_stack([rows, squared_norms(rows), ones[: len(rows)]])
    right = np.column_stack([-2 * columns, ones[: len(columns)], squared_norms(columns)])
    return left @ right.T


def _slices(rows: int, columns: int) -> list[slice]:
    height = max(1, TABLE_ENTRIES // columns)
    return [slice(first, first + height) for first in range(0, rows, height)]


def nearest(
    points: np.ndarray, centres: np.ndarray, budget: Budget
) -> tuple[np.ndarray, np.ndarray]:
    """Return each point's nearest centre, and the squared distance to it."""
    which, distances = np.empty(len(points), np.int32), np.empty(len(points))
    for rows in _slices(len(points), len(centres)):
        table = distance_table(points[rows], centres)
        which[rows] = table.argmin(axis=1)
        distances[rows] = table[np.arange(len(table)), which[rows]]
        budget.spend(table.size // ENTRIES_PER_ARC)
    return which, distances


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


def ball_weights(
    centres: np.ndarray, points: np.ndarray, weights: np.ndarray, radius: float, budget: Budget
) -> np.ndarray:
    """Return the weight of the `points` within squared distance `radius` of each centre."""
    totals, shares = np.empty(len(centres)), weights.astype(np.float32)
    for rows in _slices(len(centres), len(points)):
        table = distance_table(centres[rows], points)
        totals[rows] = (table <= radius).astype(np.float32) @ shares
        budget.spend(table.size // ENTRIES_PER_ARC)
    return totals


def spaced_out(points: np.ndarray, gap: float) -> np.ndarray:
    """Return the positions of a maximal set of `points` that lie more than `gap` apart."""
    near = distance_table(points, points) <= gap
    covered, chosen = np.zeros(len(points), bool), []
    while not covered.all():
        chosen.append(int(covered.argmin()))
        covered |= near[chosen[-1]]
        covered[chosen[-1]] = True
    return np.array(chosen, np.intp)
