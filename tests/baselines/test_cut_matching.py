import numpy as np
import pytest
from support import grid, optimum, random_graph

from semicut import balanced_cut, hierarchy
from semicut.baselines.cut_matching import cut_matching_cut
from semicut.graph import from_edges, side_limits
from semicut.models.planted import planted_instance
from semicut.runtime.monitor import Monitor


@pytest.mark.parametrize("interior", ["random", "cliques"])
def test_the_game_finds_a_planted_cut_in_a_dozen_flows(interior):
    instance = planted_instance(2000, degree_inside=100, degree_across=10, interior=interior)
    cut = balanced_cut(instance.graph, method="cut_matching", balance=1 / 3, T=14)
    assert cut.value <= 1.02 * instance.planted_cut
    assert cut.trace.series["best_cut"][0] > 3 * instance.planted_cut
    assert (cut.trace.counts["flows"], cut.trace.stage) == (14, "cut_matching")


@pytest.mark.parametrize("seed", range(10))
def test_any_small_graph_gets_a_valid_cut(seed):
    graph = random_graph(seed, 2 + seed, 0.1 * seed, weighted=True, vertex_weighted=seed > 5)
    limits = side_limits(graph, imbalance=0.2)
    cut = balanced_cut(graph, method="cut_matching", imbalance=0.2, T=5)
    assert limits.admit(graph.vertex_weights, cut.labels)
    assert cut.value >= optimum(graph, limits) - 1e-9


@pytest.mark.parametrize("unit", [1e-60, 1e60])
def test_the_unit_of_the_weights_does_not_matter(unit):
    tails, heads, weights = grid(6, 30).edges()
    graph = from_edges(180, tails, heads, unit * weights)
    cut = balanced_cut(graph, method="cut_matching", balance=1 / 3)
    assert cut.value == pytest.approx(6 * unit)


def test_an_expired_clock_allows_no_round():
    graph, monitor = grid(9, 9), Monitor.start(0)
    sides = cut_matching_cut(graph, side_limits(graph), np.random.default_rng(0), monitor)
    assert sorted(np.bincount(sides)) == [40, 41]
    assert "rounds" not in monitor.trace().counts


def test_it_builds_a_tree_that_beats_a_random_one():
    graph = grid(8, 8)
    cost = hierarchy(graph, method="cut_matching", n0=8).cost
    assert cost < 0.6 * hierarchy(graph, method="random").cost
