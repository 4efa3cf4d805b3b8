"""Random edge sets, drawn in time linear in their size.

An edge set is an int32 array of shape (2, m): tails above heads.
"""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from semicut.errors import InputError
from semicut.graph import Graph, from_edges
from semicut.graph.core import MAX_INDEX

#: Temporary arrays hold this many entries at most.
CHUNK = 1 << 22


def edge_set(tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
    return np.stack([tails.ravel(), heads.ravel()], dtype=np.int32, casting="same_kind")


def joined(edge_sets: Iterable[np.ndarray]) -> np.ndarray:
    return np.concatenate([np.empty((2, 0), np.int32), *edge_sets], axis=1)


def _successes(trials: int, probability: float, rng: np.random.Generator) -> Iterator[np.ndarray]:
    """Yield, in rising chunks, which of the independent trials succeed, by geometric skips."""
    if probability <= 0:
        return
    rate = math.inf if probability >= 1 else -math.log1p(-probability)
    last = -1
    while last < trials - 1:
        expected = (trials - last) * min(probability, 1)
        count = min(CHUNK, int(expected + 4 * math.sqrt(expected)) + 1)
        with np.errstate(over="ignore"):
            skips = np.minimum(rng.standard_exponential(count) / rate, 2.0 * trials)
        positions = last + np.cumsum(skips.astype(np.int64) + 1)
        beyond = positions >= trials
        if beyond.any():
            yield positions[: beyond.argmax()]
            return
        yield positions
        last = int(positions[-1])


def random_bipartite(
    left: int, right: int, probability: float, rng: np.random.Generator
) -> np.ndarray:
    """Join each of the first `left` vertices to each of the next `right`, independently."""
    return joined(
        edge_set(pairs // right, left + pairs % right)
        for pairs in _successes(left * right, probability, rng)
    )


def random_blocks(
    size: int, probability: float, rng: np.random.Generator, blocks: int = 1
) -> np.ndarray:
    """Return `blocks` Erdős–Rényi graphs of `size` vertices each, side by side."""
    per_block = size * (size - 1) // 2

    def decode(pairs: np.ndarray) -> np.ndarray:
        # Around a circle, each pair is one start and one step of at most half a turn.
        block, pair = np.divmod(pairs, per_block)
        step, start = np.divmod(pair, size)
        return edge_set(block * size + start, block * size + (start + step + 1) % size)

    return joined(map(decode, _successes(blocks * per_block, probability, rng)))


def random_band(size: int, width: int, probability: float, rng: np.random.Generator) -> np.ndarray:
    """Join each vertex to each of the next `width`, independently."""

    def decode(pairs: np.ndarray) -> np.ndarray:
        tails, steps = np.divmod(pairs, width)
        inside = tails + steps + 1 < size
        return edge_set(tails[inside], (tails + steps + 1)[inside])

    return joined(map(decode, _successes(size * width, probability, rng)))


def delete_at_random(edges: np.ndarray, share: float, rng: np.random.Generator) -> np.ndarray:
    """Delete each edge independently with probability `share`."""
    return edges[:, rng.random(edges.shape[1]) >= share] if share else edges


def delete_at_victims(edges: np.ndarray, share: float, victims: np.ndarray) -> np.ndarray:
    """Strip the vertices of their edges in the order `victims`, until `share` of them is gone."""
    doomed = round(share * edges.shape[1])
    if doomed == 0:
        return edges
    turn = np.empty(victims.size, np.int32)
    turn[victims] = np.arange(victims.size)
    order = np.argsort(np.minimum(turn[edges[0]], turn[edges[1]]), kind="stable")
    return edges[:, order[doomed:]]


def renumbered_graph(edges: np.ndarray, numbers: np.ndarray) -> Graph:
    """Return the simple graph in which vertex v is called `numbers[v]`. Overwrites `edges`."""
    for first in range(0, edges.shape[1], CHUNK):
        edges[:, first : first + CHUNK] = numbers[edges[:, first : first + CHUNK]]
    graph = from_edges(numbers.size, edges[0], edges[1])
    # Overlapping layers of a model repeat edges by design, which deserves no note.
    return Graph(graph.indptr, graph.indices)


def check_edge_count(expected: float) -> None:
    if expected > MAX_INDEX // 2:
        raise InputError(
            f"these parameters give about {expected:.3g} edges, "
            f"and a graph may have {MAX_INDEX // 2:,}"
        )
