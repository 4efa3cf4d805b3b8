"""Any number of planted parts, each with an interior of the adversary's choice."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from semicut.checks import check_number, check_whole
from semicut.errors import InputError
from semicut.graph.core import MAX_INDEX
from semicut.models import sampling
from semicut.models.interiors import builder_of, check_interior
from semicut.models.planted import (
    PlantedInstance,
    after_deletions,
    check_adversary,
    shuffled_bicliques,
)
from semicut.models.side import InteriorBuilder, Side
from semicut.runtime.arithmetic import dot

Interiors = str | InteriorBuilder | Sequence[str]
#: PIE draws the edges of each pair of parts apart.
_MOST_PIE_PARTS = 256


def _interiors(interior: Interiors) -> list[str | InteriorBuilder]:
    if callable(interior):
        return [interior]
    return [*(interior.split("+") if isinstance(interior, str) else interior)]


def _bounds(n: int, k: int, size_ratio: float) -> np.ndarray:
    """Return where each part begins, and n; the sizes fall geometrically."""
    if size_ratio == 1:
        return np.arange(k + 1) * n // k
    running = np.cumsum(np.float_power(size_ratio, np.linspace(1, 0, k)))
    return np.append(0, np.rint(running / running[-1] * (n - k)).astype(int)) + np.arange(k + 1)


def _mean_outsiders(bounds: np.ndarray) -> float:
    sizes = np.diff(bounds).astype(float)
    return float(bounds[-1] - dot(sizes, sizes) / bounds[-1])


def _across(
    bounds: np.ndarray, probability: float, cross: str, rng: np.random.Generator
) -> np.ndarray:
    """Return edges between the parts; those drawn at random come with some inside."""
    if cross == "random":
        return sampling.random_blocks(int(bounds[-1]), probability, rng)
    sizes, edges = np.diff(bounds).tolist(), []
    for left, right in combinations(range(len(sizes)), 2):
        tails, heads = shuffled_bicliques(sizes[left], sizes[right], probability, rng)
        edges.append(sampling.edge_set(tails + bounds[left], heads - sizes[left] + bounds[right]))
    return sampling.joined(edges)


def check_blocks(
    n: int,
    *,
    k: int = 8,
    size_ratio: float = 1.0,
    degree_across: float = 4.0,
    degree_inside: float = 20.0,
    interior: Interiors = "random",
    options: Mapping[str, Any] | None = None,
    strength: float = 1.0,
    cross: str = "random",
    delete_random: float = 0.0,
    delete_targeted: float = 0.0,
    seed: int = 0,
) -> None:
    """Raise `InputError` if `block_instance` would, without sampling."""
    check_whole("n", n, 2, MAX_INDEX)
    check_whole("k", k, 2, int(n))
    check_number("size_ratio", size_ratio, 1, n)
    check_number("degree_across", degree_across, 0, _mean_outsiders(_bounds(n, k, size_ratio)))
    check_number("degree_inside", degree_inside, 0)
    if not _interiors(interior):
        raise InputError("interior must name at least one interior")
    for name in _interiors(interior):
        check_interior("interior", name, options)
    check_adversary(strength, cross, delete_random, delete_targeted)
    if cross == "pie":
        check_whole("k, with cross=pie,", k, 2, _MOST_PIE_PARTS)
    check_whole("seed", seed, 0)
    sampling.check_edge_count(n * (min(degree_inside, n * size_ratio / k) + degree_across) / 2)


def block_instance(
    n: int,
    *,
    k: int = 8,
    size_ratio: float = 1.0,
    degree_across: float = 4.0,
    degree_inside: float = 20.0,
    interior: Interiors = "random",
    options: Mapping[str, Any] | None = None,
    strength: float = 1.0,
    cross: str = "random",
    delete_random: float = 0.0,
    delete_targeted: float = 0.0,
    seed: int = 0,
) -> PlantedInstance:
    """Sample k parts, the first `size_ratio` times as large as the last.

    Interiors joined by `+` go to the parts in turn. The rest is as in `planted_instance`.

    Examples
    --------
    >>> np.bincount(block_instance(90, k=3, interior="random+torus").labels).tolist()
    [30, 30, 30]
    """
    check_blocks(**locals())
    n, names = int(n), _interiors(interior)
    bounds = _bounds(n, k, size_ratio)
    rng_cross, rng_shuffle, *streams, rng_delete = np.random.default_rng(seed).spawn(k + 3)
    owners, exposed, edges = np.repeat(np.arange(k), np.diff(bounds)), np.zeros(n, bool), []
    across = _across(bounds, degree_across / _mean_outsiders(bounds), cross, rng_cross)
    across = across[:, owners[across[0]] != owners[across[1]]]
    across.flags.writeable = False
    for part, (first, size) in enumerate(
        zip(bounds.tolist(), np.diff(bounds).tolist(), strict=False)
    ):
        side = Side(size, min(degree_inside, size - 1), strength, streams[part], across, first, n)
        inside, count = builder_of(names[part % len(names)])(side, **options or {})
        exposed[first : first + count] = True
        edges.append(inside + first)
    across = across[:, exposed[across].all(axis=0)]
    within = sampling.joined(edges)
    del edges, side
    across = after_deletions(across, within, n, delete_random, delete_targeted, rng_delete)
    numbers, labels = rng_shuffle.permutation(n).astype(np.int32), np.empty(n, np.int32)
    labels[numbers] = owners
    graph = sampling.renumbered_graph(sampling.joined([within, across]), numbers)
    return PlantedInstance(graph, labels, float(across.shape[1]), degree_across * n / 2)
