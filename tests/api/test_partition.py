import ctypes
import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import grid, random_graph

import semicut
from semicut.graph import cut_weight, from_edges, part_limit

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)


def assert_valid(graph, result, parts, imbalance):
    assert sorted(set(result.labels.tolist())) == list(range(parts))
    loads = np.bincount(result.labels, graph.vertex_weights)
    assert loads.max() <= part_limit(graph, parts, imbalance)
    assert result.sizes == pytest.approx(loads)
    assert result.value == pytest.approx(cut_weight(graph, result.labels))


@seeded
@given(st.integers(0, 10**6), st.integers(1, 70), st.sampled_from([0, 0.03, 0.5, 9]), st.data())
def test_the_limit_holds_for_the_final_parts(seed, n, imbalance, data):
    graph, parts = random_graph(seed, n, 0.1, weighted=seed % 2), data.draw(st.integers(1, n))
    result = semicut.partition(graph, parts=parts, imbalance=imbalance, preset="fast")
    assert_valid(graph, result, parts, imbalance)


@settings(seeded, max_examples=150)
@given(st.lists(st.integers(0, 12), min_size=4, max_size=7), st.integers(3, 4))
def test_weights_are_packed_exactly_when_they_can_be(weights, parts):
    graph = random_graph(0, len(weights)).with_vertex_weights(weights)
    every = np.array(list(itertools.product(range(parts), repeat=graph.n)))
    heaviest = np.max([(every == part) @ weights for part in range(parts)], axis=0)

    if heaviest.min() <= part_limit(graph, parts, 0):
        assert_valid(graph, semicut.partition(graph, parts=parts, imbalance=0), parts, 0)
    else:
        with pytest.raises(semicut.InfeasibleError, match="allow more imbalance"):
            semicut.partition(graph, parts=parts, imbalance=0)


@pytest.mark.parametrize("parts", [3, 5, 8])
def test_a_ring_of_cliques_falls_into_its_cliques(parts):
    matrix = np.kron(np.eye(parts), np.ones((12, 12)) - np.eye(12))
    ends = 12 * np.arange(parts)
    matrix[ends, np.roll(ends, 1) + 1] = matrix[np.roll(ends, 1) + 1, ends] = 1
    assert semicut.partition(matrix, parts=parts).value == parts


@pytest.mark.parametrize(
    "method", ["paper", "spectral", "random", "metis", "kahip", "kaminpar", "mtkahypar"]
)
def test_other_methods_give_valid_parts(method):
    graph = grid(9, 11)
    assert_valid(graph, semicut.partition(graph, parts=5, imbalance=0, method=method), 5, 0)


def test_valid_parts_return_when_there_is_no_time():
    graph = grid(30, 30)
    result = semicut.partition(graph, parts=30, time_limit=1e-9)
    assert_valid(graph, result, 30, 0.03)
    # Thirty blocks of 5 × 6 cut 270 edges.
    assert result.value <= 1.5 * 270


def test_more_parts_than_vertices_is_an_error():
    with pytest.raises(semicut.InfeasibleError, match="3 vertices cannot be cut into 4"):
        semicut.partition(from_edges(3, [0], [1]), parts=4)


@pytest.mark.parametrize("method", ["semicut", "metis"])
def test_heavy_vertices_in_one_corner_are_repaired_without_losing_the_cut(method):
    graph = grid(60, 60).with_vertex_weights(np.where(np.arange(3600) < 120, 100, 1))
    result = semicut.partition(graph, parts=32, method=method, preset="fast")
    assert_valid(graph, result, 32, 0.03)
    assert result.value <= 1050


def test_a_peer_prints_nothing_among_the_results(capfd):
    semicut.partition(grid(6, 6), parts=36, imbalance=5, method="metis")
    ctypes.CDLL(None).fflush(None)
    assert capfd.readouterr().out == ""
