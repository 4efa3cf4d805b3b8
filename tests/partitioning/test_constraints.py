import itertools
import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from planted_constraints import broken, planted_problem
from support import DATA, grid, needs_data, random_graph

import semicut
from semicut.graph import from_edges
from semicut.models.shapes import shaped_graph

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=70)


def network_of(graph):
    return nx.from_scipy_sparse_array(graph.adjacency())


def objective_of(network, labels, asked):
    if asked.get("objective") == "volume":
        value = sum(len({labels[u] for u in network[v]} - {labels[v]}) for v in network)
    else:
        value = sum(w for u, v, w in network.edges(data="weight") if labels[u] != labels[v])
    return value + asked.get("move_cost", 0) * np.count_nonzero(labels != asked.get("initial"))


def is_valid(network, weights, labels, asked):
    """Recount every constraint from its definition."""
    shares = asked.get("shares") or [1] * asked["parts"]
    fixed = asked.get("fixed", labels)
    for part, share in enumerate(shares):
        members = np.flatnonzero(labels == part)
        for column in weights.T:
            even = math.ceil(Fraction(share * int(column.sum()), sum(shares)))
            if column[members].sum() > (1 + Fraction(str(asked["imbalance"]))) * even:
                return False
        if not members.size or (
            asked.get("connected") and not nx.is_connected(network.subgraph(members.tolist()))
        ):
            return False
    return bool(np.all((fixed < 0) | (fixed == labels)))


@st.composite
def problems(draw, sizes, most_parts):
    seed, n = draw(st.integers(0, 10**6)), draw(sizes)
    rng, parts = np.random.default_rng(seed), draw(st.integers(2, most_parts))
    weights = (
        rng.integers(0, 3, (n, draw(st.integers(1, 3))))
        if draw(st.booleans())
        else np.ones((n, 1), int)
    )
    graph = random_graph(seed, n, min(5 / n, 0.6), weighted=draw(st.booleans()))
    asked = {"parts": parts, "imbalance": draw(st.sampled_from([0, 0.1, 0.5]))}
    extras = {
        "shares": rng.integers(1, 4, parts).tolist(),
        "fixed": np.where(rng.random(n) < 0.1, rng.integers(parts, size=n), -1),
        "connected": True,
        "objective": "volume",
        "initial": rng.integers(parts, size=n),
    }
    asked |= {name: value for name, value in extras.items() if draw(st.booleans())}
    if "initial" in asked:
        asked["move_cost"] = draw(st.sampled_from([0, 0.3, 5]))
    return graph.with_vertex_weights(weights), weights, asked


@seeded
@given(problems(st.integers(12, 300), 6))
def test_every_constraint_holds_or_the_error_names_one(problem):
    graph, weights, asked = problem
    network = network_of(graph)
    try:
        result = semicut.partition(graph, preset="fast", **asked)
    except semicut.InfeasibleError as error:
        assert any(word in str(error) for word in ("imbalance", "connected", "empty"))
        assert asked.get("connected") or asked["imbalance"] < 0.5 or graph.n < 40
        return
    assert is_valid(network, weights, result.labels, asked)
    assert result.value == pytest.approx(objective_of(network, result.labels, {}))
    # A start that misses the default floor may be evened out at a cost.
    again = asked | {"initial": result.labels, "shortfall": 1}
    better = semicut.partition(graph, preset="fast", seed=1, **again).labels
    assert is_valid(network, weights, better, asked)
    assert (
        objective_of(network, better, again) <= objective_of(network, result.labels, again) + 1e-9
    )


def test_tiny_problems_are_solved_exactly_when_they_can_be_and_mostly_optimally():
    optimal = []

    @settings(seeded, max_examples=100)
    @given(problems(st.integers(4, 7), 3))
    def check(problem):
        graph, weights, asked = problem
        network = network_of(graph)
        every = np.array(list(itertools.product(range(asked["parts"]), repeat=graph.n)))
        values = [
            objective_of(network, each, asked)
            for each in every
            if is_valid(network, weights, each, asked)
        ]
        if not values:
            with pytest.raises(semicut.InfeasibleError):
                semicut.partition(graph, **asked)
            return
        labels = semicut.partition(graph, **asked).labels
        assert is_valid(network, weights, labels, asked)
        optimal.append(objective_of(network, labels, asked) <= min(values) + 1e-9)

    check()
    assert len(optimal) >= 40
    assert np.mean(optimal) >= 0.85


@seeded
@given(st.integers(0, 10**6), st.integers(1, 30), st.integers(1, 5))
def test_evaluate_agrees_with_networkx(seed, n, parts):
    graph, labels = (
        random_graph(seed, n, 0.15, weighted=True),
        np.random.default_rng(seed).integers(parts, size=n),
    )
    network, scores = network_of(graph), semicut.evaluate(graph, labels)
    members = [np.flatnonzero(labels == part).tolist() for part in range(labels.max() + 1)]
    assert scores.value == pytest.approx(objective_of(network, labels, {}))
    assert scores.volume == objective_of(network, labels, {"objective": "volume"})
    assert scores.pieces == tuple(
        nx.number_connected_components(network.subgraph(each)) for each in members
    )
    rims = [nx.node_boundary(network, each) for each in members]
    assert scores.neighbours == tuple(len({labels[v] for v in rim}) for rim in rims)
    assert scores.boundary_vertices == len(set().union(*rims))
    assert scores.imbalances == pytest.approx(
        [max(map(len, members)) / math.ceil(n / len(members)) - 1]
    )


def test_a_heavier_part_is_relieved_by_few_moves():
    graph = shaped_graph(20_000)
    old = semicut.partition(graph, 16)
    heavier = graph.with_vertex_weights(np.where(old.labels == 3, 5, 4))
    new = semicut.partition(heavier, 16, initial=old.labels, move_cost=0.1)
    assert np.mean(new.labels != old.labels) <= 0.06
    assert new.value <= 1.1 * old.value


def test_fixed_vertices_lead_back_to_their_partition():
    graph = shaped_graph(20_000)
    good = semicut.partition(graph, 16)
    fixed = np.where(np.arange(graph.n) % 100 == 0, good.labels, -1)
    assert semicut.partition(graph, 16, fixed=fixed, seed=1).value <= 1.05 * good.value


def test_fixed_vertices_far_apart_are_joined_by_a_path():
    fixed = np.full(900, -1)
    fixed[[0, 899]], fixed[29] = 0, 1
    labels = semicut.partition(grid(30, 30), 3, fixed=fixed, connected=True).labels
    assert semicut.evaluate(grid(30, 30), labels).pieces == (1, 1, 1)


@needs_data
def test_a_circuit_with_hubs_falls_into_connected_parts():
    graph = semicut.read_graph(DATA / "walshaw" / "memplus.graph")
    scores = semicut.evaluate(graph, semicut.partition(graph, 32, connected=True, seed=1).labels)
    assert scores.pieces == (1,) * 32 and max(scores.imbalances) <= 0.03


@needs_data
def test_connected_sides_cost_more():
    graph = semicut.read_graph(DATA / "cases" / "connected.txt")
    assert [semicut.partition(graph, connected=each).value for each in (False, True)] == [2, 9]


@pytest.mark.parametrize(
    ("asked", "error", "cause"),
    [
        ({"shares": [1, 2, 3], "parts": 2}, semicut.InputError, "parts=2"),
        ({"shares": [1, 0]}, semicut.InputError, "above 0"),
        ({"shares": [1, 2], "balance": 0.3}, semicut.InputError, "not balance"),
        ({"shares": [1, 2], "method": "metis"}, semicut.InputError, "need the method semicut"),
        ({"fixed": [0, 1]}, semicut.InputError, "each of the 6 vertices"),
        ({"fixed": [2] * 6}, semicut.InputError, "from -1 to 1"),
        ({"initial": [0.5] * 6}, semicut.InputError, "whole part numbers"),
        ({"move_cost": 1}, semicut.InputError, "needs initial"),
        ({"initial": [0] * 6, "move_cost": [1, 2]}, semicut.InputError, "each of the 6 vertices"),
        ({"initial": [0] * 6, "move_cost": [-1] * 6}, semicut.InputError, "from 0"),
        ({"initial": [-2] * 6}, semicut.InputError, "-1 or more"),
        ({"imbalance": [0.1, 0.1]}, semicut.InputError, "1 weights"),
        ({"objective": "time"}, semicut.InputError, "cut, volume"),
        ({"connected": "no"}, semicut.InputError, "true or false"),
        ({"fixed": [0] * 5 + [-1]}, semicut.InfeasibleError, "fixed in part 0 weigh 5"),
        ({"connected": True}, semicut.InfeasibleError, "balance with connected parts"),
    ],
)
def test_a_refusal_names_its_cause(asked, error, cause):
    with pytest.raises(error, match=cause):
        semicut.partition(from_edges(6, [0] * 5, [1, 2, 3, 4, 5]), **asked)


@pytest.mark.parametrize("preset", ["fast", "default"])
@pytest.mark.parametrize("parts", [22, 23, 24, 60])
def test_every_component_gets_connected_parts_of_its_own(preset, parts):
    graph = nx.disjoint_union_all([nx.grid_2d_graph(10, 10)] * 2 + [nx.empty_graph(20)])

    found = semicut.partition(graph, parts, connected=True, imbalance=10, preset=preset)

    assert semicut.evaluate(graph, found.labels).pieces == (1,) * parts


def test_shares_are_matched_to_the_components_that_they_fit():
    graph = nx.disjoint_union_all([nx.grid_2d_graph(20, side) for side in (5, 30, 15)])

    found = semicut.partition(graph, 5, connected=True, shares=[3, 1, 4, 1, 1], preset="fast")

    assert semicut.evaluate(graph, found.labels).pieces == (1,) * 5
    assert found.sizes == pytest.approx((300, 100, 400, 100, 100), rel=0.03)


def test_components_that_need_too_many_parts_are_refused_at_once():
    graph = nx.disjoint_union(nx.path_graph(97), nx.empty_graph(3))

    with pytest.raises(semicut.InfeasibleError, match="need at least 9 connected parts"):
        semicut.partition(graph, 6, connected=True)


@settings(seeded, max_examples=25)
@given(st.integers(1000, 10**6))
def test_planted_constraints_are_met(seed):
    graph, asked = planted_problem(seed)

    assert broken(graph, asked, semicut.partition(graph, **asked).labels) == []


@needs_data
def test_connected_parts_each_reach_into_a_narrow_band_of_weight():
    graph = semicut.read_graph(DATA / "cases" / "bands.graph")
    asked = {"shares": [1] * 8, "connected": True}

    assert broken(graph, asked, semicut.partition(graph, **asked).labels) == []


def test_each_weight_may_have_its_own_imbalance_and_shares():
    weights = np.column_stack([np.ones(400), np.arange(400) % 20 < 10])
    graph = grid(20, 20).with_vertex_weights(weights)

    found = semicut.partition(graph, shares=[[1, 3], [1, 1]], imbalance=[0, 0.1])

    (first, heavy), (second, light) = found.sizes
    assert first == second == 200 and 135 <= heavy <= 165 and 45 <= light <= 55
