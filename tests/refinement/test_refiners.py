"""Each refiner by itself: its books against a recount, and its moves against known answers."""

import itertools

import numpy as np
import pytest
from engine_support import refined, task_for
from hypothesis import given, settings
from hypothesis import strategies as st
from support import grid, random_graph

import semicut
from semicut.graph import cut_weight, from_edges
from semicut.models.blocks import block_instance
from semicut.partitioning import presets
from semicut.refinement.flows import Band
from semicut.refinement.fm import Searches
from semicut.refinement.pairs import Flows, LocalSearch
from semicut.runtime.threads import ThreadPool
from semicut.state.partition import assign, violation

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)
WIDE_FLOWS = Flows(1.0, Band(0.6, 1.0))
NEVER_WORSE = {"fm": presets.LOCALISED_FM, "flows": WIDE_FLOWS, "jet": presets.JET}
REFINERS = NEVER_WORSE | {
    "annealing": presets.ANNEALING,
    "balancer": presets.BALANCER,
    "guarded": presets.CONNECTING,
}


@st.composite
def starts(draw):
    """A graph with any mix of weights, shares and fixed vertices, and random labels."""
    seed, n, parts = draw(st.integers(0, 10**6)), draw(st.integers(20, 70)), draw(st.integers(2, 6))
    rng, density = np.random.default_rng(seed), draw(st.sampled_from([0, 0.05, 0.3]))
    graph = random_graph(seed, n, density, weighted=draw(st.booleans()))
    if kinds := draw(st.integers(0, 2)):
        graph = graph.with_vertex_weights(rng.integers(0, 3, (n, kinds)))
    labels, asked = rng.permutation(n) % parts, {}
    if draw(st.booleans()):
        asked["fixed"] = np.where(np.arange(n) < 2, labels, -1)
    if draw(st.booleans()):
        asked["shares"] = rng.integers(3, 5, parts).tolist()
    return (
        graph,
        task_for(graph, parts, draw(st.sampled_from([0.1, 0.5])) + 0.3 * bool(kinds), **asked),
        labels,
    )


@pytest.mark.parametrize("name", REFINERS)
@seeded
@given(starts())
def test_every_refiner_keeps_true_books_and_most_never_do_worse(name, start):
    graph, task, labels = start
    state = refined(REFINERS[name], graph, task, labels)
    before, after = violation(task, assign(task, labels)), violation(task, state)
    if name in NEVER_WORSE:
        assert after <= before + 1e-6
        assert before > 0 or cut_weight(graph, state.labels) <= cut_weight(graph, labels) + 1e-9


def ragged_stripes(parts, width, rows=20):
    """Stripes of a grid whose borders zigzag in steps of two rows."""
    row, column = np.divmod(np.arange(rows * parts * width), parts * width)
    return grid(rows, parts * width), (column + np.where(row // 2 % 2, 1, -1)).clip(
        0, parts * width - 1
    ) // width


@pytest.mark.parametrize("name", ["fm", "flows", "jet", "annealing", "guarded"])
@pytest.mark.parametrize("parts", [2, 8])
@pytest.mark.parametrize("asked", ["nothing", "fixed", "shares"])
def test_ragged_borders_are_straightened_whatever_else_is_asked(name, parts, asked):
    graph, labels = ragged_stripes(parts, 20)
    options = {
        "nothing": {},
        "fixed": {"fixed": np.where(np.arange(graph.n) % 20 == 10, labels, -1)},
        "shares": {"shares": [1.01] + [1] * (parts - 1)},
    }[asked]
    straight = 20 * (parts - 1)
    assert cut_weight(graph, labels) == 1.9 * straight

    state = refined(REFINERS[name], graph, task_for(graph, parts, 0.1, **options), labels)

    assert cut_weight(graph, state.labels) <= straight * (1 if name in ("fm", "flows") else 1.15)


@pytest.mark.parametrize("name", ["fm", "flows", "jet", "annealing"])
def test_tasks_on_threads_give_one_answer_and_mend_the_seams_too(name, monkeypatch):
    monkeypatch.setattr("semicut.refinement.refiner._WORK_PER_GROUP", 1)
    monkeypatch.setattr("semicut.runtime.threads._ARCS_PER_TASK", 5000)
    graph, labels = ragged_stripes(64, 10)
    task, answers = task_for(graph, 64, 0.2), []
    for threads in (1, 2, 5):
        with ThreadPool(threads) as pool:
            answers.append(refined(REFINERS[name], graph, task, labels, pool=pool).labels)
    assert np.array_equal(answers[0], answers[1]) and np.array_equal(answers[0], answers[2])
    assert cut_weight(graph, answers[0]) <= 1.1 * 63 * 20


def test_fm_exchanges_vertices_where_no_single_move_is_balanced():
    cliques = np.kron(np.eye(3), 1 - np.eye(6))
    graph, labels = semicut.as_graph(cliques), np.repeat([0, 1, 2], 6)
    labels[[0, 6]], labels[[7, 12]] = (1, 0), (2, 1)
    state = refined(presets.FM, graph, task_for(graph, 3, 0), labels)
    assert cut_weight(graph, state.labels) == 0


def test_localised_searches_cross_a_hill_that_a_search_of_the_whole_boundary_never_tries():
    # Forty triangles each hang by three edges on the other side, and by one on their own. A vertex
    # alone loses by moving, and the many level moves along a border use up a search's patience.
    graph, labels = grid(400, 6), np.tile([0, 0, 0, 1, 1, 1], 400)
    tails, heads, weights = (each.tolist() for each in graph.edges())
    for triangle in range(40):
        first, row = 2400 + 3 * triangle, 60 * triangle
        tails += [first, first + 1, first + 2] * 2 + [first]
        heads += [first + 1, first + 2, first, row + 5, row + 11, row + 17, row]
        weights += [3, 3, 3, 1, 1, 1, 1]
    graph, labels = from_edges(2520, tails, heads, weights), np.append(labels, np.zeros(120, int))
    task, searches = task_for(graph, 2, 0.2), Searches(1, 0, 10, 0.0, 1)

    whole = refined(LocalSearch(1.0, searches), graph, task, labels)
    local = refined(LocalSearch(1.0, searches._replace(localised=1)), graph, task, labels)

    assert cut_weight(graph, whole.labels) == 400 + 3 * 40
    assert cut_weight(graph, local.labels) == 400 + 40


@seeded
@given(st.integers(0, 10**6))
def test_flows_find_the_least_cut_between_fixed_ends_by_brute_force(seed):
    graph = random_graph(seed, 12, 0.9, weighted=True)
    labels, fixed = np.arange(12) % 2, np.array([0, 1] + [-1] * 10)
    task = task_for(graph, 2, 1, fixed=fixed)
    least = min(cut_weight(graph, (0, 1, *rest)) for rest in itertools.product((0, 1), repeat=10))

    state = refined(Flows(1.0, Band(1.0, 1.0)), graph, task, labels)

    assert cut_weight(graph, state.labels) == pytest.approx(least)


def test_flows_pass_a_narrow_cut_that_is_out_of_balance():
    weights = np.full(99, 5.0)
    weights[[29, 47]] = 1, 2
    path = from_edges(100, np.arange(99), np.arange(1, 100), weights)
    state = refined(WIDE_FLOWS, path, task_for(path, 2, 0.1), np.arange(100) >= 50)
    assert state.sizes.tolist() == [48, 52]


def test_jet_returns_a_scrambled_quarter_to_its_planted_parts():
    instance, rng = block_instance(4000, k=8), np.random.default_rng(0)
    labels = np.where(rng.random(4000) < 0.25, rng.integers(8, size=4000), instance.labels)
    state = refined(presets.JET, instance.graph, task_for(instance.graph, 8), labels)
    assert np.array_equal(state.labels, instance.labels)


def test_annealing_moves_vertices_round_a_cycle_of_full_parts():
    graph, labels = semicut.as_graph(np.kron(np.eye(3), 1 - np.eye(8))), np.repeat([0, 1, 2], 8)
    labels[[0, 8, 16]] = 1, 2, 0
    state = refined(presets.ANNEALING, graph, task_for(graph, 3, 0), labels)
    assert cut_weight(graph, state.labels) == 0


@seeded
@given(
    st.integers(0, 10**6), st.integers(30, 200), st.integers(2, 15), st.sampled_from([0, 0.02, 0.2])
)
def test_the_balancer_meets_floors_and_limits_of_unit_weights(seed, n, parts, density):
    graph, rng = random_graph(seed, n, density), np.random.default_rng(seed)
    labels = np.append(np.arange(parts), rng.geometric(0.5, n - parts) % parts)
    state = refined(presets.BALANCER._replace(rounds=8), graph, task_for(graph, parts, 0), labels)
    assert set(state.sizes) <= {n // parts, -(-n // parts)}


def test_the_balancer_feeds_a_starving_part_from_its_border():
    path, labels = grid(1, 90), np.repeat([0, 1, 2], [33, 24, 33])
    state = refined(presets.BALANCER, path, task_for(path, 3, 0.1), labels)
    assert (state.sizes[1], cut_weight(path, state.labels)) == (27, 2)
