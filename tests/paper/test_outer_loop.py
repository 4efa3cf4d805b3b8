import subprocess
import sys
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from paper_support import assert_bounded, assert_valid, two_cliques
from support import DATA, grid, needs_data, optimum, random_graph

from semicut import balanced_cut
from semicut.errors import InfeasibleError, InputError
from semicut.formats import read_graph
from semicut.graph import Limits, cut_weight, from_edges, side_limits
from semicut.models.interiors import INTERIORS
from semicut.models.planted import planted_instance
from semicut.paper.exponent import Exponent
from semicut.paper.outer_loop import WarmStart, paper_cut
from semicut.paper.settings import _RANGES, WITHOUT_ADDITIONS, PaperSettings
from semicut.runtime.monitor import Monitor


def solve(graph, limits=None, seed=0, monitor=None, call=None, **changes):
    limits, monitor = limits or side_limits(graph, imbalance=0.2), monitor or Monitor()
    rng = np.random.default_rng(seed)
    result = paper_cut(graph, limits, PaperSettings(**changes), rng, monitor, **call or {})
    assert result.sides.dtype == np.uint8
    assert limits.admit(graph.vertex_weights, result.sides)
    return result, cut_weight(graph, result.sides), monitor.trace()


def ladder_start(rows, columns):
    """A grid's embedding along its length, and a ragged cut across it."""
    place = np.arange(rows * columns)
    angles = np.pi * (place % columns) / columns
    sides = place % columns + 2 * (place // columns % 2) > columns // 2
    return WarmStart(np.column_stack([np.cos(angles), np.sin(angles)]), sides.astype(np.uint8))


@pytest.mark.parametrize("interior", INTERIORS)
def test_the_planted_cut_is_approached_on_every_interior(interior):
    instance = planted_instance(2000, degree_across=1.0, interior=interior)
    _, value, trace = solve(instance.graph)
    assert value <= 1.2 * instance.planted_cut
    assert trace.counts["carved_pieces"] > 0 < trace.counts["heavy_vertices"]
    assert trace.series["best_cut"][-1] == value
    assert np.all(np.diff(trace.series["best_cut"]) <= 0)
    assert trace.values["geometric_expansion"] >= 0


@pytest.mark.parametrize("seed", [2, 7, 21, 33, 44, 57])
def test_a_stalled_phase_tells_the_planted_cut_from_other_unions_of_blocks(seed):
    instance = planted_instance(8192, degree_across=1.0, interior="blocks", seed=seed)
    cut = balanced_cut(instance.graph, method="paper", seed=seed)
    assert cut.value <= 1.01 * instance.planted_cut


@pytest.mark.parametrize("exponential", ["lanczos", "taylor", "exact"])
def test_every_exponential_finds_the_planted_cut(exponential):
    instance = planted_instance(200, degree_across=1.0)
    assert solve(instance.graph, exponential=exponential)[1] == instance.planted_cut


@pytest.mark.parametrize("limits", [Limits(850, 850), Limits(220, 820), Limits(820, 220)])
def test_an_uneven_planted_cut_is_found_within_loose_or_unequal_limits(limits):
    instance = planted_instance(1000, a=0.2, degree_across=0.5)
    assert solve(instance.graph, limits)[1] <= 1.05 * instance.planted_cut


def test_vertex_weights_move_the_cut():
    graph = grid(6, 40).with_vertex_weights(np.where(np.arange(240) % 40 < 10, 3, 1))
    result, value, _ = solve(graph, Limits(180, 180))
    assert value == 6
    assert sorted(np.bincount(result.sides)) == [60, 180]


@settings(derandomize=True, deadline=None, database=None, max_examples=120)
@given(
    seed=st.integers(0, 10**6),
    n=st.integers(2, 11),
    density=st.sampled_from([0.0, 0.15, 0.4, 1.0]),
    unit=st.sampled_from([1.0, 1e-80, 1e80]),
    heaviest=st.sampled_from([None, 0, 1, 5]),
    imbalance=st.sampled_from([0.0, 0.3, 5.0]),
)
def test_any_small_graph_gets_a_valid_cut_or_has_none(seed, n, density, unit, heaviest, imbalance):
    tails, heads, weights = random_graph(seed, n, density, weighted=True).edges()
    masses = None if heaviest is None else np.random.default_rng(seed).integers(0, heaviest + 1, n)
    graph = from_edges(n, tails, heads, unit * weights, vertex_weights=masses)
    limits = Limits(*[(1 + imbalance) * np.ceil(graph.total_vertex_weight / 2)] * 2)
    with np.errstate(divide="raise", invalid="raise", over="raise"):
        if np.isinf(least := optimum(graph, limits)):
            with pytest.raises(InfeasibleError):
                solve(graph, limits, seed)
        else:
            assert solve(graph, limits, seed)[1] >= least - 1e-9 * unit


def test_most_small_graphs_are_cut_optimally():
    graphs = [random_graph(seed, 12, 0.35) for seed in range(30)]
    exact = [solve(graph)[1] == optimum(graph, side_limits(graph, 0.2)) for graph in graphs]
    assert sum(exact) >= 20


def test_all_feedback_of_whole_runs_is_valid_and_bounded(monkeypatch):
    add, kinds = Exponent.add, set()

    def checked(exponent, feedback):
        assert_valid(exponent._program, feedback)
        assert_bounded(exponent._program, feedback)
        kinds.add(feedback.kind)
        add(exponent, feedback)

    monkeypatch.setattr(Exponent, "add", checked)
    for seed in range(8):
        graph = random_graph(seed, 11, 0.3, weighted=True, vertex_weighted=True)
        solve(graph, seed=seed, alpha_share=0.25 + seed % 2, objective_slack=1.0, patience=40)
    assert kinds >= {"flatness", "balance", "flow", "lowered_flow", "long_edges"}


def test_components_that_fit_need_no_round():
    result, value, trace = solve(two_cliques(30, bridges=0))
    assert (result.stage, value, trace.counts.get("rounds", 0)) == ("components", 0, 0)


@cache
def course(**changes):
    result, _, trace = solve(grid(24, 30), seed=3, **changes)
    return result.sides.tobytes(), trace.counts, trace.series


def test_the_same_seed_gives_the_same_course():
    assert course() == course.__wrapped__()


@pytest.mark.parametrize(
    "change",
    [
        {"kappa": 2},
        {"d": 16},
        {"p": 3},
        {"T": 2},
        {"epsilon": 2},
        {"delta": 0.02},
        {"alpha": 400},
        {"heavy_removal": False},
        {"patience": 1},
        {"capacity": 1},
        {"alpha_share": 2},
        {"flatness_tolerance": 100},
        {"flatness_step": 0.1},
        {"objective_slack": 1000},
        {"heavy_samples": 0.1},
        {"centre_separation": 100},
        {"link_length": 0},
        {"carve_budget": 0},
        {"opening": 0},
        {"phases": 1},
    ],
    ids=str,
)
def test_each_knob_changes_the_course(change):
    assert course(**change) != course()


def test_the_switches_silence_their_oracles():
    graph, common = grid(30, 30), {"kappa": 0.5, "alpha_share": 2}
    # A chain gives feedback in only some runs.
    on, off = (
        {
            name
            for seed in range(5)
            for name in solve(graph, seed=seed, heavy_removal=on, chaining=on, **common)[2].counts
        }
        for on in (True, False)
    )
    assert {"chains", "feedback_chain", "feedback_heavy_triangle"} <= on
    assert not any(word in name for name in off for word in ("chain", "heavy", "carv"))


@pytest.mark.parametrize("seed", [0, 2])
def test_only_a_later_phase_without_long_edges_parts_two_tori(seed):
    instance = planted_instance(4050, degree_across=0.1, interior="torus", seed=seed)
    one, more = (solve(instance.graph, side_limits(instance.graph), phases=most) for most in (1, 3))
    assert one[1] > 1.15 * instance.planted_cut
    assert more[1] <= 1.02 * instance.planted_cut
    assert more[2].counts["edges_removed"] > 0 < one[2].counts["feedback_heavy_flow"]


@pytest.mark.parametrize("seed", range(3))
def test_two_hypercubes_are_not_cut_by_a_majority(seed):
    instance = planted_instance(4096, degree_across=2, interior="hypercube", seed=seed)
    assert solve(instance.graph, side_limits(instance.graph))[1] <= 1.1 * instance.planted_cut


def test_equal_work_can_be_asked_for():
    graph = grid(40, 120)
    assert 190 <= solve(graph, work=200)[2].counts["arcs_visited"] / graph.m <= 220


def test_a_given_alpha_ends_the_run_at_a_quarter_of_it():
    _, value, trace = solve(grid(30, 30), alpha=4 * 100, opening=0)
    assert trace.series["best_cut"][-3] > 100 >= value


def test_an_alpha_below_every_cut_still_gives_a_rounded_embedding():
    result, value, trace = solve(two_cliques(20, bridges=10), alpha=0.1, T=15, phases=1)
    assert (result.stage, trace.counts["rounds"]) == ("projection", 15)
    assert value < 200


def test_a_warm_start_is_improved_and_offers_its_candidates():
    graph, start, offered = grid(20, 60), ladder_start(20, 60), []
    call = {"start": start, "offer": offered.append, "work_limit": 150 * graph.csr.arcs}
    result, value, _ = solve(graph, call=call)
    assert cut_weight(graph, start.sides) > value == 20
    assert any(np.array_equal(sides, result.sides) for sides in offered)


@pytest.mark.parametrize("passes", [0, 20, 60])
def test_the_work_limit_holds_within_a_few_passes(passes):
    graph = grid(40, 120)
    call = {"start": ladder_start(40, 120), "work_limit": passes * graph.csr.arcs}
    visited = solve(graph, call=call)[2].counts["arcs_visited"]
    assert 0.9 * passes <= visited / graph.csr.arcs <= passes + 10


def test_an_expired_clock_stops_the_next_round(monkeypatch):
    def stop(progress):
        monkeypatch.setattr(Monitor, "expired", lambda _: True)

    monitor = Monitor.start(progress=stop)
    assert solve(grid(30, 30), monitor=monitor)[2].counts["rounds"] == 1
    assert "rounds" not in solve(grid(30, 30), monitor=Monitor.start(0))[2].counts


def test_kept_paths_follow_edges():
    graph = grid(8, 12)
    paths = solve(graph, call={"keep_paths": True})[0].paths
    hops = np.delete(np.arange(paths.vertices.size), paths.offsets[1:] - 1)
    assert paths.amounts.size == paths.offsets.size - 1 > 0
    assert graph.adjacency().toarray()[paths.vertices[hops], paths.vertices[hops + 1]].all()


def test_the_dense_reference_refuses_a_large_graph():
    with pytest.raises(InputError, match="3,000 vertices"):
        solve(grid(60, 60), exponential="exact")


def test_importing_the_loop_loads_no_heavy_library():
    heavy = "{'igraph', 'scipy.sparse.linalg', 'scipy.sparse.csgraph', 'scipy.optimize'}"
    script = f"import sys, semicut.paper.outer_loop; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


@needs_data
def test_a_real_mesh_is_cut_near_its_known_bisection():
    graph = read_graph(DATA / "walshaw" / "data.graph")
    assert solve(graph, side_limits(graph))[1] <= 1.25 * 189


@pytest.mark.parametrize("end", [0, 1])
@pytest.mark.parametrize("name", [name for name in _RANGES if name != "T"])
def test_each_setting_works_at_both_ends_of_its_range(name, end):
    graph = random_graph(0, 30, 0.2, weighted=True, vertex_weighted=True)
    with np.errstate(divide="raise", invalid="raise", over="raise"):
        _, value, trace = solve(graph, T=6, **{name: _RANGES[name][end]})
    assert trace.series["best_cut"][-1] == pytest.approx(value)


def test_without_our_additions_no_step_of_ours_finds_a_cut_or_gives_feedback():
    instance = planted_instance(600, degree_across=1.0)
    result, value, trace = solve(instance.graph, **WITHOUT_ADDITIONS)

    assert result.stage in ("flow", "heavy_flow", "heavy_removal", "later_phase")
    assert "feedback_long_edges" not in trace.counts
    assert value <= 1.05 * instance.planted_cut


def test_a_rounds_cost_does_not_grow_with_the_rounds_before_it():
    graph = planted_instance(2000, degree_across=0.2, interior="torus").graph
    work = [
        solve(graph, T=rounds, alpha=1.0, phases=1, p=8)[2].counts["arcs_visited"]
        for rounds in (10, 20, 70, 80)
    ]

    assert work[3] - work[2] < 1.3 * (work[1] - work[0])
