import tracemalloc

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from support import laplacian, random_graph

import semicut
from semicut.graph import components, cut_weight, from_edges, from_matrix
from semicut.runtime.threads import ThreadPool

ARCS = st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5), st.integers(0, 3)), max_size=25)


def by_the_rules(matrix):
    matrix = matrix - np.diag(np.diag(matrix))
    return matrix if np.array_equal(matrix, matrix.T) else matrix + matrix.T


@settings(derandomize=True, deadline=None, database=None)
@given(ARCS)
def test_arcs_follow_the_merging_rules(arcs):
    tails, heads, weights = np.array(arcs, dtype=int).reshape(-1, 3).T
    summed, present = np.zeros((6, 6)), np.zeros((6, 6))
    np.add.at(summed, (tails, heads), weights)
    present[tails, heads] = 1

    assert np.array_equal(
        from_edges(6, tails, heads, weights).adjacency().toarray(), by_the_rules(summed)
    )
    assert np.array_equal(
        from_edges(6, tails, heads).adjacency().toarray(), by_the_rules(present) > 0
    )


@pytest.mark.parametrize(
    "kind", ["csr_array", "csc_array", "coo_array", "csr_matrix", "lil_matrix"]
)
@pytest.mark.parametrize("flaw", ["none", "weight", "arc", "loop"])
def test_a_sparse_matrix_is_read_like_its_dense_form(kind, flaw):
    dense = random_graph(1, 9, 1.0, weighted=True).adjacency().toarray()
    dense[2, 2 if flaw == "loop" else 3] = {"none": dense[2, 3], "arc": 0}.get(flaw, 7)

    graph = semicut.as_graph(getattr(sparse, kind)(dense))

    assert np.array_equal(graph.adjacency().toarray(), by_the_rules(dense))


def test_a_directed_cycle_is_not_taken_for_symmetric():
    assert from_matrix(sparse.csr_array(np.roll(np.eye(4), 1, axis=1))).m == 4


def test_threads_notice_one_missing_arc():
    matrix = random_graph(0, 1000, 0.5).adjacency().copy()
    with ThreadPool(2) as pool:
        assert not from_matrix(matrix, pool=pool).weighted
        matrix.data[-1] = 0
        matrix.eliminate_zeros()
        assert sorted(set(from_matrix(matrix, pool=pool).weights)) == [1, 2]


def test_a_graph_shares_nothing_with_its_source_and_cannot_change():
    matrix = random_graph(0, 8, weighted=True).adjacency().copy()
    graph, before = semicut.as_graph(matrix), matrix.toarray()
    matrix.data[:], matrix.indices[:] = 9, 0

    assert np.array_equal(graph.adjacency().toarray(), before)
    with pytest.raises(ValueError, match="read-only"):
        graph.weights[0] = 1
    with pytest.raises(AttributeError):
        graph.n = 3


def test_networkx_and_igraph_keep_names_and_weights():
    source = nx.MultiGraph([("a", "b", {"weight": 2}), ("b", "a", {"weight": 2}), ("b", "c")])
    source.add_node("alone", weight=5)
    twin = igraph.Graph(4, [(0, 1), (1, 0), (1, 2)], edge_attrs={"weight": [2, 2, None]})
    twin.vs["name"], twin.vs["weight"] = list(source), [1, 1, 1, 5]

    for graph in map(semicut.as_graph, (source, twin)):
        assert list(graph.names) == ["a", "b", "c", "alone"]
        assert [array.tolist() for array in graph.edges()] == [[0, 1], [1, 2], [4, 1]]
        assert graph.vertex_weights.tolist() == [1, 1, 1, 5]
        assert components(graph)[0] == 2


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
@pytest.mark.parametrize("bad", [-1.0, np.nan, np.inf])
def test_bad_weights_are_refused_with_the_way_out(form, bad):
    matrix = form(np.array([[0, bad], [bad, 0]]))
    with pytest.raises(semicut.InputError, match=r"from 0 to 1.*ignore"):
        semicut.as_graph(matrix)
    assert semicut.as_graph(matrix, weights="ignore").weights.tolist() == [1, 1]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (np.ones((2, 3)), "square"),
        ([[0, 1], [1]], "square"),
        (np.array([["a"]]), "real numbers"),
        ("graph.txt", "read_graph"),
        ({}, "dict"),
        (np.full((2, 2), 1e-310), "scale the weights up"),
    ],
)
def test_what_is_no_graph_is_refused(source, cause):
    with pytest.raises(semicut.InputError, match=cause):
        semicut.as_graph(source)


@pytest.mark.parametrize("parts", [2, 5])
@pytest.mark.parametrize("weighted", [False, True])
def test_cut_weight_equals_the_laplacian_form(parts, weighted):
    graph = random_graph(3, 12, weighted=weighted)
    labels = np.random.default_rng(0).integers(parts, size=12)
    indicators = np.eye(parts)[labels]

    expected = np.trace(indicators.T @ laplacian(graph) @ indicators) / 2
    assert cut_weight(graph, labels) == pytest.approx(expected)


def test_a_subgraph_is_the_submatrix():
    graph, vertices = (
        random_graph(0, 10, weighted=True, vertex_weighted=True),
        np.array([7, 2, 5, 0]),
    )
    subgraph = graph.subgraph(vertices)

    expected = graph.adjacency().toarray()[np.ix_(vertices, vertices)]
    assert np.array_equal(subgraph.adjacency().toarray(), expected)
    assert np.array_equal(subgraph.vertex_weights, graph.vertex_weights[vertices])


def test_equal_row_and_column_sums_do_not_pass_for_symmetry():
    cycle = from_edges(3, [0, 1, 2], [1, 2, 0], [0.5, 0.5, 0.5])
    assert cycle.m == 3


def test_a_speck_on_one_side_is_rounding_even_in_an_empty_row():
    graph = from_edges(3, [0, 1, 2], [1, 0, 0], [0.3, 0.3, 1e-20])
    assert graph.degrees.tolist() == [0.3, 0.3, 0]


def test_fractional_weights_take_no_more_memory_than_whole_ones():
    tails, heads = np.random.default_rng(0).integers(5000, size=(2, 100_000))
    peaks = []
    for weight in (2, 2.5):
        tracemalloc.start()
        from_edges(5000, tails, heads, np.full(tails.size, weight))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] <= 1.1 * peaks[0]
