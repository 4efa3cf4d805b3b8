import itertools
from dataclasses import replace

import numpy as np
import pytest
from engine_support import task_for
from support import grid, random_graph

import semicut
from semicut.models.blocks import block_instance
from semicut.models.shapes import shaped_graph
from semicut.partitioning import presets
from semicut.partitioning.multilevel import Multilevel
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import SERIAL


@pytest.mark.parametrize(
    ("n", "parts", "preset"), [(120_000, 16, "fast"), (4000, 5, "default"), (3000, 2, "default")]
)
def test_the_threads_do_not_change_the_answer(n, parts, preset):
    graph = shaped_graph(n)
    one, two, five = (semicut.partition(graph, parts, preset=preset, threads=t) for t in (1, 2, 5))
    assert np.array_equal(one.labels, two.labels)
    assert np.array_equal(one.labels, five.labels)


@pytest.mark.parametrize(("parts", "seed"), list(itertools.product([2, 6], range(2))))
def test_a_stronger_preset_never_cuts_more(parts, seed):
    graph = shaped_graph(300, "rmat", seed)
    fast, default, strong = (
        semicut.partition(graph, parts, preset=p, seed=seed).value
        for p in ("fast", "default", "strong")
    )
    assert fast >= default >= strong


@pytest.mark.parametrize("interior", ["random", "pockets", "tails", "blocks", "cliques+powerlaw"])
@pytest.mark.parametrize("parts", [3, 32])
def test_planted_parts_are_found(interior, parts):
    instance = block_instance(9600, k=parts, interior=interior, degree_across=4)
    assert semicut.partition(instance.graph, parts).value <= 1.01 * instance.planted_cut


@pytest.mark.parametrize(
    "n, parts, interior, across, seed",
    [(9600, 8, "geometric", 4, 21), (40_000, 20, "geometric+cliques+torus", 6, 20)],
)
def test_planted_parts_that_are_meshes_inside_are_found(n, parts, interior, across, seed):
    instance = block_instance(n, k=parts, interior=interior, degree_across=across, seed=seed)
    found = semicut.partition(instance.graph, parts, seed=seed)
    assert found.value <= 1.01 * instance.planted_cut


def test_a_grid_falls_into_nine_squares():
    assert semicut.partition(grid(12, 12), 9, preset="strong").value == 48


def test_tiny_graphs_are_cut_optimally():
    every, exact = np.array(list(itertools.product(range(3), repeat=9))), 0
    every = every[np.all([(every == part).sum(axis=1) == 3 for part in range(3)], axis=0)]
    for seed in range(20):
        graph = random_graph(seed, 9, weighted=True)
        tails, heads, weights = graph.edges()
        least = ((every[:, tails] != every[:, heads]) @ weights).min()
        exact += semicut.partition(graph, 3, imbalance=0).value == pytest.approx(least)
    assert exact == 20


@pytest.mark.parametrize("shape", ["pairs", "star", "isolated", "hubs"])
@pytest.mark.parametrize("parts", [2, 7])
def test_the_work_on_scraps_grows_linearly(shape, parts):
    small, large = (
        semicut.partition(shaped_graph(n, shape), parts, preset="fast") for n in (32_000, 256_000)
    )
    assert large.trace.counts["arcs_visited"] <= 12 * small.trace.counts["arcs_visited"]
    if shape != "hubs":
        assert large.value == (256_000 - max(large.sizes) if shape == "star" else 0)


@pytest.mark.parametrize("unit", [1e-200, 1e90])
def test_the_scale_of_the_weights_does_not_matter(unit):
    graph = semicut.as_graph(grid(30, 30).adjacency() * unit, vertex_weights=np.full(900, 1e80))
    assert semicut.partition(graph, 4).value <= 66 * unit


def test_metis_may_be_given_its_better_mode():
    graph = shaped_graph(2000)
    cuts = [
        semicut.partition(graph, 6, method="metis", mode=m).value
        for m in ("recursive", "kway", "best")
    ]
    assert cuts[2] == min(cuts[:2]) < max(cuts[:2])


def test_parts_that_no_move_reaches_are_found():
    scraps = semicut.from_edges([(0, 3), (1, 2), (1, 4)], weights=[1000, 1, 10])
    assert semicut.partition(scraps, 4).value == 11
    star = semicut.from_edges([(0, leaf) for leaf in range(1, 22)], weights=[1000] * 20 + [1])
    assert semicut.partition(star, imbalance=1, connected=True).value == 1


@pytest.mark.parametrize("parts", [2, 64, 5000])
def test_a_large_expander_gets_parts_in_a_few_passes_once_the_time_is_up(parts):
    graph = shaped_graph(250_000, "powerlaw")
    found = semicut.partition(graph, parts, time_limit=1e-9)

    assert found.trace.counts["arcs_visited"] <= 5 * graph.csr.size
    assert 0.97 * graph.n / parts - 1 <= min(found.sizes)
    assert max(found.sizes) <= 1.03 * np.ceil(graph.n / parts)
    # Random parts cut the share 1 - 1 / parts.
    assert found.value <= 0.8 * (1 - 1 / parts) * graph.m


def test_no_vectors_are_sought_for_more_parts_than_they_have_cells():
    graph = shaped_graph(30_000, "powerlaw")

    assert "low_rank" in semicut.partition(graph, 4).trace.seconds
    assert "low_rank" not in semicut.partition(graph, 1100, preset="fast").trace.seconds


def test_a_contracted_graph_is_refined_however_little_work_it_is_given():
    seen = []

    def watch(_task, state, _work, _context):
        seen.append(state.labels.size)

    watch.share = 1.0
    recipe = replace(presets.QUICK, least_work=1e9, refiners=(watch,))
    graph = grid(80, 80)
    Multilevel(task_for(graph, 2), recipe, np.random.default_rng(0), Monitor(), SERIAL).fresh()
    assert len(seen) > 1 and seen[-1] == graph.n
