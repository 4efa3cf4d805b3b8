import numpy as np
import pytest
from paper_support import (
    assert_bounded,
    assert_contract,
    counts_of,
    dense_feedback,
    flow_oracle,
    on_circle,
    program_of,
    ring,
)
from scipy.spatial import KDTree
from support import grid, random_graph

from semicut import balanced_cut
from semicut.flow.pairing import Pairs
from semicut.graph import cut_weight, from_edges, side_limits
from semicut.paper.geometry import unit_rows
from semicut.paper.oracles.chaining import (
    UNMATCHED,
    ChainingOracle,
    chain_feedback,
    short_matching,
    violated_pieces,
)
from semicut.paper.oracles.flow import FlowOracle, separates

CIRCLE = on_circle(np.arange(12) * np.pi / 6)
ONWARD = np.roll(np.arange(12, dtype=np.int32), -1)


def sphere():
    """Return points on a sphere, their near neighbours as a graph, and an equator's cut."""
    points = unit_rows(np.random.default_rng(0).standard_normal((600, 4), np.float32))
    graph = from_edges(600, *KDTree(points).query_pairs(0.7**0.5, output_type="ndarray").T)
    return points, graph, cut_weight(graph, points[:, 0] > 0)


def test_a_matching_keeps_the_largest_short_demand_of_each_end():
    demands = Pairs(np.array([0, 0, 1, 2]), np.array([1, 11, 11, 8]), np.array([1.0, 3, 2, 9]))
    matching = short_matching(CIRCLE, demands, 1.1, reverse=False)
    assert matching.tolist() == [11] + [UNMATCHED] * 11


def test_the_matching_of_the_opposite_direction_is_the_reverse():
    points, graph, cut = sphere()
    oracle = ChainingOracle(flow_oracle(program_of(graph, kappa=0.4)))
    direction = np.random.default_rng(0).standard_normal(4, np.float32)
    forward, backward = (oracle.match(points, u, cut) for u in (direction, -direction))
    matched = np.flatnonzero(forward != UNMATCHED)
    assert matched.size == np.count_nonzero(backward != UNMATCHED) > 0
    assert np.array_equal(backward[forward[matched]], matched)
    assert np.all(points[forward[matched]] @ direction > points[matched] @ direction)


@pytest.mark.parametrize("links", [2, 3, 4])
def test_steps_round_a_circle_chain_into_violated_paths(links):
    program = program_of(random_graph(0, 12))
    pieces = violated_pieces(CIRCLE, [ONWARD] * links, least=0.1)
    assert sorted(pieces.tolist()) == [[(i + j) % 12 for j in range(links + 1)] for i in range(12)]
    assert_contract(program, chain_feedback(program, CIRCLE, pieces, 2.0), CIRCLE)


def test_a_piece_counts_only_if_it_is_violated_by_the_whole_of_delta():
    violation = 1 - 2 * (2 - 3**0.5)
    assert len(violated_pieces(CIRCLE, [ONWARD] * 2, 0.99 * violation)) == 12
    assert len(violated_pieces(CIRCLE, [ONWARD] * 2, 1.01 * violation)) == 0


def test_a_chain_ends_where_it_is_unmatched():
    nobody = np.full(12, UNMATCHED)
    assert len(violated_pieces(CIRCLE, [ONWARD, nobody, ONWARD, ONWARD], 0.1)) == 0
    pieces = violated_pieces(CIRCLE, [ONWARD, ONWARD, nobody, ONWARD], 0.1)
    assert pieces[0].tolist() == [0, 1, 2, UNMATCHED, UNMATCHED]


@pytest.mark.parametrize("seed", range(3))
def test_chains_refute_a_sphere_that_no_flow_refutes(seed, monkeypatch):
    points, graph, cut = sphere()
    program = program_of(graph, side_limits(graph, balance=0.4), kappa=0.4, chain_retries=100)
    oracle = ChainingOracle(FlowOracle(program, lambda *_: False))
    alpha, routings = oracle.level_for(cut), []
    route = FlowOracle.routing
    monkeypatch.setattr(
        FlowOracle, "routing", lambda *args: routings.append(route(*args)) or routings[-1]
    )

    feedback = oracle(points, cut, np.random.default_rng(seed))

    assert routings and not any(separates(routing, alpha) for routing in routings)
    assert (feedback.kind, feedback.alpha, feedback.routed) == ("chain", alpha, False)
    matrix = dense_feedback(program, feedback)
    assert np.sum(matrix * (points @ points.T)) == pytest.approx(-alpha, rel=1e-3)
    signs = np.random.default_rng(0).choice([-1.0, 1.0], (200, 600))
    assert np.all(((signs @ matrix) * signs).sum(axis=1) >= alpha * (1 - 1e-9))
    assert_bounded(program, feedback)


def test_sherman_chains_on_a_sphere_when_kappa_is_small():
    _, graph, cut = sphere()
    options = {"method": "sherman", "balance": 0.4, "alpha": 3 * cut, "T": 10, "epsilon": 40}
    runs = [
        balanced_cut(graph, kappa=0.4, chain_retries=40, seed=seed, **options) for seed in range(3)
    ]
    assert sum(run.trace.counts.get("feedback_chain", 0) for run in runs) > 0
    assert "chains" not in balanced_cut(graph, kappa=4, **options).trace.counts


def test_delta_is_halved_when_the_batches_find_no_violated_path():
    program = program_of(ring(12), kappa=0.1, chain_retries=2, alpha=1.0)
    oracle = ChainingOracle(flow_oracle(program))
    short, alpha = oracle.short, oracle.level_for(2.0)
    assert oracle(CIRCLE, 2.0, np.random.default_rng(0)) is None
    assert (oracle.short, oracle.level_for(2.0)) == (short / 2, alpha / 2)
    assert counts_of(program)["flows"] == 2 * oracle.links


def test_a_flow_that_separates_ends_the_chain_at_once():
    program = program_of(ring(12), kappa=10, alpha=1.0)
    feedback = ChainingOracle(flow_oracle(program))(CIRCLE, 2.0, np.random.default_rng(0))
    assert (feedback.kind, counts_of(program)["flows"]) == ("flow", 1)


def test_a_smaller_kappa_asks_for_longer_pairs_longer_chains_and_more_batches():
    small, middle, large = (
        ChainingOracle(flow_oracle(program_of(grid(30, 30), kappa=kappa))) for kappa in (0.3, 1, 3)
    )
    assert (small.links, middle.links, large.links) == (10, 3, 2)
    assert small.short > middle.short > large.short
    assert small.batches > middle.batches


def test_the_switch_silences_the_oracle():
    options = {"method": "sherman", "kappa": 0.3, "T": 12}
    assert balanced_cut(grid(20, 20), **options).trace.counts["chains"] > 0
    assert "chains" not in balanced_cut(grid(20, 20), chaining=False, **options).trace.counts
