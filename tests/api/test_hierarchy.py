import importlib.util

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.cluster import hierarchy as scipy_trees
from scipy.spatial.distance import squareform
from support import DATA, grid, needs_data, random_graph
from trees_support import AWKWARD, brute_cost, cliques, least_cost, path, same_partition, seeded

from semicut import dasgupta_cost, hierarchy, read_graph
from semicut.api.hierarchy import TREE_METHODS
from semicut.errors import InputError
from semicut.graph import from_edges
from semicut.models.hsm import hsm_instance
from semicut.trees.recursion import theorem_cutoff

METHODS = [m for m in TREE_METHODS if m != "paris" or importlib.util.find_spec("sknetwork")]


def assert_sound(graph, tree):
    assert tree.linkage.shape == (graph.n - 1, 4)
    scipy_trees.is_valid_linkage(tree.linkage, throw=True)
    heights = tree.linkage[:, 2]
    assert np.isfinite(heights).all() and heights[0] > 0 and np.all(np.diff(heights) > 0)
    sizes = np.append(np.ones(graph.n), tree.linkage[:, 3])
    assert np.array_equal(sizes[tree.linkage[:, :2].astype(int)].sum(axis=1), tree.linkage[:, 3])
    recount = brute_cost if graph.n < 500 else dasgupta_cost
    assert tree.cost == pytest.approx(recount(graph, tree.linkage))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", AWKWARD)
def test_every_method_gives_a_whole_tree(method, name):
    assert_sound(AWKWARD[name], hierarchy(AWKWARD[name], method=method))


@seeded(max_examples=40)
@given(st.integers(0, 10**6), st.integers(2, 120), st.floats(0, 0.3), st.booleans(), st.booleans())
def test_any_graph_gets_a_tree_no_worse_than_chance(seed, n, density, weighted, fast):
    graph = random_graph(seed, n, density, weighted=weighted)
    tree = hierarchy(graph, preset="fast" if fast else "default", seed=seed)
    assert_sound(graph, tree)
    assert tree.cost <= graph.weights.sum() * (n + 1) / 3 + 1e-9


@pytest.mark.parametrize("seed", range(12))
def test_tiny_graphs_get_optimal_trees(seed):
    graph = random_graph(seed, 3 + seed % 6, 0.5, weighted=seed % 4 > 0)
    assert hierarchy(graph, preset="fast").cost == pytest.approx(least_cost(graph))


def test_a_path_is_halved():
    assert hierarchy(path(256)).cost == 256 * 8


@pytest.mark.parametrize("shape", ["balanced", "skewed"])
@pytest.mark.parametrize("deletions", [{}, {"delete_random": 0.5}, {"delete_targeted": 0.3}])
def test_the_generating_tree_is_matched(shape, deletions):
    hsm = hsm_instance(1000, p_min=0.001, growth=5, shape=shape, **deletions)
    generating = dasgupta_cost(hsm.graph, hsm.linkage)
    assert hierarchy(hsm.graph).cost <= 1.02 * generating
    assert hierarchy(hsm.graph, method="random").cost >= 2 * generating


def test_fast_mostly_finds_the_top_split_of_a_dense_hierarchy():
    hsm = hsm_instance(2000, p_min=0.0085)
    costs = [hierarchy(hsm.graph, preset="fast", seed=seed).cost for seed in range(5)]
    assert np.median(costs) <= 1.01 * dasgupta_cost(hsm.graph, hsm.linkage)


@pytest.mark.parametrize("preset", ["fast", "default"])
def test_a_large_mesh_is_cut_nearly_straight(preset):
    # Halving a side·side grid by straight cuts costs side³·(3/2)·(1 + 1/2 + 1/4 + ...).
    assert hierarchy(grid(100, 100), preset=preset).cost <= 1.25 * 3 * 100**3


@needs_data
def test_a_real_network_beats_average_linkage():
    graph = read_graph(DATA / "real" / "cora_edgelist.txt")
    assert hierarchy(graph).cost <= 0.85 * hierarchy(graph, method="average").cost


@pytest.mark.parametrize("background", [0, 0.01])
def test_fcluster_finds_clusters_of_unequal_size(background):
    graph, labels = cliques([8, 10, 90], background)
    linkage = hierarchy(graph).linkage
    assert same_partition(scipy_trees.fcluster(linkage, 3, "maxclust"), labels)
    for count in range(1, graph.n - 1):
        assert scipy_trees.fcluster(linkage, count, "maxclust").max() == count
    assert len(scipy_trees.dendrogram(linkage, no_plot=True)["leaves"]) == graph.n


def test_isolated_vertices_and_stars_stay_shallow_enough_to_draw():
    star = from_edges(3000, np.zeros(2999, int), np.arange(1, 3000))
    for graph in (from_edges(3000, [0], [1]), star):
        linkage = hierarchy(graph, preset="fast").linkage
        assert len(scipy_trees.dendrogram(linkage, no_plot=True)["leaves"]) == 3000


@pytest.mark.parametrize("seed", range(5))
def test_average_linkage_is_scipys_with_absent_edges_as_zero(seed):
    graph = random_graph(seed, 60, 0.15, weighted=True)
    distances = squareform(10 - graph.adjacency().toarray(), checks=False)
    theirs, ours = scipy_trees.average(distances), hierarchy(graph, method="average")
    assert ours.cost == pytest.approx(brute_cost(graph, theirs))
    assert 10 - 1 / ours.linkage[:, 2] == pytest.approx(theirs[:, 2])


def test_a_random_tree_costs_two_thirds_of_n_an_edge():
    graph = random_graph(0, 50)
    costs = [hierarchy(graph, method="random", seed=seed).cost for seed in range(100)]
    assert np.mean(costs) == pytest.approx(2 * graph.m * 51 / 3, rel=0.01)


@pytest.mark.parametrize("method", ["paper", "sherman", "spectral"])
def test_the_recursion_is_balanced_down_to_its_cutoff(method):
    hsm = hsm_instance(400, p_min=0.005, depth=2, growth=10)
    tree = hierarchy(hsm.graph, method=method, n0=100)
    sizes = np.append(np.ones(400), tree.linkage[:, 3])
    split = tree.linkage[tree.linkage[:, 3] > 100]
    assert np.all(sizes[split[:, :2].astype(int)].min(axis=1) >= split[:, 3] / 3)
    assert tree.trace.counts["splits"] == len(split)
    assert tree.cost <= 1.15 * dasgupta_cost(hsm.graph, hsm.linkage)


def test_the_default_cutoff_is_the_theorems():
    assert theorem_cutoff(1000) == 262
    assert hierarchy(grid(10, 10), method="paper").trace.values["n0"] == 46


@pytest.mark.parametrize("method", ["semicut", "paper", "spectral", "average"])
def test_no_time_still_gives_a_whole_tree(method):
    graph = grid(40, 40)
    tree = hierarchy(graph, method=method, time_limit=1e-9)
    assert_sound(graph, tree)
    assert "regraft_steps" not in tree.trace.counts


def test_the_seed_alone_fixes_the_tree():
    graph = random_graph(0, 300, 0.02)
    first, again = (hierarchy(graph, seed=3, threads=threads).linkage for threads in (1, 3))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, hierarchy(graph, seed=4).linkage)


def test_rebuilding_only_improves_and_reports_progress():
    reports = []
    tree = hierarchy(random_graph(0, 300, 0.02), preset="strong", progress=reports.append)
    costs = tree.trace.series["best_cost"]
    assert list(costs) == sorted(costs, reverse=True) and costs[0] > costs[-1] == tree.cost
    assert {"dividing", "regrafting", "rebuilding"} <= {report.stage for report in reports}


def test_one_vertex_is_a_tree_without_merges():
    tree = hierarchy(np.zeros((1, 1)))
    assert tree.linkage.shape == (0, 4) and dasgupta_cost(np.zeros((1, 1)), tree.linkage) == 0


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "metis"}, "method"),
        ({"preset": "slow"}, "preset"),
        ({"n0": 5}, "no setting 'n0'"),
        ({"method": "paper", "n0": 0}, "n0"),
        ({"method": "paper", "kappa": -1}, "kappa"),
        ({"method": "spectral", "kappa": 1}, "kappa"),
    ],
)
def test_a_bad_option_is_named(options, cause):
    with pytest.raises(InputError, match=cause):
        hierarchy(path(4), **options)
