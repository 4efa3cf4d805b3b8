"""Graphs without a geometry: random trees, small worlds and networks with heavy tails."""

import numpy as np

from semicut.models import sampling

#: The Graph 500 benchmark's chances of the four quadrants.
_QUADRANTS = (0.57, 0.19, 0.19, 0.05)
RMAT_EDGES = 8
#: A small world's ring joins vertices up to so many steps apart, and rewires this share.
_RING_REACH, _REWIRED = 3, 0.05


def rmat(n: int, rng: np.random.Generator) -> np.ndarray:
    ends = np.zeros((2, RMAT_EDGES * n), np.int32)
    for bit in range((n - 1).bit_length()):
        quadrants = rng.choice(4, ends.shape[1], p=_QUADRANTS)
        ends += np.array(np.divmod(quadrants, 2), np.int32) << bit
    return ends % n


def attachment(n: int, links: int, rng: np.random.Generator) -> np.ndarray:
    """Join each vertex to `links` earlier ones, drawn by degree. One link makes a tree."""
    tails = np.repeat(np.arange(1, n), links)
    # A random end of an earlier vertex's edge is a vertex drawn by degree.
    picks = rng.integers(np.maximum(2 * links * (tails - 1), 1))
    ends = [0] * (2 * tails.size)
    ends[1::2] = tails.tolist()
    for edge, pick in enumerate(picks.tolist()):
        ends[2 * edge] = ends[pick]
    return sampling.edge_set(tails, np.array(ends[::2]))


def uniform_tree(n: int, rng: np.random.Generator) -> np.ndarray:
    """Return a tree that is uniform among all once renumbered at random, by Aldous's method."""
    later = np.arange(1, n)
    return sampling.edge_set(later, np.minimum(rng.integers(n, size=n - 1), later - 1))


def small_world(n: int, rng: np.random.Generator) -> np.ndarray:
    """Return Watts and Strogatz's ring, with some edges led to random vertices."""
    tails = np.repeat(np.arange(n), _RING_REACH)
    heads = (tails + np.tile(np.arange(1, _RING_REACH + 1), n)) % n
    rewired = rng.random(tails.size) < _REWIRED
    return sampling.edge_set(tails, np.where(rewired, rng.integers(n, size=tails.size), heads))
