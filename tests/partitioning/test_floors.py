"""No part starves: floors and limits, each recounted from its definition."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import block_diag
from support import grid, random_graph

import semicut
from semicut.models.shapes import shaped_graph

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=80)


def bounds(total, share, imbalance, shortfall):
    target = total * share
    floor = math.floor((1 - Fraction(str(shortfall))) * math.floor(target))
    return floor, (1 + Fraction(str(imbalance))) * math.ceil(target)


def assert_even(result, imbalance):
    floor, limit = bounds(sum(result.sizes), Fraction(1, len(result.sizes)), imbalance, imbalance)
    assert floor <= min(result.sizes) and max(result.sizes) <= limit


@seeded
@given(
    st.integers(0, 10**6), st.integers(20, 400), st.integers(2, 20), st.sampled_from([0, 0.03, 0.4])
)
def test_every_part_is_within_the_imbalance_above_and_below(seed, n, parts, imbalance):
    graph = random_graph(seed, n, (seed % 4) / n, weighted=seed % 2)
    assert_even(semicut.partition(graph, parts, imbalance=imbalance, preset="fast"), imbalance)


@pytest.mark.parametrize("method", ["paper", "spectral", "random", "metis", "kaminpar"])
def test_the_floor_holds_for_every_method(method):
    result = semicut.partition(
        shaped_graph(600, "attachment_tree"), 12, imbalance=0.1, method=method
    )
    assert_even(result, 0.1)


@pytest.mark.parametrize(
    ("shape", "n", "parts", "imbalance", "connected"),
    [
        ("tetrahedron_dual", 20_000, 48, 0.03, True),
        ("districts", 5000, 18, 0.005, True),
        ("powerlaw", 20_000, 300, 0.03, False),
    ],
)
def test_meshes_districts_and_networks_get_even_parts(shape, n, parts, imbalance, connected):
    graph = shaped_graph(n, shape)
    result = semicut.partition(
        graph, parts, imbalance=imbalance, connected=connected, preset="fast"
    )
    assert_even(result, imbalance)


def test_a_shortfall_of_one_leaves_only_the_limit():
    cliques = [1 - np.eye(size) for size in (11, 11, 11, 7)]
    graph = block_diag(*cliques)
    loose, even = (semicut.partition(graph, 4, imbalance=0.1, shortfall=each) for each in (1, None))
    assert (loose.value, sorted(loose.sizes)) == (0, [7, 11, 11, 11])
    assert (even.value, min(even.sizes)) == (18, 9)


@settings(seeded, max_examples=120)
@given(st.lists(st.integers(1, 9), min_size=5, max_size=7), st.sampled_from([0, 0.1, 0.3]))
def test_a_given_shortfall_is_met_optimally_exactly_when_it_can_be(weights, shortfall):
    graph = random_graph(sum(weights), len(weights), weighted=True).with_vertex_weights(weights)
    floor, limit = bounds(sum(weights), Fraction(1, 3), 0.5, shortfall)
    every = np.array(list(itertools.product(range(3), repeat=graph.n)))
    loads = np.stack([(every == part) @ weights for part in range(3)], axis=1)
    every = every[((loads >= max(floor, 1)) & (loads <= float(limit))).all(axis=1)]
    tails, heads, edge_weights = graph.edges()

    if every.size:
        least = ((every[:, tails] != every[:, heads]) @ edge_weights).min()
        result = semicut.partition(graph, 3, imbalance=0.5, shortfall=shortfall)
        assert result.value == pytest.approx(least) and min(result.sizes) >= floor
    else:
        with pytest.raises(semicut.InfeasibleError, match="allow more"):
            semicut.partition(graph, 3, imbalance=0.5, shortfall=shortfall)


def test_the_default_floor_gives_way_with_a_note_and_a_given_one_does_not(caplog):
    # An island of 80 cells must be one of the three connected parts.
    tails, heads, _ = grid(26, 10).edges()
    kept = (tails < 80) == (heads < 80)
    graph, asked = (
        semicut.from_edges(np.c_[tails[kept], heads[kept]]),
        {"connected": True, "imbalance": 0.05},
    )

    assert sorted(semicut.partition(graph, 3, **asked).sizes)[0] == 80
    assert "weighs 80, below its floor of 81" in caplog.text
    with pytest.raises(semicut.InfeasibleError, match="floor of 81; allow more shortfall"):
        semicut.partition(graph, 3, shortfall=0.05, **asked)


@pytest.mark.parametrize(
    "options", [{}, {"balance": 0.485}, {"method": "spectral"}, {"method": "paper"}]
)
def test_weights_that_sum_to_one_are_balanced_like_any_others(options, caplog):
    cut = semicut.balanced_cut(grid(20, 25).with_vertex_weights(np.full(500, 1 / 500)), **options)
    assert max(cut.sizes) <= 0.515 + 1e-9 and not caplog.text


def test_a_fractional_limit_gives_way_as_little_as_it_must(caplog):
    weights = np.append(0.7, np.full(99, 0.3 / 99))
    cut = semicut.balanced_cut(grid(10, 10).with_vertex_weights(weights), certify=True)
    assert max(cut.sizes) == pytest.approx(0.7) and "above its limit of 0.515" in caplog.text
    assert cut.lower_bound <= cut.value == 2


@pytest.mark.parametrize("shortfall", [-0.1, 1.5, "0.1", float("nan")])
def test_a_bad_shortfall_is_named(shortfall):
    with pytest.raises(semicut.InputError, match="shortfall"):
        semicut.partition(grid(3, 3), 3, shortfall=shortfall)
