import numpy as np
import pytest
from paper_support import (
    assert_contract,
    counts_of,
    flow_oracle,
    on_circle,
    program_of,
    ring,
    two_cliques,
)
from support import random_graph

from semicut.models.planted import planted_instance
from semicut.paper.carving import Carver, Carving
from semicut.paper.expansion import attacked_expansion, geometric_expansion
from semicut.paper.exponent import Exponent
from semicut.paper.geometry import pair_lengths, unit_rows
from semicut.paper.oracles.heavy import heavy_oracle


def ask(program, vectors, target, delta, seed=0):
    flows = flow_oracle(program)
    lengths = pair_lengths(vectors, *program.edges[:2])
    return heavy_oracle(flows, vectors, lengths, target, delta, 1.0, np.random.default_rng(seed))


def carve(graph, vectors, delta, seed=0, **settings):
    program = program_of(graph, **settings)
    lengths = pair_lengths(vectors, *program.edges[:2])
    carver = Carver(program, vectors, lengths, delta, 1.0, np.random.default_rng(seed))
    return carver.carve(), counts_of(program)


def clusters(sizes, dust, seed=0):
    """Tight clusters on their own axes, then `dust` scattered vertices."""
    rng, axes = np.random.default_rng(seed), np.repeat(np.arange(len(sizes)), sizes)
    tight = np.eye(40)[axes] + 0.01 * rng.standard_normal((axes.size, 40))
    return unit_rows(np.vstack([tight, rng.standard_normal((dust, 40))]).astype(np.float32)), axes


@pytest.mark.parametrize(("sizes", "step"), [([900, 900], "component"), ([200] * 9, "ball")])
def test_each_dense_cluster_is_one_piece_and_no_heavy_vertex_is_left(sizes, step):
    vectors, axes = clusters(sizes, dust=200)

    carving, counts = carve(ring(2000), vectors, 0.1)

    assert counts[f"{step}_steps"] > 0
    assert np.all(carving.pieces[1800:] == -1)
    assert np.array_equal(axes[carving.pieces[:1800]], axes)
    assert np.unique(carving.pieces[:1800]).size == len(sizes)


def test_heaviness_counts_vertex_weight():
    vectors, _ = clusters([3], dust=997)
    weights = np.r_[np.full(3, 100), np.ones(997)]
    assert np.all(carve(ring(1000), vectors, 0.1)[0].pieces == -1)
    carved = carve(ring(1000).with_vertex_weights(weights), vectors, 0.1)[0].pieces >= 0
    assert np.flatnonzero(carved).tolist() == [0, 1, 2]


@pytest.mark.parametrize(("link_length", "pieces"), [(1.0, 2), (0.0, 4)])
def test_the_component_step_joins_centres_along_short_edges(link_length, pieces):
    half = np.linspace(0, 0.5, 100)
    vectors = on_circle(np.r_[half, half + np.pi])
    settings = {"link_length": link_length, "centre_separation": 17.0}
    carving, counts = carve(ring(200), vectors, 0.018, **settings)
    assert counts["component_steps"] == 1
    assert np.unique(carving.pieces).size >= pieces
    assert (np.unique(carving.pieces).size == 2) == (pieces == 2)


def test_a_group_too_heavy_for_a_side_is_carved_by_balls_instead():
    carving, counts = carve(ring(600), on_circle(np.linspace(0, 2, 600)), 0.1)
    assert counts["ball_steps"] > 0
    assert np.bincount(carving.pieces + 1)[1:].max() < 600


def test_two_planted_sides_are_carved_and_only_the_bridges_are_long():
    program = program_of(two_cliques(6, bridges=2), exponential="exact")
    carving = ask(program, on_circle(np.repeat([0, np.pi], 6)), 2.0, 0.1)
    assert isinstance(carving, Carving)
    assert np.array_equal(carving.pieces < 6, np.arange(12) < 6)
    assert np.unique(carving.pieces).size == carving.long_edges.sum() == 2


@pytest.mark.parametrize("d", [3, 4, 7, 8, 16])
@pytest.mark.parametrize("n", [60, 1000, 30_000])
def test_the_identity_has_no_heavy_vertex_in_any_sketch(d, n):
    for seed in range(3):
        sketch = Exponent(program_of(ring(n), d=d)).embed(np.random.default_rng(seed)).vectors
        assert np.all(carve(ring(n), unit_rows(sketch), 0.1, seed, d=d)[0].pieces == -1)


def test_a_cluster_of_three_times_the_heavy_weight_stands_out_from_the_noise():
    vectors = unit_rows(np.random.default_rng(0).standard_normal((5000, 8), np.float32))
    vectors[:150] = vectors[0]
    assert np.all(carve(ring(5000), vectors, 0.1)[0].pieces[:150] >= 0)


@pytest.mark.parametrize(("kappa", "kind"), [(100.0, "heavy_flow"), (0.01, "heavy_triangle")])
@pytest.mark.parametrize("seed", range(4))
def test_a_costly_carving_gives_flow_or_triangle_feedback(kappa, kind, seed):
    program = program_of(ring(14), carve_budget=0.0, kappa=kappa, exponential="exact")
    vectors = on_circle(np.arange(14) * np.pi / 7)
    feedback = ask(program, vectors, 2.0, 0.21, seed)
    assert feedback.kind == kind
    assert_contract(program, feedback, vectors)


@pytest.mark.parametrize("seed", range(4))
def test_geometric_expansion_follows_its_definition(seed):
    graph, rng, delta = random_graph(seed, 60, weighted=True), np.random.default_rng(seed), 0.35
    vectors = unit_rows(rng.standard_normal((60, 3), np.float32))
    sides = (rng.random(60) < 0.5).astype(np.uint8)
    short = ((vectors[:, None] - vectors) ** 2).sum(axis=2) <= delta
    light = short.sum(axis=1) < delta**2 * 60
    cut = graph.adjacency().toarray() * (sides[:, None] != sides)
    expected = (cut * short * np.outer(light, light)).sum() / cut.sum() / delta**2
    assert expected > 0
    assert geometric_expansion(graph, vectors, sides, delta, rng) == pytest.approx(expected)


@pytest.mark.parametrize(("cross", "expands"), [("random", True), ("pie", False)])
def test_a_hostile_embedding_tells_a_random_cut_from_bicliques(cross, expands):
    made = planted_instance(2000, eta=0.02, degree_inside=2, cross=cross)
    value, groups = attacked_expansion(made.graph, made.labels, 0.15)
    corners = np.eye(groups.max() + 1, dtype=np.float32)
    vectors = unit_rows(corners - corners.mean())[groups]
    short = 2 - 2 * vectors @ vectors.T <= 0.15
    cut = made.graph.adjacency().toarray() * (made.labels[:, None] != made.labels)

    assert (value <= 10) == expands
    assert value == pytest.approx((cut * short).sum() / cut.sum() / 0.15**2)
    assert short.sum(axis=1).max() < 0.15**2 * 2000
    # The spread that the SDP asks for at imbalance 0.03.
    assert 1 - (vectors.mean(axis=0) ** 2).sum() >= 4 * 0.485 * 0.515
