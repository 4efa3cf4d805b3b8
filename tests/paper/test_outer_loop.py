import subprocess
import sys
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from paper_support import assert_bounded, assert_valid, ring, two_cliques
from support import DATA, grid, needs_data, optimum, random_graph

from semicut import balanced_cut
from semicut.errors import InfeasibleError, InputError
from semicut.formats import read_graph
from semicut.graph import Limits, cut_weight, from_edges, side_limits
from semicut.models.interiors import INTERIORS
from semicut.models.planted import planted_instance
from semicut.models.shapes import shaped_graph
from semicut.paper.exponent import Exponent
from semicut.paper.outer_loop import paper_cut
from semicut.paper.settings import RANGES, SHERMAN, PaperSettings
from semicut.runtime.monitor import Monitor


def solve(graph, limits=None, seed=0, monitor=None, call=None, **changes):
    limits, monitor = limits or side_limits(graph, imbalance=0.2), monitor or Monitor()
    rng = np.random.default_rng(seed)
    result = paper_cut(graph, limits, PaperSettings(**changes), rng, monitor, **call or {})
    assert result.sides.dtype == np.uint8
    assert limits.admit(graph.vertex_weights, result.sides)
    return result, cut_weight(graph, result.sides), monitor.trace()


@pytest.mark.parametrize("method", [{}, SHERMAN], ids=["paper", "sherman"])
@pytest.mark.parametrize("across", [1.0, 4.0])
@pytest.mark.parametrize("interior", INTERIORS)
def test_the_plain_loop_reaches_the_planted_cut_and_ends_on_agreement(interior, across, method):
    instance = planted_instance(2000, degree_across=across, interior=interior)
    limits = side_limits(instance.graph, balance=1 / 3)
    _, value, trace = solve(instance.graph, limits, T=10**6, **method)
    assert value <= 1.05 * instance.planted_cut
    assert "ended_agreement" in trace.counts
    assert "feedback_long_edges" not in trace.counts
    assert trace.series["best_cut"][-1] == value
    assert np.all(np.diff(trace.series["best_cut"]) <= 0)
    assert trace.values["geometric_expansion"] >= 0


@pytest.mark.parametrize("method", ["paper", "sherman"])
@pytest.mark.parametrize("interior", ["random", "powerlaw", "cliques", "tails"])
def test_without_feedback_the_plain_loop_fails(interior, method):
    instance = planted_instance(2000, degree_across=1.0, interior=interior)
    cut = balanced_cut(instance.graph, method=method, balance=1 / 3, epsilon=1e-9, T=20)
    assert cut.value > 4 * instance.planted_cut


def test_an_isolated_vertex_is_no_seed_from_which_a_repair_grows_a_cut():
    tails, heads, _ = grid(20, 60).edges()
    graph = from_edges(1201, tails, heads)
    cut = balanced_cut(graph, method="paper", epsilon=1e-9, T=3, phases=1)
    assert cut.trace.stage != "components"
    assert cut.value > 5 * 20


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("strength", [3, 4, 4.5])
def test_hanging_cliques_do_not_end_the_search(strength, seed):
    options = {"degree_inside": 200, "degree_across": 20, "interior": "pockets"}
    instance = planted_instance(2000, strength=strength, seed=seed, **options)
    _, value, _ = solve(instance.graph, side_limits(instance.graph), seed)
    assert value <= 1.05 * instance.planted_cut


@pytest.mark.parametrize("seed", range(4))
def test_pieces_too_large_to_pack_send_the_search_back_to_the_whole_graph(seed):
    stars = shaped_graph(5000, "hubs")
    assert solve(stars, side_limits(stars), seed)[1] <= 2 * balanced_cut(stars).value


def test_a_component_that_must_be_cut_is_cut_alone():
    tails, heads, _ = grid(10, 30).edges()
    graph, steps = from_edges(340, tails + 40, heads + 40), []
    result, value, _ = solve(graph, side_limits(graph), call={"observer": steps.append})
    assert (value, result.embedding.shape) == (10, (340, 8))
    assert np.array_equal(steps[0].vertices, np.arange(40, 340))


@pytest.mark.parametrize("balance", [1 / 3, 0.485])
@pytest.mark.parametrize("additions", [False, True])
@pytest.mark.parametrize("seed", [3])
def test_a_later_phase_without_the_long_edges_parts_two_tori(seed, additions, balance):
    instance, steps = planted_instance(4000, degree_across=0.1, interior="torus", seed=seed), []
    options = {"method": "paper", "additions": additions, "seed": seed, "observer": steps.append}
    cut = balanced_cut(instance.graph, balance=balance, **options)
    assert cut.value <= 1.05 * instance.planted_cut
    assert cut.trace.counts["edges_removed"] > 0
    assert all(step.delta < 0.1 for step in steps if step.phase > 1)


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

    def checked(exponent, feedback, step):
        assert_valid(exponent._program, feedback)
        assert_bounded(exponent._program, feedback)
        kinds.add(feedback.kind)
        assert 0 < step <= 160 / (2 * feedback.width)
        add(exponent, feedback, step)

    monkeypatch.setattr(Exponent, "add", checked)
    for seed in range(8):
        graph = random_graph(seed, 11, 0.3, weighted=True, vertex_weighted=True)
        solve(graph, seed=seed, kappa=(1, 0.3)[seed % 2], carve_budget=0, delta=0.3)
    solve(ring(14), carve_budget=0, delta=0.4, exponential="exact", epsilon=20)
    assert kinds >= {"flatness", "balance", "flow"}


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
        {"kappa": 0.4},
        {"d": 16},
        {"p": 3},
        {"T": 2},
        {"epsilon": 2},
        {"delta": 0.02},
        {"alpha": 400},
        {"heavy_removal": False},
        {"capacity": 1},
        {"flatness_tolerance": 100},
        {"flatness_step": 0.1},
        {"objective_slack": 1000},
        {"heavy_samples": 0.1},
        {"centre_separation": 100},
        {"link_length": 0},
        {"carve_budget": 0},
    ],
    ids=str,
)
def test_each_knob_changes_the_course(change):
    assert course(**change) != course()


def test_the_switch_silences_the_heavy_oracle():
    on, off = (solve(grid(30, 30), heavy_removal=on)[2].counts for on in (True, False))
    assert on["carved_pieces"] > 0 < on["heavy_vertices"]
    assert not any(word in name for name in off for word in ("heavy", "carv"))


def test_equal_work_can_be_asked_for():
    graph = grid(40, 120)
    assert 190 <= solve(graph, work=200)[2].counts["arcs_visited"] / graph.m <= 230


def test_a_given_alpha_ends_the_run_at_a_quarter_of_it():
    _, value, trace = solve(grid(30, 30), alpha=4 * 100)
    assert trace.series["best_cut"][-3] > 100 >= value


def test_an_alpha_far_below_every_cut_gets_a_no():
    _, _, trace = solve(two_cliques(20, bridges=10), alpha=4.0)
    assert trace.counts["ended_no"] == 1
    assert 1 < trace.series["dual_cut"][-1] <= 10


@pytest.mark.parametrize(
    ("alpha", "note"), [(4, "refuted a cut of 1"), (39.9, "neither found nor"), (40, None)]
)
def test_an_alpha_that_is_not_met_gets_a_note(alpha, note, caplog):
    balanced_cut(two_cliques(20, bridges=10), method="paper", alpha=alpha, T=20)
    assert note in caplog.text if note else not caplog.text


@pytest.mark.parametrize("method", ["paper", "sherman"])
def test_a_star_is_cut_optimally(method):
    star = from_edges(201, np.zeros(200, int), np.arange(1, 201))
    assert balanced_cut(star, method=method).value == 201 - 104


def test_t_is_the_number_of_rounds_after_which_an_open_question_stays_open():
    for rounds in (10, 25):
        counts = solve(grid(12, 12), alpha=4 * 11.9, T=rounds, phases=1)[2].counts
        assert (counts["rounds"], counts["ended_rounds"]) == (rounds, 1)


def test_a_known_cut_is_improved_and_the_candidates_are_offered():
    graph, offered = grid(20, 60), []
    ragged = (np.arange(1200) % 60 + 2 * (np.arange(1200) // 60 % 2) > 30).astype(np.uint8)
    call = {"known": ragged, "offer": lambda sides, _: offered.append(sides)}
    result, value, _ = solve(graph, call=call)
    assert cut_weight(graph, ragged) > value == 20
    assert any(np.array_equal(sides, result.sides) for sides in offered)


@pytest.mark.parametrize("passes", [0, 20, 60])
def test_the_work_limit_holds_within_a_few_passes(passes):
    graph = grid(40, 120)
    visited = solve(graph, call={"work_limit": passes * graph.csr.arcs})[2].counts["arcs_visited"]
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
@pytest.mark.parametrize("name", [name for name in RANGES if name != "T"])
def test_each_setting_works_at_both_ends_of_its_range(name, end):
    graph = random_graph(0, 30, 0.2, weighted=True, vertex_weighted=True)
    with np.errstate(divide="raise", invalid="raise", over="raise"):
        _, value, trace = solve(graph, T=6, **{name: RANGES[name][end]})
    assert trace.series["best_cut"][-1] == pytest.approx(value)
