import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import all_cuts, grid, random_graph
from trees_support import AWKWARD, path, seeded

from semicut import sparsest_cut, verify
from semicut.errors import InfeasibleError
from semicut.graph import cut_weight, from_edges
from semicut.models.planted import planted_instance
from semicut.sparsest import search


def least_sparsity(graph):
    sides, values = all_cuts(graph)
    products = (sides @ graph.vertex_weights) * ((1 - sides) @ graph.vertex_weights)
    return (values[products > 0] / products[products > 0]).min()


@seeded(max_examples=100)
@given(st.integers(0, 10**6), st.integers(2, 11), st.floats(0, 1), st.booleans())
def test_tiny_graphs_get_the_optimum(seed, n, density, vertex_weighted):
    graph = random_graph(seed, n, density, weighted=True, vertex_weighted=vertex_weighted)
    assert sparsest_cut(graph).sparsity == pytest.approx(least_sparsity(graph), abs=1e-12)


def test_the_heuristics_alone_find_the_optimum_too(monkeypatch):
    monkeypatch.setattr(search, "EXACT_SIZE", 2)
    for seed in range(40):
        graph = random_graph(seed, 12, 0.6, weighted=True, vertex_weighted=seed % 2)
        assert sparsest_cut(graph, preset="fast").sparsity == pytest.approx(least_sparsity(graph))


@pytest.mark.parametrize("method", ["semicut", "paper", "spectral", "random"])
@pytest.mark.parametrize("name", AWKWARD)
def test_the_result_describes_its_labels(method, name):
    graph = AWKWARD[name]
    cut = sparsest_cut(graph, method=method)
    heavier, lighter = np.bincount(cut.labels, graph.vertex_weights)
    assert cut.sizes == (heavier, lighter) and heavier >= lighter > 0
    assert cut.value == cut_weight(graph, cut.labels)
    assert cut.sparsity == cut.value / (heavier * lighter)


@pytest.mark.parametrize("seed", range(10))
def test_rounding_hides_no_light_edge_among_heavy_ones(seed):
    weights, sizes = 10.0 ** np.random.default_rng(seed).uniform(-100, 100, 59), np.arange(1, 60)
    least = (weights / (sizes * (60 - sizes))).min()
    assert sparsest_cut(path(60, weights), preset="fast").sparsity == least


@pytest.mark.parametrize(("interior", "size", "value"), [("tails", 50, 1), ("pockets", 20, 1)])
def test_a_hanging_piece_beats_the_planted_cut(interior, size, value):
    cut = sparsest_cut(planted_instance(2000, interior=interior).graph, preset="fast")
    assert (cut.sizes[1], cut.value) == (size, value)


@pytest.mark.parametrize("a", [0.5, 0.1, 0.02])
def test_a_planted_cut_is_found_at_any_balance(a):
    instance = planted_instance(3000, a=a, eta=0.0005)
    planted = instance.planted_cut / np.prod(np.bincount(instance.labels))
    assert sparsest_cut(instance.graph).sparsity <= planted


def test_a_grid_is_cut_across():
    assert sparsest_cut(grid(20, 50)).sparsity == 20 / 500**2


@pytest.mark.parametrize("seed", range(5))
def test_conductance_takes_degrees_as_weights(seed):
    graph = random_graph(seed, 10, 0.5, weighted=True)
    cut = sparsest_cut(graph, conductance=True)
    assert cut.sparsity == pytest.approx(least_sparsity(graph.with_vertex_weights(graph.degrees)))
    assert cut.conductance == pytest.approx(cut.value / graph.degrees[cut.labels == 1].sum())


def test_conductance_ignores_isolated_vertices():
    graph = from_edges(50, np.arange(39), np.arange(1, 40))
    assert sparsest_cut(graph).value == 0
    assert sparsest_cut(graph, conductance=True).sizes == (39, 39)


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_is_verified_and_below_the_optimum(seed):
    graph = random_graph(seed, 11, 0.6, weighted=True, vertex_weighted=seed % 2)
    cut = sparsest_cut(graph, certify=True, preset="fast")
    assert 0.5 * cut.sparsity < cut.lower_bound <= least_sparsity(graph) * (1 + 1e-12)
    assert verify(graph, cut.certificate).lower_bound == cut.lower_bound


def test_no_time_still_gives_a_cut():
    cut = sparsest_cut(grid(30, 30), time_limit=1e-9)
    assert cut.trace.stage == "vertex" and min(cut.sizes) > 0


def test_a_graph_without_a_cut_is_refused():
    with pytest.raises(InfeasibleError, match="two vertices"):
        sparsest_cut(path(3).with_vertex_weights([0, 1, 0]))
    with pytest.raises(InfeasibleError, match="an edge"):
        sparsest_cut(AWKWARD["no edges"], conductance=True)


def test_a_conductance_certificate_verifies_against_the_plain_graph():
    graph = random_graph(0, 12, 0.5)
    cut = sparsest_cut(graph, conductance=True, certify=True)
    assert 0 < verify(graph, cut.certificate).lower_bound == cut.lower_bound <= cut.sparsity
