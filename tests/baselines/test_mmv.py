import sys

import numpy as np
import pytest
from paper_support import on_circle, program_of, two_cliques
from support import grid, optimum, random_graph

from semicut import balanced_cut
from semicut.baselines import mmv
from semicut.baselines.mmv import MAX_VERTICES, carve_heavy, mmv_cut, pack_by_weight, solve_sdp
from semicut.errors import InputError
from semicut.graph import Limits, cut_weight, from_edges, side_limits
from semicut.models.planted import planted_instance
from semicut.refinement.repair import rebalance
from semicut.runtime.monitor import Monitor


def solve(graph, monitor=None):
    limits = side_limits(graph, imbalance=0.2)
    sides, _ = mmv_cut(graph, limits, np.random.default_rng(0), monitor or Monitor())
    return cut_weight(graph, rebalance(graph.csr, sides, limits))


def lengths_of(vectors):
    return ((vectors[:, None] - vectors) ** 2).sum(axis=2)


@pytest.mark.parametrize("seed", range(3))
def test_the_sdp_solution_is_feasible_and_below_the_best_cut(seed):
    pytest.importorskip("cvxpy")
    program = program_of(random_graph(seed, 12, weighted=True, vertex_weighted=True))
    lengths = lengths_of(solve_sdp(program, program.edges))
    tails, heads, weights = program.edges

    assert np.all(lengths <= (lengths[:, :, None] + lengths).min(axis=1) + 0.03)
    assert program.weights @ lengths @ program.weights / 2 >= 0.99 * program.least_spread
    assert weights @ lengths[tails, heads] <= 1.01 * 4 * optimum(program.graph, program.limits)


def test_carving_leaves_no_heavy_vertex_and_no_wide_piece():
    program, delta = program_of(grid(10, 12)), 0.125
    vectors = on_circle(np.random.default_rng(0).uniform(0, 2 * np.pi, 120))
    pieces = carve_heavy(program, vectors, np.ones(120, bool), delta, np.random.default_rng(0))
    left = pieces < 0
    assert np.all((lengths_of(vectors[left]) <= delta).sum(axis=1) < delta**2 * 120)
    assert 0 < np.bincount(pieces[~left]).max() <= 120 - min(program.least) / 4


def test_an_edge_is_cut_with_probability_at_most_its_length_over_delta():
    # Vertices 10 and 11 lie in a line with the heavy clump, as the triangle inequality allows.
    program, delta, rng = program_of(grid(3, 4)), 0.5, np.random.default_rng(0)
    vectors = np.zeros((12, 2))
    vectors[10], vectors[11] = (np.sqrt(0.7), 0), (np.sqrt(0.7), np.sqrt(0.1))
    draws = [carve_heavy(program, vectors, np.ones(12, bool), delta, rng) for _ in range(400)]
    assert np.mean([pieces[10] != pieces[11] for pieces in draws]) == pytest.approx(0.2, abs=0.06)


def test_it_finds_and_carves_a_planted_cut():
    pytest.importorskip("cvxpy")
    instance, monitor = planted_instance(24, degree_inside=8, degree_across=1), Monitor()
    assert solve(instance.graph, monitor) == instance.planted_cut
    assert monitor.recorder.counts["carved_pieces"] == 2


def test_the_cut_comes_from_the_sdp_and_from_nothing_before_it(monkeypatch):
    pytest.importorskip("cvxpy")
    instance = planted_instance(24, degree_inside=8, degree_across=1)
    assert balanced_cut(instance.graph, method="mmv").trace.stage == "heavy_removal"
    wrong = on_circle(np.pi * (np.arange(24) % 2))
    monkeypatch.setattr(mmv, "solve_sdp", lambda *_: wrong)
    assert solve(instance.graph) > 2 * instance.planted_cut


def test_a_remainder_without_heavy_vertices_is_cut_by_flows(monkeypatch):
    pytest.importorskip("cvxpy")
    monkeypatch.setattr(mmv, "solve_sdp", lambda *_: on_circle(np.arange(40) / 13))
    monkeypatch.setattr(mmv, "carve_heavy", lambda *_: np.full(40, -1))
    weights = np.where(np.arange(39) == 19, 0.5, 1.0)
    cut = balanced_cut(from_edges(40, np.arange(39), np.arange(1, 40), weights), method="mmv")
    assert (cut.value, cut.trace.stage) == (0.5, "flow")


def test_pieces_are_packed_heaviest_first_onto_the_roomier_side():
    pieces = np.array([0, 1, 1, 1, 2, 2, 3, 3])
    assert pack_by_weight(np.ones(8), pieces, Limits(4, 4)).tolist() == [0, 0, 0, 0, 1, 1, 1, 1]


@pytest.mark.parametrize(
    ("graph", "value"),
    [
        (from_edges(2, [0], [1]), 1),
        (from_edges(5, [], []), 0),
        (two_cliques(4, bridges=0), 0),
        (grid(2, 6).with_vertex_weights([0, 1, 1, 1, 1, 0] * 2), 2),
    ],
    ids=str,
)
def test_odd_graphs(graph, value):
    pytest.importorskip("cvxpy")
    assert solve(graph) == value


def test_an_expired_clock_allows_no_solve():
    pytest.importorskip("cvxpy")
    monitor = Monitor.start(0)
    solve(grid(5, 5), monitor)
    assert monitor.recorder.counts["sdp_solves"] == 0


def test_a_large_graph_is_refused():
    with pytest.raises(InputError, match=f"up to {MAX_VERTICES} vertices, not 400"):
        solve(grid(20, 20))


def test_a_missing_cvxpy_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "cvxpy", None)
    with pytest.raises(InputError, match=r"semicut\[exact\]"):
        solve(grid(3, 3))


def test_an_interrupt_that_the_solver_caught_is_raised_again(monkeypatch):
    scs = pytest.importorskip("scs")
    monkeypatch.setattr(scs, "solve", lambda *_, **__: {"info": {"status_val": scs.SIGINT}})
    with pytest.raises(KeyboardInterrupt):
        solve(grid(3, 3))
