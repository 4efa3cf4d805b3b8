"""A random cut with monotone perturbations (the paper's Model 1.1), and its PIE variant."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from semicut.checks import check_choice, check_number, check_whole
from semicut.errors import InputError
from semicut.graph import Graph
from semicut.graph.core import MAX_INDEX
from semicut.models import sampling
from semicut.models.interiors import builder_of, check_interior
from semicut.models.sampling import check_edge_count
from semicut.models.side import InteriorBuilder, Side

CROSS_MODELS = ("random", "pie")
MAX_STRENGTH = 100


@dataclass(frozen=True)
class PlantedInstance:
    graph: Graph
    #: 0 for the side A, 1 for the side B (uint8).
    labels: np.ndarray
    #: The edges left between the sides.
    planted_cut: float
    #: η|A||B|, the expected cut before any deletion.
    expected_cut: float


def _side_sizes(n: int, a: float) -> tuple[int, int]:
    first = min(max(round(a * n), 1), n // 2)
    return first, n - first


def _cross_probability(n: int, a: float, eta: float | None, degree_across: float) -> float:
    first, second = _side_sizes(n, a)
    return degree_across * n / (2 * first * second) if eta is None else eta


def check_adversary(
    strength: float, cross: str, delete_random: float, delete_targeted: float
) -> None:
    check_number("strength", strength, 0, MAX_STRENGTH)
    check_choice("cross", cross, CROSS_MODELS)
    check_number("delete_random", delete_random, 0, 1)
    check_number("delete_targeted", delete_targeted, 0, 1)


def check_planted(
    n: int,
    *,
    a: float = 0.5,
    eta: float | None = None,
    degree_across: float = 4.0,
    degree_inside: float = 20.0,
    interior: str | InteriorBuilder = "random",
    interior_b: str | InteriorBuilder | None = None,
    options: Mapping[str, Any] | None = None,
    options_b: Mapping[str, Any] | None = None,
    strength: float = 1.0,
    cross: str = "random",
    delete_random: float = 0.0,
    delete_targeted: float = 0.0,
    seed: int = 0,
) -> None:
    """Raise `InputError` if `planted_instance` would, without sampling."""
    check_whole("n", n, 2, MAX_INDEX)
    check_number("a", a, 0, 0.5)
    if a == 0:
        raise InputError("a is the smaller side's share of the vertices, and must be above 0")
    if eta is None:
        check_number("degree_across", degree_across, 0)
    else:
        check_number("eta", eta, 0, 1)
    check_number("degree_inside", degree_inside, 0)
    check_interior("interior", interior, options)
    check_interior("interior_b", interior if interior_b is None else interior_b, options_b)
    check_adversary(strength, cross, delete_random, delete_targeted)
    check_whole("seed", seed, 0)
    first, second = _side_sizes(int(n), a)
    probability = _cross_probability(int(n), a, eta, degree_across)
    if probability > 1:
        raise InputError(
            f"degree_across is {degree_across:g}, but sides of {first} and {second} vertices "
            f"allow at most {2 * first * second / n:g}"
        )
    inside = sum(size * min(degree_inside, size - 1) / 2 for size in (first, second))
    check_edge_count(inside + probability * first * second)


def shuffled_bicliques(
    left: int, right: int, probability: float, rng: np.random.Generator
) -> np.ndarray:
    """Return η|A||B| edges in disjoint complete bipartite graphs, placed uniformly at random.

    The distribution is invariant under permutations of each side, yet far from independent.
    """
    count = round(probability * left * right)
    if count == 0:
        return sampling.joined([])
    groups = min(int(1 / probability), left, right)
    members = np.argsort(np.arange(left) % groups, kind="stable")
    partners = (right - members % groups + groups - 1) // groups
    tails = np.repeat(members, partners)[:count]
    turns = np.arange(tails.size) - np.repeat(np.cumsum(partners) - partners, partners)[:count]
    heads = tails % groups + turns * groups
    return sampling.edge_set(rng.permutation(left)[tails], left + rng.permutation(right)[heads])


def after_deletions(
    across: np.ndarray,
    inside: np.ndarray,
    n: int,
    at_random: float,
    targeted: float,
    rng: np.random.Generator,
) -> np.ndarray:
    """Delete shares of the edges `across`: at random, then at the least attached vertices."""
    across = sampling.delete_at_random(across, at_random, rng)
    if not targeted:
        return across
    degrees = np.bincount(inside[0], minlength=n) + np.bincount(inside[1], minlength=n)
    victims = np.argsort(degrees + rng.random(n), kind="stable")
    return sampling.delete_at_victims(across, targeted, victims)


def planted_instance(
    n: int,
    *,
    a: float = 0.5,
    eta: float | None = None,
    degree_across: float = 4.0,
    degree_inside: float = 20.0,
    interior: str | InteriorBuilder = "random",
    interior_b: str | InteriorBuilder | None = None,
    options: Mapping[str, Any] | None = None,
    options_b: Mapping[str, Any] | None = None,
    strength: float = 1.0,
    cross: str = "random",
    delete_random: float = 0.0,
    delete_targeted: float = 0.0,
    seed: int = 0,
) -> PlantedInstance:
    """Sample a graph with a planted cut, in time and memory linear in its edges.

    Parameters
    ----------
    n, a
        The side A has a·n of the n vertices.
    eta, degree_across
        The probability of each edge across; if None, the one that gives this mean cross degree.
    degree_inside
        The mean degree within a side, as far as its size allows.
    interior, interior_b, strength
        Keys of `INTERIORS`, or functions like its values, for A and for B (A's if None), and
        how pronounced they are.
    options, options_b
        Each interior's own parameters. B takes A's too, unless it has an interior of its own.
    cross : {"random", "pie"}
        Independent edges across, or a permutation-invariant cut of as many edges.
    delete_random, delete_targeted
        Shares of the cross edges to delete: at random, and then at the vertices with the
        fewest edges inside, which lose all of theirs.

    Examples
    --------
    >>> planted_instance(100, eta=1.0, delete_targeted=0.2).planted_cut
    2000.0
    """
    check_planted(**locals())
    n = int(n)
    first, second = _side_sizes(n, a)
    probability = _cross_probability(n, a, eta, degree_across)
    # One stream a step, so that changing one adversary leaves the rest of the instance alone.
    rng_a, rng_b, rng_cross, rng_delete, rng_shuffle = np.random.default_rng(seed).spawn(5)

    draw = sampling.random_bipartite if cross == "random" else shuffled_bicliques
    across = draw(first, second, probability, rng_cross)
    across.flags.writeable = False
    side_a = Side(first, min(degree_inside, first - 1), strength, rng_a, across, 0, n)
    side_b = Side(second, min(degree_inside, second - 1), strength, rng_b, across, first, n)
    inherited = {} if interior_b else options or {}
    edges_a, exposed_a = builder_of(interior)(side_a, **options or {})
    edges_b, exposed_b = builder_of(interior_b or interior)(
        side_b, **{**inherited, **(options_b or {})}
    )
    edges_b += first
    edges = sampling.joined([edges_a, edges_b])
    del edges_a, edges_b, side_a, side_b
    across = across[:, (across[0] < exposed_a) & (across[1] < first + exposed_b)]
    across = after_deletions(across, edges, n, delete_random, delete_targeted, rng_delete)

    numbers = rng_shuffle.permutation(n).astype(np.int32)
    labels = np.zeros(n, np.uint8)
    labels[numbers[first:]] = 1
    edges = sampling.joined([edges, across])
    graph = sampling.renumbered_graph(edges, numbers)
    return PlantedInstance(graph, labels, float(across.shape[1]), probability * first * second)
