import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from paper_support import (
    assert_contract,
    counts_of,
    dense_feedback,
    on_circle,
    program_of,
    two_cliques,
    with_trace_n,
)
from support import random_graph

from semicut.flow.pairing import Pairs
from semicut.graph import Limits, cut_weight, from_matrix
from semicut.paper.oracles.basic import balance_feedback, flatness_feedback, unit_rows
from semicut.paper.oracles.chaining import chain_feedback, chaining_oracle, short_matching
from semicut.paper.oracles.routing import FlowOracle, Routing, demand_feedback, lowered_feedback
from semicut.paper.oracles.triangles import path_feedback

QUICK = settings(derandomize=True, deadline=None, database=None, max_examples=40)


@st.composite
def programs(draw):
    """A small program with any kind of weights and limits, and a generator."""
    seed, n = draw(st.integers(0, 10**6)), draw(st.integers(6, 11))
    graph, rng = (
        random_graph(seed, n, 0.7, weighted=draw(st.booleans())),
        np.random.default_rng(seed),
    )
    if draw(st.booleans()):
        graph = graph.with_vertex_weights([0, *rng.integers(1, 4, n - 1)])
    shares = draw(st.sampled_from([(0.6, 0.6), (0.45, 0.75), (0.8, 0.8)]))
    return program_of(graph, Limits(*(graph.total_vertex_weight * np.array(shares)))), rng


def flow_oracle(program, cuts=None):
    def consider(sides, _stage):
        if cuts is not None:
            cuts.append(sides)
        return True

    return FlowOracle(program, consider, None)


def complete(n):
    return from_matrix(1 - np.eye(n))


@QUICK
@given(programs())
def test_uneven_lengths_give_flatness_feedback(case):
    program, rng = case
    units = unit_rows(rng.standard_normal((program.n, 3), np.float32))
    vectors = with_trace_n(
        program, units * rng.permutation(np.geomspace(0.1, 5, program.n))[:, None]
    )

    assert_contract(program, flatness_feedback(program, vectors, 3.0), vectors)
    assert flatness_feedback(program, units, 3.0) is None


@QUICK
@given(programs())
def test_bunched_vectors_give_balance_feedback_whose_step_spreads_them(case):
    program, rng = case
    vectors = unit_rows(1 + 0.2 * rng.standard_normal((program.n, 3), np.float32))

    feedback, after = balance_feedback(program, vectors, 3.0)

    assert_contract(program, feedback, vectors)
    lengths = ((after[:, None] - after) ** 2).sum(axis=2)
    spread = program.weights @ lengths @ program.weights / 2
    mean_square = program.weights @ (after**2).sum(axis=1) / program.n
    assert spread / mean_square == pytest.approx(program.least_spread, rel=0.1)


def test_the_balance_step_is_the_exponential_of_its_feedback():
    program = program_of(complete(8))
    vectors = unit_rows(1 + 0.3 * np.random.default_rng(0).standard_normal((8, 3), np.float32))
    feedback, after = balance_feedback(program, vectors, 1.0)
    values, axes = np.linalg.eigh(feedback.step * dense_feedback(program, feedback) / 2)
    expected = with_trace_n(program, (axes * np.exp(values)) @ axes.T @ vectors)
    assert after == pytest.approx(expected, abs=1e-4)


@QUICK
@given(programs(), st.sampled_from([0.1, 2.0, 20.0]))
def test_any_flow_gives_feedback_at_some_alpha(case, target):
    program, rng = case
    vectors = unit_rows(rng.standard_normal((program.n, 3), np.float32))

    routing = flow_oracle(program).route(vectors, vectors[:, 0], target)
    feedback = lowered_feedback(program, routing)

    assert_contract(program, feedback, vectors)
    assert_contract(program, demand_feedback(program, routing, feedback.alpha / 3), vectors)
    assert demand_feedback(program, routing, 1.01 * feedback.alpha / routing.share) is None


def test_flow_feedback_has_width_of_the_order_of_alpha_over_n():
    program = program_of(complete(12), alpha=8.0)
    vectors = on_circle(np.repeat([0, np.pi], 6))
    flows = flow_oracle(program)
    feedback = demand_feedback(program, flows.route(vectors, vectors[:, 0], 2.0), alpha=0.5)
    capacity = 8 * 0.5 / (6 * flows.short)
    assert feedback.width == pytest.approx(0.5 / 12 + 2 * capacity)


def test_a_bottleneck_is_found_from_a_projection_with_mistakes():
    graph, cuts = two_cliques(20), []
    vectors = on_circle(np.repeat([0, np.pi, 0, np.pi], [16, 4, 4, 16]))
    routing = flow_oracle(program_of(graph), cuts).route(vectors, vectors[:, 0], 3.0)
    assert cut_weight(graph, routing.cut) == cut_weight(graph, cuts[0]) == 1


@pytest.mark.parametrize(("alpha", "appears"), [(None, True), (1.6, False)])
def test_a_searched_alpha_is_doubled_until_a_cut_appears(alpha, appears):
    program = program_of(two_cliques(6), alpha=alpha)
    vectors = on_circle(np.repeat([0, np.pi], 6))
    routing = flow_oracle(program).route(vectors, vectors[:, 0], 0.4)
    assert (routing.cut is not None) == appears == (counts_of(program)["flows_grown"] == 1)


def test_an_uneven_cut_is_evened_by_growing_its_light_side():
    adjacency = np.eye(20, k=1) * np.where(np.arange(20) == 7, 0.2, 1.0)
    program, cuts = program_of(from_matrix(adjacency), Limits(10, 10)), []
    vectors = on_circle(np.linspace(np.pi, 0, 20))
    flow_oracle(program, cuts).route(vectors, vectors[:, 0], 1.0)
    assert [int(sides.sum()) for sides in cuts] == [13, 13, 10]


def test_a_matching_keeps_the_largest_short_demand_of_each_end():
    demands = Pairs(np.array([0, 0, 1, 2]), np.array([3, 4, 4, 5]), np.array([1.0, 3.0, 2.0, 9.0]))
    routing = Routing(demands, np.array([0.1, 0.1, 0.1, 2.0]), None)
    assert short_matching(6, routing, 1.0).tolist() == [4, 1, 2, 3, 4, 5]


@pytest.mark.parametrize("links", [2, 3, 4])
def test_steps_round_a_circle_chain_into_violated_paths(links):
    program, vectors = program_of(random_graph(0, 12)), on_circle(np.arange(12) * np.pi / 6)
    onward = np.roll(np.arange(12, dtype=np.int32), -1)

    feedback = chain_feedback(program, vectors, [onward] * links, 2.0, least=0.1)

    assert_contract(program, feedback, vectors)
    assert feedback.pairs.tails.size == 12 * (links + 1)
    assert chain_feedback(program, vectors, [onward, np.argsort(onward)], 2.0, least=0.1) is None


def test_a_path_that_keeps_the_triangle_inequality_gives_no_feedback():
    program, vectors = program_of(complete(3)), np.eye(3, dtype=np.float32)
    hops, ends = (np.array([0, 1]), np.array([1, 2])), (np.array([0]), np.array([2]))
    assert path_feedback(program, vectors, "chain", 1.0, hops, ends) is None


def chaining_outcome(seed, **changes):
    """Run the oracle on a ring whose embedding is a circle, where all flows can be short."""
    program = program_of(from_matrix(np.roll(np.eye(12), 1, axis=1)), alpha=40.0, **changes)
    flows, rng = flow_oracle(program), np.random.default_rng(seed)
    vectors, direction = on_circle(np.arange(12) * np.pi / 6), rng.standard_normal(2, np.float32)
    routing = flows.route(vectors, vectors @ direction, 10.0)
    feedback = chaining_oracle(flows, vectors, direction, routing, 10.0, rng)
    if feedback is not None:
        assert_contract(program, feedback, vectors)
    return feedback and feedback.kind, counts_of(program)["flows"]


def test_chaining_ends_in_each_of_its_three_ways():
    assert {chaining_outcome(seed)[0] for seed in range(25)} == {"chain", None}
    assert chaining_outcome(0, alpha_share=0.01) == ("flow", 2)


def test_kappa_sets_the_length_of_a_chain_and_retries_add_batches():
    never = {"alpha_share": 100}
    assert [chaining_outcome(0, kappa=kappa, **never)[1] for kappa in (0.5, 1, 3)] == [6, 3, 2]
    assert chaining_outcome(0, chain_retries=3, **never) == (None, 7)
