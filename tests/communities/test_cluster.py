import json
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.linalg import block_diag
from scipy.stats import poisson
from sklearn.metrics import adjusted_rand_score
from support import grid, random_graph
from trees_support import AWKWARD

import semicut
from semicut.baselines.communities import as_igraph
from semicut.cli import main
from semicut.communities.cycles import local_arcs
from semicut.communities.description import description_length
from semicut.communities.quotient import Quotient, by_degree
from semicut.formats.output import write_graph
from semicut.graph import from_edges, from_matrix
from semicut.models.blocks import block_instance
from semicut.models.labelled import neighbour_instance, picture_instance
from semicut.models.shapes import shaped_graph
from semicut.models.thresholds import threshold_instance
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import SERIAL

SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=40)


@SEEDED
@given(st.integers(0, 10**6), st.integers(2, 40), st.booleans(), st.integers(0, 6))
def test_the_result_describes_its_labels(seed, n, weighted, count):
    graph = random_graph(seed, n, 0.2, weighted=weighted)
    found = semicut.cluster(graph, min(count, n) or None, seed=seed, preset="fast")
    (network, weights), dense = as_igraph(graph), graph.adjacency().toarray()

    assert len(found.sizes) == (min(count, n) or len(found.sizes))
    assert found.sizes == tuple(sorted(np.bincount(found.labels), reverse=True))
    assert found.value == pytest.approx(dense[found.labels[:, None] != found.labels].sum() / 2)
    if graph.m:
        assert found.modularity == pytest.approx(network.modularity(found.labels, weights))


@pytest.mark.parametrize("shape", ["grid", "attachment_tree", "powerlaw", "image", "pairs"])
def test_chosen_clusters_are_connected_and_as_modular_as_leidens(shape):
    graph = shaped_graph(900, shape)
    found, network = semicut.cluster(graph), as_igraph(graph)[0]

    assert found.modularity > semicut.cluster(graph, method="leiden").modularity - 0.02
    for label in range(len(found.sizes)):
        assert network.subgraph(np.flatnonzero(found.labels == label)).is_connected()


@SEEDED
@given(st.lists(st.integers(1, 60), min_size=2, max_size=6))
def test_as_many_clusters_as_components_are_the_components(lengths):
    graph = from_matrix(sparse.block_diag([grid(1, length).adjacency() for length in lengths]))
    found = semicut.cluster(graph, len(lengths))
    assert (found.value, found.sizes) == (0, tuple(sorted(lengths, reverse=True)))


def test_scraps_do_not_use_up_the_clusters():
    planted = block_instance(900, k=3)
    graph = from_matrix(
        sparse.block_diag([planted.graph.adjacency(), shaped_graph(81, "pairs").adjacency()])
    )
    assert adjusted_rand_score(planted.labels, semicut.cluster(graph, 3).labels[:900]) > 0.99


def test_a_small_clique_is_a_cluster_beside_large_ones():
    dense = block_diag(*(1 - np.eye(size) for size in (60, 50, 5)))
    dense[[0, 60, 61, 110], [60, 0, 110, 61]] = 1
    found = semicut.cluster(dense, 3)
    assert (found.sizes, found.value) == ((60, 50, 5), 2)


@pytest.mark.parametrize(
    "make",
    [picture_instance, *(partial(neighbour_instance, name) for name in ("moons", "uneven"))],
)
def test_regions_of_very_different_sizes_are_found(make):
    graph, truth = make()
    assert adjusted_rand_score(truth, semicut.cluster(graph, truth.max() + 1).labels) > 0.97


def test_the_description_length_is_a_poisson_likelihood_ratio_and_the_labels_entropy():
    graph, labels = random_graph(0, 30, 0.3), np.arange(30) % 3
    dense, degrees = graph.adjacency().toarray(), graph.degrees
    chance = np.outer(degrees, degrees) / degrees.sum()
    blocks = np.where(labels[:, None] == labels, labels, 3).ravel()
    densities = np.bincount(blocks, dense.ravel()) / np.bincount(blocks, chance.ravel())
    fitted = chance * densities[blocks].reshape(dense.shape)
    saved = (poisson.logpmf(dense, fitted) - poisson.logpmf(dense, chance)).sum() / 2

    length = description_length(Quotient.of(by_degree(graph), labels, Monitor()))

    assert length == pytest.approx(30 * np.log(3) + 1.5 * np.log1p(degrees.sum()) - saved)


@pytest.mark.parametrize("interior", ["random", "geometric", "cliques", "pockets", "tails"])
def test_no_interior_hides_uneven_parts(interior):
    planted = block_instance(2400, k=4, size_ratio=3, interior=interior, seed=3)
    assert adjusted_rand_score(planted.labels, semicut.cluster(planted.graph, 4).labels) > 0.98


def test_the_number_of_planted_parts_is_found():
    planted = block_instance(2400, k=3)
    found = semicut.cluster(planted.graph)
    assert len(found.sizes) == 3 and adjusted_rand_score(planted.labels, found.labels) > 0.99


def test_hubs_neither_become_clusters_nor_hide_them():
    planted = block_instance(1500, k=3, degree_inside=12)
    spokes = sparse.csr_array(np.random.default_rng(0).random((10, 1500)) < 0.6)
    graph = from_matrix(sparse.block_array([[planted.graph.adjacency(), spokes.T], [spokes, None]]))
    for count in (3, None):
        assert (
            adjusted_rand_score(planted.labels, semicut.cluster(graph, count).labels[:1500]) > 0.97
        )


@pytest.mark.parametrize(
    ("signal", "degree", "interior"), [(1.5, 5, "random"), (2.4, 12, "pockets")]
)
def test_blocks_are_detected_a_little_above_the_threshold(signal, degree, interior):
    graph, planted = threshold_instance(6000, "detection", signal, degree, interior, 0)
    assert abs(2 * np.mean(semicut.cluster(graph, 2).labels == planted) - 1) > 0.45


def test_only_edges_on_short_cycles_are_local():
    mesh, rng = grid(60, 60), np.random.default_rng(0)
    tails, heads, _ = mesh.edges()
    extra = rng.integers(mesh.n, size=(2, 500))
    graph = from_edges(mesh.n, np.append(tails, extra[0]), np.append(heads, extra[1]))
    marks = local_arcs(graph.csr, Monitor(), SERIAL)
    local = sparse.csr_array((marks, graph.indices, graph.indptr))

    assert (local != local.T).nnz == 0
    assert np.mean(local[tails, heads]) > 0.9 and np.mean(local[*extra]) < 0.03


@pytest.mark.parametrize("name", AWKWARD)
@pytest.mark.parametrize("time_limit", [None, 1e-9])
def test_awkward_graphs_get_clusters_in_any_time(name, time_limit):
    graph = AWKWARD[name]
    for count in (None, 2):
        found = semicut.cluster(graph, count, time_limit=time_limit)
        assert found.labels.shape == (graph.n,) and len(found.sizes) == (count or len(found.sizes))


def test_neither_threads_nor_the_unit_of_weight_change_the_answer():
    graph = block_instance(1500, k=4, degree_inside=8).graph
    expected = semicut.cluster(graph, 4, threads=1).labels
    assert np.array_equal(semicut.cluster(graph, 4, threads=2).labels, expected)
    for unit in (1e-200, 1e90):
        assert (
            adjusted_rand_score(semicut.cluster(graph.adjacency() * unit, 4).labels, expected) > 0.9
        )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"clusters": 0}, "clusters must"),
        ({"clusters": 17}, "too few"),
        ({"clusters": 2, "method": "leiden"}, "chooses"),
        ({"method": "spectral"}, "give clusters"),
        ({"method": "metis"}, "method must"),
    ],
)
def test_a_mistake_is_named(options, cause):
    with pytest.raises(semicut.InputError, match=cause):
        semicut.cluster(grid(4, 4), **options)


@pytest.mark.parametrize(
    "flags", ["", "--method leiden", "--method infomap", "--method spectral --clusters 3"]
)
def test_the_command_finds_the_planted_parts(flags, tmp_path, capsys):
    planted, files = (
        block_instance(300, k=3, degree_across=1),
        [tmp_path / "g.graph", tmp_path / "p"],
    )
    write_graph(files[0], planted.graph)

    assert main(["cluster", str(files[0]), "-o", str(files[1]), "--json", *flags.split()]) == 0

    result = json.loads(capsys.readouterr().out)
    assert (result["cut"], result["sizes"]) == (planted.planted_cut, [100] * 3)
    assert adjusted_rand_score(planted.labels, np.loadtxt(files[1])) == 1
