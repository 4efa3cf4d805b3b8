import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from paper_support import (
    assert_bounded,
    assert_contract,
    assert_valid,
    counts_of,
    dense_feedback,
    flow_oracle,
    on_circle,
    program_of,
    ring,
    two_cliques,
    with_trace_n,
)
from scipy.linalg import expm
from support import random_graph

from semicut.graph import Limits, cut_weight, from_edges, from_matrix
from semicut.paper.geometry import rising_order, unit_rows
from semicut.paper.oracles.basic import balance_feedback, flatness_feedback, spread_of
from semicut.paper.oracles.flow import flow_feedback, wide_direction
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
def test_bunched_vectors_give_balance_feedback(case):
    program, rng = case
    vectors = unit_rows(1 + 0.2 * rng.standard_normal((program.n, 3), np.float32))
    assert_contract(program, balance_feedback(program, vectors, 3.0), vectors)


def test_the_mending_step_of_balance_feedback_spreads_the_vectors_just_enough():
    program = program_of(complete(8))
    vectors = unit_rows(1 + 0.3 * np.random.default_rng(0).standard_normal((8, 3), np.float32))
    feedback = balance_feedback(program, vectors, 1.0)
    moved = expm(feedback.mending * dense_feedback(program, feedback) / 2) @ vectors
    assert spread_of(program, with_trace_n(program, moved)) == pytest.approx(program.least_spread)


@QUICK
@given(programs())
def test_balance_feedback_that_is_given_ahead_is_valid_and_bounded(case):
    program, _ = case
    centred = np.zeros((program.n, 1))
    assert balance_feedback(program, centred, 3.0) is None
    feedback = balance_feedback(program, centred, 3.0, log_next_share=5.0)
    assert_valid(program, feedback)
    assert_bounded(program, feedback)


def routed(program, vectors, sought, cuts=None):
    flows = flow_oracle(program, cuts)
    met = flows.cut(flows.terminals(vectors[:, 0], sought))
    return met[-1] if met else None, flows.routing(vectors, np.random.default_rng(0))


@QUICK
@given(programs(), st.sampled_from([0.1, 2.0, 20.0]))
def test_any_flow_gives_feedback_at_half_its_length(case, sought):
    program, rng = case
    vectors = unit_rows(rng.standard_normal((program.n, 3), np.float32))

    _, routing = routed(program, vectors, sought)
    feedback = flow_feedback(routing)

    assert_contract(program, feedback, vectors)
    lengths = ((vectors[:, None] - vectors) ** 2).sum(axis=2)
    assert feedback.alpha == pytest.approx((routing.links.toarray() * lengths).sum() / 4, rel=1e-5)


@pytest.mark.parametrize("smooth", [True, False])
def test_a_flow_answers_with_its_demands_only_where_its_paths_break_the_triangle_inequality(smooth):
    program = program_of(ring(14), alpha=1.0)
    circle = on_circle(np.arange(14) * np.pi / 7)
    # Corners of a simplex, in the same order along the first axis.
    simplex = unit_rows(np.column_stack([circle[:, 0] / 10, np.eye(14)]).astype(np.float32))
    vectors = circle if smooth else simplex

    _, routing = routed(program, vectors, 1.0)

    on_edges = (routing.links.toarray() > 0) <= (ring(14).adjacency().toarray() > 0)
    assert on_edges.all() != smooth
    assert_contract(program, flow_feedback(routing), vectors)


def test_a_bottleneck_does_not_widen_flow_feedback():
    """All flow passes one edge, and yet the width is of the order of the cut over n."""
    program = program_of(two_cliques(200), alpha=4.0)
    _, routing = routed(program, on_circle(np.repeat([0, np.pi], 200)), 1.0)
    assert routing.value == pytest.approx(1)
    assert flow_feedback(routing).width < 40 / 400
    assert_bounded(program, flow_feedback(routing))


def test_a_bottleneck_is_found_from_a_projection_with_mistakes():
    graph, cuts = two_cliques(20), []
    vectors = on_circle(np.repeat([0, np.pi, 0, np.pi], [18, 2, 2, 18]))
    cut, _ = routed(program_of(graph), vectors, 3.0, cuts)
    assert cut_weight(graph, cut) == cut_weight(graph, cuts[0]) == 1


@pytest.mark.parametrize(("alpha", "appears"), [(None, True), (1.6, False)])
def test_a_searched_alpha_is_doubled_until_a_cut_appears(alpha, appears):
    program = program_of(two_cliques(6), alpha=alpha)
    cut, _ = routed(program, on_circle(np.repeat([0, np.pi], 6)), 0.4)
    assert (cut is not None) == appears == (counts_of(program)["flows_grown"] == 1)


def test_an_uneven_cut_is_evened_by_growing_its_light_side():
    weights = np.where(np.arange(19) == 5, 0.2, np.where(np.arange(19) == 9, 0.9, 1.0))
    path = from_edges(20, np.arange(19), np.arange(1, 20), weights)
    cuts = []
    routed(program_of(path, Limits(10, 10)), on_circle(np.linspace(np.pi, 0, 20)), 1.0, cuts)
    assert (cuts[0].sum(), cuts[-1].sum()) == (14, 10)


def test_a_wide_direction_leans_to_where_the_vectors_vary():
    rng = np.random.default_rng(0)
    vectors = (rng.standard_normal((500, 8)) * [4, *[1] * 7] + 9).astype(np.float32)
    leanings = [abs(wide_direction(program_of(ring(500)), vectors, rng)[0]) for _ in range(21)]
    assert np.median(leanings) > 0.99


@QUICK
@given(st.lists(st.sampled_from([-2.5, -1e-30, 0.0, 1e-30, 1.0, 3e30]) | st.integers(-9, 9)))
def test_the_rising_order_is_a_stable_sort(scores):
    scores = np.array(scores, np.float32)
    assert rising_order(scores).tolist() == np.argsort(scores, kind="stable").tolist()


def test_a_path_that_keeps_the_triangle_inequality_gives_no_feedback():
    program, vectors = program_of(complete(3)), np.eye(3, dtype=np.float32)
    hops, ends = (np.array([0, 1]), np.array([1, 2])), (np.array([0]), np.array([2]))
    assert path_feedback(program, vectors, "chain", 1.0, hops, ends) is None
