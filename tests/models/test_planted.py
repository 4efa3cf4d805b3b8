import igraph
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import eigh
from support import laplacian
from trees_support import seeded

from semicut.errors import InputError
from semicut.graph import components, cut_weight
from semicut.models import sampling
from semicut.models.interiors import INTERIORS
from semicut.models.planted import check_planted, planted_instance, shuffled_bicliques
from semicut.models.side import Interior


def cross_degrees(instance):
    tails, heads, _ = instance.graph.edges()
    across = instance.labels[tails] != instance.labels[heads]
    return np.bincount(np.concatenate([tails[across], heads[across]]), minlength=instance.graph.n)


@pytest.mark.parametrize("probability", [0.05, 0.5, 0.95])
def test_pairs_across_are_independent_edges(probability, monkeypatch):
    monkeypatch.setattr(sampling, "CHUNK", 5)
    rng, draws = np.random.default_rng(0), np.zeros((4000, 3, 4))
    for draw in draws:
        tails, heads = sampling.random_bipartite(3, 4, probability, rng)
        np.add.at(draw, (tails, heads - 3), 1)
    pairs = draws.reshape(len(draws), -1)
    assert pairs.max() == 1
    assert pairs.mean(axis=0) == pytest.approx(probability, abs=0.03)
    assert np.corrcoef(pairs.T) == pytest.approx(np.eye(12), abs=0.07)


@pytest.mark.parametrize("size", range(1, 8))
def test_probability_one_gives_every_pair_once(size):
    edges = np.sort(sampling.random_blocks(size, 1.0, np.random.default_rng(0), 2), axis=0)
    expected = [(u, v) for v in range(2 * size) for u in range(v) if u // size == v // size]
    assert sorted(zip(*edges.tolist(), strict=True)) == sorted(expected)


@pytest.mark.parametrize(
    ("interior", "size", "shape"), [("torus", 49, [7, 7]), ("hypercube", 32, [2] * 5)]
)
def test_lattices_are_those_of_igraph(interior, size, shape):
    graph = planted_instance(2 * size, interior=interior, degree_across=0).graph
    side = igraph.Graph.Lattice(shape, circular=True)
    assert igraph.Graph(np.transpose(graph.edges()[:2]).tolist()).isomorphic(side + side)


@pytest.mark.parametrize("interior", sorted(INTERIORS.keys() - {"torus", "hypercube"}))
def test_degrees_are_as_asked(interior):
    instance = planted_instance(4000, a=0.3, interior=interior, degree_inside=16, degree_across=3)
    inside = 2 * (instance.graph.m - instance.planted_cut) / 4000
    assert inside == pytest.approx(16 * 0.9 + 0.2 if interior == "tails" else 16, rel=0.05)
    assert instance.expected_cut == pytest.approx(6000)
    kept = 0.81 if interior in ("tails", "pockets") else 1
    assert instance.planted_cut == pytest.approx(6000 * kept, rel=0.05)
    assert np.bincount(instance.labels).tolist() == [1200, 2800]
    assert instance.labels[:1200].mean() == pytest.approx(0.7, abs=0.05)


@pytest.mark.parametrize(("interior", "size"), [("pockets", 20), ("tails", 50)])
@pytest.mark.parametrize("strength", [0, 1, 3])
def test_pieces_hang_by_one_edge(interior, size, strength):
    graph = planted_instance(2000, interior=interior, strength=strength).graph
    bridges = igraph.Graph(np.column_stack(graph.edges()[:2])).bridges()
    assert components(graph)[0] == 1
    assert len(bridges) == (200 * strength if interior == "tails" else 200 * strength // size)


@pytest.mark.parametrize("interior", ["pockets", "tails"])
def test_hanging_pieces_fool_the_fiedler_vector(interior):
    instance = planted_instance(1000, interior=interior, degree_across=1)
    fiedler = eigh(laplacian(instance.graph), subset_by_index=(1, 1))[1][:, 0]
    assert abs(np.corrcoef(fiedler, instance.labels)[0, 1]) < 0.6


def test_each_side_has_its_own_interior_and_strength_fattens_the_tail():
    largest = []
    for strength in (0.3, 1, 3):
        instance = planted_instance(6000, interior_b="powerlaw", strength=strength)
        assert instance.graph.degrees[instance.labels == 0].max() < 50
        largest.append(instance.graph.degrees[instance.labels == 1].max())
    assert 60 < largest[0] < largest[1] < largest[2]


def test_deletions_take_only_cross_edges():
    whole = planted_instance(2000)
    random = planted_instance(2000, delete_random=0.5)
    targeted = planted_instance(2000, delete_targeted=0.5)
    for thinned in (random, targeted):
        assert (whole.graph.adjacency() - thinned.graph.adjacency()).min() == 0
        assert whole.graph.m - thinned.graph.m == whole.planted_cut - thinned.planted_cut
        assert thinned.planted_cut == pytest.approx(whole.planted_cut / 2, rel=0.05)
    weakest = np.argsort(whole.graph.degrees - cross_degrees(whole))[:300]
    assert not cross_degrees(targeted)[weakest].any()


def test_pie_cut_is_uniform_but_not_independent():
    draws = np.zeros((2000, 6, 6))
    rng = np.random.default_rng(0)
    for draw in draws:
        tails, heads = shuffled_bicliques(6, 6, 1 / 3, rng)
        draw[tails, heads - 6] = 1
    assert draws.mean(axis=0) == pytest.approx(1 / 3, abs=0.04)
    assert np.all(draws.sum(axis=1) == 2)


@seeded(max_examples=150)
@given(
    n=st.integers(2, 150),
    a=st.floats(0.01, 0.5),
    eta=st.floats(0, 1),
    degree_inside=st.floats(0, 200),
    interior=st.sampled_from(list(INTERIORS)),
    interior_b=st.sampled_from(list(INTERIORS)),
    strength=st.floats(0, 100),
    cross=st.sampled_from(["random", "pie"]),
    delete_targeted=st.floats(0, 1),
)
def test_any_instance_is_reproducible_and_knows_its_cut(**parameters):
    instance, again = planted_instance(**parameters), planted_instance(**parameters)
    assert cut_weight(instance.graph, instance.labels) == instance.planted_cut
    assert np.array_equal(instance.graph.indices, again.graph.indices)
    assert set(instance.labels) == {0, 1}


@pytest.mark.parametrize("eta", [0.001, 0.07, 0.4, 0.9])
def test_pie_cut_has_the_expected_size(eta):
    instance = planted_instance(301, a=0.3, eta=eta, cross="pie")
    assert instance.planted_cut == round(instance.expected_cut)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("n", 1),
        ("n", 2.5),
        ("a", 0),
        ("a", 0.6),
        ("eta", float("nan")),
        ("degree_across", 80),
        ("degree_inside", -1),
        ("interior", "moon"),
        ("interior_b", 3),
        ("strength", "much"),
        ("cross", "cake"),
        ("delete_random", 1.5),
        ("seed", -1),
    ],
)
def test_a_bad_parameter_is_named(name, value):
    with pytest.raises(InputError, match=f"^{name} "):
        check_planted(**{"n": 100, name: value})


def test_too_many_edges_are_refused_before_sampling():
    with pytest.raises(InputError, match="edges"):
        planted_instance(10**6, eta=0.5)


@pytest.mark.parametrize("seed", range(3))
def test_the_decoy_is_heavier_than_the_planted_cut_and_the_fiedler_vector_prefers_it(seed):
    instance = planted_instance(1500, degree_across=1, interior="decoy", seed=seed)
    adjacency = instance.graph.adjacency().toarray()
    fiedler = np.linalg.eigh(np.diag(adjacency.sum(axis=1)) - adjacency)[1][:, 1]
    sides = fiedler > np.median(fiedler)

    assert np.mean(sides == instance.labels) == pytest.approx(0.5, abs=0.1)
    assert 1.2 < adjacency[sides][:, ~sides].sum() / instance.planted_cut < 1.8


def test_an_interior_sees_the_cross_edges_and_its_own_options():
    seen = []

    def looking(side, *, marker):
        seen.append((side.first, side.size, marker, side.across.shape[1]))
        return Interior(np.empty((2, 0), np.int32), side.size)

    made = planted_instance(
        100, a=0.3, interior=looking, options={"marker": 1}, options_b={"marker": 2}
    )

    assert seen == [(0, 30, 1, made.graph.m), (30, 70, 2, made.graph.m)]
