"""What the adversary builds inside one side of the planted cut."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from semicut.models.sampling import CHUNK, edge_set, joined, random_bipartite, random_blocks

POCKET_SIZE = 20
TAIL_LENGTH = 50
BLOCKS = 8
#: At strength 1, so many edges lie in blocks, or at hubs, for each one in the background.
BLOCK_ODDS = 9
#: The share of a side in pockets or tails at strength 1, and the most at any strength.
HANGING_SHARE, MAX_HANGING_SHARE = 0.1, 0.9
#: Not every choice of a neighbour is returned, so k choices give a mean degree near 1.14 k.
_DEGREE_PER_NEIGHBOUR = 1.14


class Interior(NamedTuple):
    edges: np.ndarray
    #: The vertices from this one on lose their cross edges.
    exposed: int


def _erdos_renyi(size: int, degree: float, rng: np.random.Generator) -> np.ndarray:
    return random_blocks(size, degree / max(size - 1, 1), rng)


def _random(size: int, degree: float, _strength: float, rng: np.random.Generator) -> Interior:
    return Interior(_erdos_renyi(size, degree, rng), size)


def _geometric(size: int, degree: float, _strength: float, rng: np.random.Generator) -> Interior:
    from scipy.spatial import KDTree

    neighbours = min(round(degree / _DEGREE_PER_NEIGHBOUR), size - 1)
    if neighbours == 0:
        return Interior(joined([]), size)
    points = rng.random((size, 2))
    # Queries in the order of a tree's leaves stay in the cache.
    points = points[KDTree(points).indices]
    tree = KDTree(points)
    step = max(1, CHUNK // neighbours)

    def choices(first: int) -> np.ndarray:
        heads = tree.query(points[first : first + step], neighbours + 1)[1][:, 1:]
        return edge_set(np.repeat(np.arange(first, first + len(heads)), neighbours), heads)

    return Interior(joined(map(choices, range(0, size, step))), size)


def _powerlaw(size: int, degree: float, strength: float, rng: np.random.Generator) -> Interior:
    """Draw both ends of each edge by weight; degrees have the exponent 2 + 1 / (2·strength)."""
    power = 1 + 2 * strength
    # Ranks start at an offset, or the heaviest vertices would draw the same edges many times.
    offset = 10.0
    low, high = offset ** (1 / power), (size + offset) ** (1 / power)

    def draw(count: int) -> np.ndarray:
        ranks = rng.uniform(low, high, (2, count)) ** power - offset
        return np.clip(ranks, 0, size - 1).astype(np.int32)

    total = round(size * degree / 2)
    counts = (min(CHUNK, total - first) for first in range(0, total, CHUNK))
    return Interior(joined(map(draw, counts)), size)


def _clustered_degree(degree: float, odds: float) -> float:
    return degree * odds / (1 + odds)


def _cliques(size: int, degree: float, strength: float, rng: np.random.Generator) -> Interior:
    members = round(_clustered_degree(degree, strength)) + 1
    cliques = random_blocks(members, 1.0, rng, size // members)
    background = _erdos_renyi(size, degree - 2 * cliques.shape[1] / size, rng)
    return Interior(joined([cliques, background]), size)


def _blocks(size: int, degree: float, strength: float, rng: np.random.Generator) -> Interior:
    members = size // BLOCKS
    clustered = min(_clustered_degree(degree, BLOCK_ODDS * strength), max(members - 1, 0))
    blocks = random_blocks(members, clustered / max(members - 1, 1), rng, BLOCKS)
    return Interior(joined([blocks, _erdos_renyi(size, degree - clustered, rng)]), size)


def _hubs(size: int, degree: float, strength: float, rng: np.random.Generator) -> Interior:
    """Join each vertex to about half of a few hubs, which then decide where all of them belong."""
    leaning = _clustered_degree(degree, BLOCK_ODDS * strength)
    hubs = math.ceil(leaning)
    spokes = random_bipartite(hubs, size - hubs, leaning / max(2 * hubs, 1), rng)
    return Interior(joined([spokes, _erdos_renyi(size, degree - leaning, rng)]), size)


def _hanging_count(size: int, members: int, strength: float) -> int:
    share = min(HANGING_SHARE * strength, MAX_HANGING_SHARE)
    return min(round(share * size / members), (size - 1) // members)


def _hung_on_core(
    size: int, degree: float, pieces: np.ndarray, count: int, members: int, rng: np.random.Generator
) -> Interior:
    """Tie each of `count` pieces by its first vertex to a random vertex of a random core."""
    core = size - count * members
    ties = edge_set(rng.integers(core, size=count), np.arange(core, size, members))
    return Interior(joined([_erdos_renyi(core, degree, rng), pieces + core, ties]), core)


def _pockets(size: int, degree: float, strength: float, rng: np.random.Generator) -> Interior:
    count = _hanging_count(size, POCKET_SIZE, strength)
    cliques = random_blocks(POCKET_SIZE, 1.0, rng, count)
    return _hung_on_core(size, degree, cliques, count, POCKET_SIZE, rng)


def _tails(size: int, degree: float, strength: float, rng: np.random.Generator) -> Interior:
    count = _hanging_count(size, TAIL_LENGTH, strength)
    rows = np.arange(count * TAIL_LENGTH).reshape(count, TAIL_LENGTH)
    return _hung_on_core(size, degree, edge_set(rows[:, :-1], rows[:, 1:]), count, TAIL_LENGTH, rng)


def _torus(size: int, _degree: float, _strength: float, _rng: np.random.Generator) -> Interior:
    """Rows of ⌈√size⌉ vertices, the last maybe shorter; each row and column is a cycle."""
    width, vertices = math.isqrt(size - 1) + 1, np.arange(size)
    row_start = vertices - vertices % width
    right = np.where(vertices + 1 < np.minimum(row_start + width, size), vertices + 1, row_start)
    below = np.where(vertices + width < size, vertices + width, vertices % width)
    return Interior(edge_set(np.tile(vertices, 2), np.concatenate([right, below])), size)


def _hypercube(size: int, _degree: float, _strength: float, _rng: np.random.Generator) -> Interior:
    def along(bit: int) -> np.ndarray:
        upper = np.flatnonzero(np.arange(size) & 1 << bit)
        return edge_set(upper, upper ^ 1 << bit)

    return Interior(joined(map(along, range((size - 1).bit_length()))), size)


#: Takes the side's size, its mean degree (below its size), the strength and a generator.
InteriorBuilder = Callable[[int, float, float, np.random.Generator], Interior]
INTERIORS: dict[str, InteriorBuilder] = {
    "random": _random,
    "geometric": _geometric,
    "powerlaw": _powerlaw,
    "cliques": _cliques,
    "blocks": _blocks,
    "pockets": _pockets,
    "tails": _tails,
    "torus": _torus,
    "hypercube": _hypercube,
    "hubs": _hubs,
}
