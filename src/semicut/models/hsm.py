"""The hierarchical stochastic model (HSM), with adversaries that delete edges."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from semicut.checks import check_choice, check_number, check_whole
from semicut.graph import Graph
from semicut.graph.core import MAX_INDEX
from semicut.models import sampling
from semicut.models.sampling import check_edge_count
from semicut.runtime.arithmetic import dot

#: A node gives one in so many of its vertices to its first child.
SHAPES = {"balanced": 2, "skewed": 4}


@dataclass(frozen=True)
class HsmInstance:
    graph: Graph
    #: The generating tree in SciPy's format; a node's height is its number of leaves.
    linkage: np.ndarray
    #: That tree's Dasgupta cost on the expected graph, before any deletion.
    expected_cost: float


class _Level(NamedTuple):
    """The tree's nodes at one depth; each holds a range of the vertices."""

    starts: np.ndarray
    sizes: np.ndarray
    first_sizes: np.ndarray
    probability: float

    @property
    def pairs(self) -> np.ndarray:
        """How many pairs of vertices each node separates."""
        return self.first_sizes * (self.sizes - self.first_sizes).astype(np.float64)


def _levels(n: int, p_min: float, depth: int, growth: float, shape: str) -> Iterator[_Level]:
    """Walk down the generating tree. Below `depth` it halves, at a constant probability."""
    starts, sizes = np.zeros(1, np.int64), np.full(1, n, np.int64)
    level, probability = 0, float(p_min)
    while sizes.size:
        first_sizes = np.maximum(sizes // (SHAPES[shape] if level < depth else 2), 1)
        yield _Level(starts, sizes, first_sizes, probability)
        starts = np.column_stack([starts, starts + first_sizes]).ravel()
        sizes = np.column_stack([first_sizes, sizes - first_sizes]).ravel()
        starts, sizes = starts[sizes > 1], sizes[sizes > 1]
        if level < depth:
            probability = min(1.0, probability * growth)
        level += 1


def check_hsm(
    n: int,
    *,
    p_min: float = 0.001,
    depth: int = 4,
    growth: float = 4.0,
    shape: str = "balanced",
    delete_random: float = 0.0,
    delete_targeted: float = 0.0,
    seed: int = 0,
) -> None:
    """Raise `InputError` if `hsm_instance` would, without sampling."""
    check_whole("n", n, 2, MAX_INDEX)
    check_number("p_min", p_min, 0, 1)
    check_whole("depth", depth, 0)
    check_number("growth", growth, 1)
    check_choice("shape", shape, SHAPES)
    check_number("delete_random", delete_random, 0, 1)
    check_number("delete_targeted", delete_targeted, 0, 1)
    check_whole("seed", seed, 0)
    check_edge_count(p_min * math.comb(n, 2))
    levels = _levels(n, p_min, depth, growth, shape)
    check_edge_count(sum(level.probability * level.pairs.sum() for level in levels))


def _linkage(levels: list[_Level], numbers: np.ndarray) -> np.ndarray:
    n = numbers.size
    starts, sizes, first_sizes = (
        np.concatenate([level[field] for level in levels]) for field in range(3)
    )
    # A range of vertices is known by its size and start, and smaller ranges merge first.
    keys = sizes * n + starts
    order = np.argsort(keys)
    keys, starts, sizes, first_sizes = keys[order], starts[order], sizes[order], first_sizes[order]

    def node(start: np.ndarray, size: np.ndarray) -> np.ndarray:
        return np.where(size == 1, numbers[start], n + np.searchsorted(keys, size * n + start))

    children = node(starts, first_sizes), node(starts + first_sizes, sizes - first_sizes)
    return np.column_stack([*children, sizes, sizes]).astype(np.float64)


def _edges_between_children(levels: list[_Level], rng: np.random.Generator) -> np.ndarray:
    return sampling.joined(
        start + sampling.random_bipartite(first, size - first, level.probability, rng)
        for level in levels
        for start, size, first in zip(*(column.tolist() for column in level[:3]), strict=True)
    )


def _edges_within_nodes(levels: list[_Level], rng: np.random.Generator) -> np.ndarray:
    return sampling.joined(
        start + sampling.random_blocks(size, level.probability, rng)
        for level in levels
        for start, size in zip(level.starts.tolist(), level.sizes.tolist(), strict=True)
    )


def hsm_instance(
    n: int,
    *,
    p_min: float = 0.001,
    depth: int = 4,
    growth: float = 4.0,
    shape: str = "balanced",
    delete_random: float = 0.0,
    delete_targeted: float = 0.0,
    seed: int = 0,
) -> HsmInstance:
    """Sample a graph with a planted hierarchy, in time near-linear in n and linear in its edges.

    Two vertices whose lowest common ancestor lies k levels below the root are joined with
    probability min(1, p_min·growth^min(k, depth)).

    Parameters
    ----------
    depth
        Levels of splits above the bottom clusters, which are Erdős–Rényi graphs.
    shape : {"balanced", "skewed"}
        Those splits are 1:1 or 1:3.
    delete_random
        The probability that an edge is deleted.
    delete_targeted
        The share of the edges within bottom clusters to delete after that: random victims
        lose all of theirs, and so seem to belong elsewhere.

    Examples
    --------
    >>> hsm_instance(4, p_min=0.25, depth=1, growth=4.0).expected_cost
    8.0
    """
    check_hsm(**locals())
    levels = list(_levels(n, p_min, depth, growth, shape))
    rng_edges, rng_delete, rng_shuffle = np.random.default_rng(seed).spawn(3)
    between = _edges_between_children(levels[:depth], rng_edges)
    within = _edges_within_nodes(levels[depth : depth + 1], rng_edges)
    between = sampling.delete_at_random(between, delete_random, rng_delete)
    within = sampling.delete_at_random(within, delete_random, rng_delete)
    within = sampling.delete_at_victims(within, delete_targeted, rng_delete.permutation(n))

    numbers = rng_shuffle.permutation(n).astype(np.int32)
    graph = sampling.renumbered_graph(sampling.joined([between, within]), numbers)
    cost = sum(level.probability * float(dot(level.pairs, level.sizes)) for level in levels)
    return HsmInstance(graph, _linkage(levels, numbers), cost)
