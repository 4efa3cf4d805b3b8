"""What the adversary builds inside one side of the planted cut."""

import inspect
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from semicut.checks import check_choice, check_whole
from semicut.errors import InputError
from semicut.models.decoy import decoy
from semicut.models.sampling import CHUNK, edge_set, joined, random_bipartite, random_blocks
from semicut.models.side import Interior, InteriorBuilder, Side

#: At strength 1, so many edges lie in blocks, or at hubs, for each one in the background.
BLOCK_ODDS = 9
#: The share of a side in pockets or tails at strength 1, and the most at any strength.
HANGING_SHARE, MAX_HANGING_SHARE = 0.1, 0.9
#: Not every choice of a neighbour is returned, so k choices give a mean degree near 1.14 k.
_DEGREE_PER_NEIGHBOUR = 1.14


def _erdos_renyi(size: int, degree: float, rng: np.random.Generator) -> np.ndarray:
    return random_blocks(size, degree / max(size - 1, 1), rng)


def _random(side: Side) -> Interior:
    return Interior(_erdos_renyi(side.size, side.degree, side.rng), side.size)


def _geometric(side: Side) -> Interior:
    from scipy.spatial import KDTree

    size, degree, rng = side.size, side.degree, side.rng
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


def _powerlaw(side: Side) -> Interior:
    """Draw both ends of each edge by weight; degrees have the exponent 2 + 1 / (2·strength)."""
    size, degree, strength, rng = side.size, side.degree, side.strength, side.rng
    power = 1 + 2 * strength
    # Ranks start at an offset, or the heaviest vertices would draw the same edges many times.
    offset = 10.0
    low, high = offset ** (1 / power), (size + offset) ** (1 / power)

    def draw(count: int) -> np.ndarray:
        ranks = np.float_power(rng.uniform(low, high, (2, count)), power) - offset
        return np.clip(ranks, 0, size - 1).astype(np.int32)

    total = round(size * degree / 2)
    counts = (min(CHUNK, total - first) for first in range(0, total, CHUNK))
    return Interior(joined(map(draw, counts)), size)


def _clustered_degree(degree: float, odds: float) -> float:
    return degree * odds / (1 + odds)


def _cliques(side: Side) -> Interior:
    size, degree, strength, rng = side.size, side.degree, side.strength, side.rng
    members = round(_clustered_degree(degree, strength)) + 1
    cliques = random_blocks(members, 1.0, rng, size // members)
    background = _erdos_renyi(size, degree - 2 * cliques.shape[1] / size, rng)
    return Interior(joined([cliques, background]), size)


def _blocks(side: Side, *, blocks: int = 8) -> Interior:
    size, degree, strength, rng = side.size, side.degree, side.strength, side.rng
    members = size // blocks
    clustered = min(_clustered_degree(degree, BLOCK_ODDS * strength), max(members - 1, 0))
    dense = random_blocks(members, clustered / max(members - 1, 1), rng, blocks)
    return Interior(joined([dense, _erdos_renyi(size, degree - clustered, rng)]), size)


def _hubs(side: Side) -> Interior:
    """Join each vertex to about half of a few hubs, which then decide where all of them belong."""
    size, degree, strength, rng = side.size, side.degree, side.strength, side.rng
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


def _pockets(side: Side, *, members: int = 20) -> Interior:
    size, degree, strength, rng = side.size, side.degree, side.strength, side.rng
    count = _hanging_count(size, members, strength)
    cliques = random_blocks(members, 1.0, rng, count)
    return _hung_on_core(size, degree, cliques, count, members, rng)


def _tails(side: Side, *, length: int = 50) -> Interior:
    size, degree, strength, rng = side.size, side.degree, side.strength, side.rng
    count = _hanging_count(size, length, strength)
    rows = np.arange(count * length).reshape(count, length)
    return _hung_on_core(size, degree, edge_set(rows[:, :-1], rows[:, 1:]), count, length, rng)


def _torus(side: Side) -> Interior:
    """Rows of ⌈√size⌉ vertices, the last maybe shorter; each row and column is a cycle."""
    size = side.size
    width, vertices = math.isqrt(size - 1) + 1, np.arange(size)
    row_start = vertices - vertices % width
    right = np.where(vertices + 1 < np.minimum(row_start + width, size), vertices + 1, row_start)
    below = np.where(vertices + width < size, vertices + width, vertices % width)
    return Interior(edge_set(np.tile(vertices, 2), np.concatenate([right, below])), size)


def _hypercube(side: Side) -> Interior:
    size = side.size

    def along(bit: int) -> np.ndarray:
        upper = np.flatnonzero(np.arange(size) & 1 << bit)
        return edge_set(upper, upper ^ 1 << bit)

    return Interior(joined(map(along, range((size - 1).bit_length()))), size)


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
    "decoy": decoy,
}


def builder_of(interior: str | InteriorBuilder) -> InteriorBuilder:
    return INTERIORS[interior] if isinstance(interior, str) else interior


def check_interior(
    key: str, interior: str | InteriorBuilder, options: Mapping[str, Any] | None
) -> None:
    """Check the interior that `key` names, and its options. A function checks its own."""
    if not isinstance(options, Mapping | None):
        raise InputError(f"the options of {key} are given as options.NAME=VALUE, not {options!r}")
    if callable(interior):
        return
    check_choice(key, interior, INTERIORS)
    known = list(inspect.signature(INTERIORS[interior]).parameters)[1:]
    for name, value in (options or {}).items():
        if name not in known:
            raise InputError(
                f"the interior {interior} has no option {name}; it has {', '.join(known) or 'none'}"
            )
        check_whole(name, value, 1, 2**31 - 1)
