import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from support import grid, random_graph

import semicut
from semicut.models.shapes import SHAPES, shaped_graph
from semicut.ordering import separator as driver
from semicut.ordering.flows import flow_separator
from semicut.ordering.sides import Aim, Sides


def checked(graph, imbalance=0.2, **options):
    found = semicut.separator(graph, imbalance, **options)
    tails, heads, _ = graph.edges()
    assert not np.any(found.labels[tails] + found.labels[heads] == 1)
    sizes = [graph.vertex_weights[found.labels == label].sum() for label in range(3)]
    assert found.sizes == pytest.approx(sizes)
    assert found.value == found.sizes[2]
    assert max(sizes[:2]) <= (1 + imbalance) * np.ceil(sum(sizes) / 2) + 1e-9
    return found


def brute_force(graph, imbalance):
    labels = np.array(list(itertools.product(range(3), repeat=graph.n)), np.int8)
    tails, heads, _ = graph.edges()
    labels = labels[~np.any(labels[:, tails] + labels[:, heads] == 1, axis=1)]
    first, second, between = ((labels == label) @ graph.vertex_weights for label in range(3))
    limit = (1 + imbalance) * np.ceil(graph.vertex_weights.sum() / 2)
    return between[np.maximum(first, second) <= limit].min()


@settings(derandomize=True, deadline=None, database=None)
@given(
    st.integers(0, 10**6),
    st.integers(1, 9),
    st.sampled_from([0.1, 0.3, 0.6, 1.0]),
    st.sampled_from([0, 0.2, 0.5]),
    st.booleans(),
)
def test_a_tiny_separator_is_the_lightest(seed, n, density, imbalance, weighted):
    graph = random_graph(seed, n, density)
    if weighted:
        graph = graph.with_vertex_weights(np.random.default_rng(seed).integers(1, 9, n))
    assert checked(graph, imbalance).value == brute_force(graph, imbalance)


def test_the_search_nearly_always_agrees_with_enumeration(monkeypatch):
    graphs = [random_graph(seed, 16, 0.15 + seed % 3 / 10) for seed in range(60)]
    least = np.array([checked(graph).value for graph in graphs])
    monkeypatch.setattr(driver, "_MOST_ENUMERATED", 0)
    excess = np.array([checked(graph).value for graph in graphs]) - least
    assert excess.min() == 0
    assert excess.sum() <= 1


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("imbalance", [0, 0.2])
def test_every_shape_is_separated_within_the_limit(shape, imbalance):
    graph = shaped_graph(1500, shape)
    weights = np.random.default_rng(0).pareto(1.0, graph.n) * (np.arange(graph.n) % 7 > 0)
    checked(graph.with_vertex_weights(weights), imbalance)
    assert min(checked(graph, imbalance).sizes[:2]) > 0


@pytest.mark.parametrize(
    ("graph", "least"),
    [
        (grid(20, 90), 20),
        (grid(1, 500), 1),
        (shaped_graph(500, "star"), 1),
        (semicut.as_graph(sparse.block_diag([grid(n, n).adjacency() for n in (9, 12, 15)])), 0),
    ],
)
def test_known_separators_are_found(graph, least):
    assert checked(graph).value == least


@pytest.mark.parametrize("preset", ["fast", "default"])
def test_a_lattice_is_separated_along_a_diagonal(preset):
    assert checked(shaped_graph(20**3, "cube"), 0, preset=preset).value == 300


def test_a_light_column_is_worth_a_detour():
    weights = np.where(np.arange(1200) % 40 == 23, 1, 10)
    assert checked(grid(30, 40).with_vertex_weights(weights)).value == 30


def test_weightless_vertices_still_give_two_sides():
    found = checked(grid(9, 30).with_vertex_weights(np.zeros(270)))
    assert np.count_nonzero(found.labels == 2) == 9


@pytest.mark.parametrize("seed", range(10))
def test_a_flow_finds_the_lightest_separator_in_its_band(seed):
    import igraph

    weights = np.random.default_rng(seed).integers(1, 20, 90).astype(float)
    graph, columns = grid(6, 15), np.arange(90) % 15
    # The first and last columns are too heavy to enter the band.
    weights[(columns == 0) | (columns == 14)] = 1e6
    labels = np.select([columns < 7, columns > 7], [0, 1], 2).astype(np.uint8)
    border = np.resize(np.flatnonzero(labels == 2), 91).astype(np.uint32)
    sides, place = Sides(labels, np.bincount(labels, weights), border), np.zeros(90, np.uint32)
    csr = graph.csr._replace(vertex_weights=weights)
    flow_separator(csr, sides, 6, Aim(1e9, 0.0), 100.0, place)

    tails, heads, _ = graph.edges()
    assert not np.any(labels[tails] + labels[heads] == 1)
    arcs = [(v, 90 + v) for v in range(90)]
    arcs += [*zip(90 + tails, heads, strict=True), *zip(90 + heads, tails, strict=True)]
    capacities = [*weights, *[1e9] * 2 * graph.m]
    least = igraph.Graph(arcs, directed=True).maxflow_value(0, 90 + 14, capacities)
    assert weights[labels == 2].sum() == least
    assert not place.any()


def test_threads_and_deadlines_leave_a_valid_answer():
    graph = shaped_graph(3000)
    one, two = (checked(graph, threads=threads).labels for threads in (1, 2))
    assert np.array_equal(one, two)
    assert checked(graph, time_limit=1e-9).value < 300


@pytest.mark.parametrize(("imbalance", "cause"), [(-1, "0 or more"), (20, "for 20% write 0.2")])
def test_a_bad_imbalance_is_named(imbalance, cause):
    with pytest.raises(semicut.InputError, match=cause):
        semicut.separator(grid(3, 3), imbalance)
