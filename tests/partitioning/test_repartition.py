import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import grid

import semicut
from semicut.models.shapes import shaped_graph


def total(graph, labels, initial, costs, parts):
    moved = (labels != initial) & (initial >= 0) & (initial < parts)
    return semicut.evaluate(graph, labels).value + np.sum(costs * moved)


@settings(derandomize=True, deadline=None, database=None, max_examples=40)
@given(st.integers(0, 999), st.integers(1, 6), st.integers(2, 5), st.sampled_from([0, 0.05, 3]))
def test_fresh_parts_under_their_best_numbers_never_do_better(seed, before, parts, price):
    graph, rng = shaped_graph(300, seed=seed), np.random.default_rng(seed)
    initial = semicut.partition(graph, before, seed=seed + 1, preset="fast").labels
    initial[rng.random(300) < rng.choice([0, 0.2])] = rng.integers(-1, 7)
    costs, options = price * rng.integers(3, size=300), {"seed": seed, "preset": "fast"}

    found = semicut.partition(graph, parts, initial=initial, move_cost=costs, **options)

    fresh = semicut.partition(graph, parts, **options).labels
    renumberings = (np.array(numbers)[fresh] for numbers in itertools.permutations(range(parts)))
    least = min(total(graph, each, initial, costs, parts) for each in renumberings)
    assert total(graph, found.labels, initial, costs, parts) <= least + 1e-9
    assert max(found.sizes) <= 1.03 * 300 / parts


def test_a_start_in_one_part_ends_in_whole_pieces():
    graph, initial = grid(24, 24), np.zeros(576, int)

    found = semicut.partition(graph, 4, initial=initial, move_cost=5)

    assert total(graph, found.labels, initial, 5, 4) <= 48 + 5 * 432
    assert semicut.evaluate(graph, found.labels).pieces == (1,) * 4


def test_the_cheap_vertices_are_those_that_move():
    initial, costs = (np.arange(20) >= 14).astype(int), np.where(np.arange(20) < 4, 0.1, 50)

    labels = semicut.partition(grid(1, 20), initial=initial, move_cost=costs, imbalance=0).labels

    assert np.flatnonzero(labels != initial).tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("asked", "parts"),
    [({"shares": [1, 1, 2]}, 3), ({"initial": [0, 1, 3] * 12}, 4), ({"initial": [-1] * 36}, 2)],
)
def test_the_number_of_parts_follows_from_shares_or_initial(asked, parts):
    assert len(semicut.partition(grid(6, 6), **asked).sizes) == parts


def test_evaluate_measures_against_shares():
    labels = np.arange(40) >= 11
    scores = semicut.evaluate(grid(4, 10), labels, shares=[1, 3])

    assert scores.imbalances == pytest.approx([0.1])
