"""Find violated paths of two hops, everywhere at once.

In an expander the relaxation cheats by leaning each vertex a little towards its neighbours
across the cut. A few shortest-path trees cannot reach all those vertices.
"""

import numpy as np

from semicut.bounds.problem import Bundle, Problem
from semicut.bounds.rows import distance
from semicut.runtime.jit import kernel

_TRIES = 6


@kernel
def _extend(
    indptr: np.ndarray,
    heads: np.ndarray,
    arc_links: np.ndarray,
    vectors: np.ndarray,
    lengths: np.ndarray,
    middles: np.ndarray,
    draws: np.ndarray,
    hops: np.ndarray,
    ends: np.ndarray,
    violations: np.ndarray,
) -> None:
    """Give each first hop the most violated of a few second hops, in `hops` and `ends`."""
    for path in range(middles.size):
        first = np.int64(indptr[middles[path]])
        degree = np.int64(indptr[middles[path] + 1]) - first
        position = int(draws[path] * degree)
        for _ in range(min(int(degree), _TRIES)):
            position = position + 1 if position + 1 < degree else 0
            head, link = heads[first + position], arc_links[first + position]
            walked = lengths[hops[path, 0]] + lengths[link]
            violation = distance(vectors, ends[path, 0], head) - walked
            if violation > violations[path]:
                violations[path], hops[path, 1], ends[path, 1] = violation, link, head


def find_corners(
    problem: Problem, vectors: np.ndarray, lengths: np.ndarray, count: int, rng: np.random.Generator
) -> Bundle:
    """Return up to `count` paths, whose first hops are drawn by their share of the objective."""
    running = np.cumsum(lengths * problem.capacities)
    drawn = np.searchsorted(running, (np.arange(count) + rng.random()) * (running[-1] / count))
    drawn, side = np.minimum(drawn, running.size - 1), (np.arange(count) + rng.integers(2)) % 2
    hops, ends = np.zeros((count, 2), np.uint32), np.zeros((count, 2), np.uint32)
    hops[:, 0], ends[:, 0] = drawn, problem.links[drawn, side]
    middles, violations = problem.links[drawn, 1 - side], np.zeros(count)
    _extend(*problem.arcs, vectors, lengths, middles, rng.random(count), hops, ends, violations)
    keep = violations > violations.mean() / 2
    return Bundle(2 * np.arange(np.count_nonzero(keep) + 1), hops[keep].ravel(), ends[keep])
