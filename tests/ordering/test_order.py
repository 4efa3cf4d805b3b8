import re
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse.linalg import splu
from support import ROOT, grid, random_graph

import semicut
import semicut.pymetis as drop_in
from semicut.models.shapes import SHAPES, shaped_graph
from semicut.ordering.factor import block_pattern, column_operations, factor_size, rows_of
from semicut.ordering.greedy import Greed, order_pieces
from semicut.runtime.monitor import Monitor


def factor_of(graph, permutation):
    """Factor an M-matrix, in which no entry cancels, with SuperLU."""
    joined = (graph.adjacency() > 0).astype(float)
    matrix = (sparse.diags(joined.sum(axis=1) + 1e-6) - joined).tocsr()
    reordered = matrix[permutation][:, permutation].tocsc()
    return splu(reordered, "NATURAL", 0, relax=1, options={"SymmetricMode": True}).L != 0


def checked(graph, **options):
    found = semicut.order(graph, **options)
    assert sorted(found.permutation) == list(range(graph.n))
    counts = factor_of(graph, found.permutation).sum(axis=0)
    assert (found.entries, found.operations) == (counts.sum(), np.square(counts).sum())
    return found


def with_unknowns(graph, counts):
    nodes = np.repeat(np.arange(graph.n), counts)
    return semicut.as_graph((graph.adjacency() + sparse.eye_array(graph.n))[nodes][:, nodes])


def by_metis(graph):
    import pymetis

    return np.array(pymetis.nested_dissection(pymetis.CSRAdjacency(graph.indptr, graph.indices))[0])


@settings(derandomize=True, deadline=None, database=None)
@given(st.integers(0, 10**6), st.integers(1, 60), st.sampled_from([0.0, 0.05, 0.2, 0.7]))
def test_the_counts_are_those_of_a_real_factorisation(seed, n, density):
    graph = random_graph(seed, n, density)
    checked(graph, seed=seed)
    shuffled = np.random.default_rng(seed).permutation(n).astype(np.uint32)
    filled = factor_of(graph, shuffled).toarray()
    assert factor_size(graph, shuffled)[0] == filled.sum()
    assert np.array_equal(block_pattern(rows_of(graph), shuffled, n), filled)
    blocks, coarse = min(n, 7), np.zeros((min(n, 7),) * 2, bool)
    coarse[tuple(np.array(np.nonzero(filled)) * blocks // n)] = True
    assert np.array_equal(block_pattern(rows_of(graph), shuffled, blocks), coarse)


@pytest.mark.parametrize("seed", range(5))
def test_a_heavy_vertex_counts_as_its_rows(seed):
    graph, counts = random_graph(seed, 30, 0.15), np.random.default_rng(seed).integers(1, 5, 30)
    blocks = graph.csr._replace(vertex_weights=counts.astype(float))
    operations = column_operations(blocks, np.arange(30, dtype=np.uint32)).sum()
    rows = factor_of(with_unknowns(graph, counts), np.arange(counts.sum())).sum(axis=0)
    assert operations == pytest.approx(np.square(rows).sum())


@pytest.mark.parametrize("shape", SHAPES)
def test_no_shape_costs_more_than_under_metis(shape):
    graph = shaped_graph(2000, shape)
    metis = factor_size(graph, by_metis(graph))[1]
    assert checked(graph).operations <= 1.02 * metis
    assert checked(graph, preset="fast").operations <= 1.15 * metis


@pytest.mark.parametrize("shape", ["triangles", "powerlaw", "cube"])
def test_minimum_degree_is_as_good_as_amd(shape):
    import cvxopt
    from cvxopt import amd

    graph = shaped_graph(3000, shape)
    tails, heads, _ = graph.edges()
    lower = cvxopt.spmatrix(1.0, heads.tolist(), tails.tolist(), (graph.n, graph.n))
    ours = np.arange(graph.n, dtype=np.uint32)
    order_pieces(graph.csr, ours, np.array([[0, graph.n]]), Greed(0.0, 0.0, 0.0), 1e9)
    assert factor_size(graph, ours)[0] <= 1.1 * factor_size(graph, np.ravel(amd.order(lower)))[0]


@pytest.mark.parametrize("shape", ["uniform_tree", "star", "pairs", "isolated"])
def test_a_chordal_graph_has_no_fill(shape):
    graph = with_unknowns(shaped_graph(300, shape), np.arange(300) % 3 + 1)
    assert checked(graph, preset="fast").entries == graph.n + graph.m


def test_a_small_dense_stencil_is_dissected_far_enough():
    line = sparse.diags([1.0, 1.0, 1.0], [-1, 0, 1], (7, 7))
    graph = semicut.as_graph(sparse.kron(line, sparse.kron(line, line)))
    metis = factor_size(graph, by_metis(graph))[1]
    assert checked(graph, preset="fast").operations <= 1.05 * metis


def test_a_transport_problem_keeps_its_two_sets_of_constraints_apart():
    sums = [sparse.kron(*pair) for pair in permutations([sparse.eye(30), np.ones((1, 30))])]
    constraints = sparse.vstack(sums)
    graph = semicut.as_graph(sparse.bmat([[None, constraints.T], [constraints, None]]))
    assert checked(graph, preset="fast").operations <= factor_size(graph, np.arange(graph.n))[1]


def test_without_time_the_order_is_still_a_greedy_one():
    graph = shaped_graph(3000, "cube")
    hurried = checked(graph, time_limit=1e-9, threads=1)
    assert hurried.operations <= 3 * semicut.order(graph).operations
    assert "dissection" not in hurried.trace.seconds


def test_a_dense_row_goes_last():
    matrix = sparse.block_array([[None, np.ones((1, 900))], [None, grid(30, 30).adjacency()]])
    bordered = semicut.as_graph(sparse.hstack([sparse.csr_array((901, 1)), matrix]))
    assert checked(bordered).permutation[-1] == 0


@pytest.mark.parametrize("values", [1.0, -1.0, 1j, np.nan, 0.0])
@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
def test_only_the_stored_pattern_counts(values, layout):
    graph = grid(15, 15)
    tails, heads, _ = graph.edges()
    diagonal = np.arange(graph.n)
    ends = np.append(tails, diagonal), np.append(heads, diagonal)
    upper = sparse.coo_array((np.full(ends[0].size, values), ends)).asformat(layout)
    expected = semicut.order(graph).permutation
    assert np.array_equal(semicut.order(upper).permutation, expected)
    if values != 0:
        assert np.array_equal(semicut.order((upper - upper.T).toarray()).permutation, expected)


def test_vertex_weights_play_no_part():
    heavy = grid(15, 15).with_vertex_weights(np.arange(450).reshape(-1, 2))
    assert checked(heavy).operations == checked(grid(15, 15)).operations


def test_threads_do_not_change_the_answer():
    graph = shaped_graph(8000)
    one, three = (semicut.order(graph, threads=threads).permutation for threads in (1, 3))
    assert np.array_equal(one, three)


@pytest.mark.parametrize("waves", range(4))
def test_a_dissection_that_is_cut_short_is_finished_greedily(waves, monkeypatch):
    graph, reports = shaped_graph(3000, "cube"), []
    hurried = semicut.order(graph, time_limit=1e-9, threads=1)
    monkeypatch.setattr(Monitor, "expired", lambda _: len(reports) >= 3 + waves)
    assert checked(graph, progress=reports.append).operations <= hurried.operations


def test_strong_gives_a_permutation():
    checked(shaped_graph(800), preset="strong")


def test_an_empty_matrix_and_an_oblong_one():
    assert semicut.order(sparse.csr_array((0, 0))).entries == 0
    with pytest.raises(semicut.InputError, match="must be square"):
        semicut.order(sparse.csr_array((4, 5)))


def test_the_drop_in_returns_a_permutation_and_its_inverse():
    graph = grid(20, 20)
    rows = (graph.adjacency() + sparse.eye_array(400)).tocsr()
    perm, iperm = drop_in.nested_dissection(drop_in.CSRAdjacency(rows.indptr, rows.indices))
    assert np.array_equal(np.take(perm, iperm), np.arange(400))
    assert factor_size(graph, np.array(perm))[1] <= factor_size(graph, by_metis(graph))[1]
    assert drop_in.verify_nd(perm, iperm) == 0
    assert drop_in.verify_nd(perm, perm) == drop_in.verify_nd([0, 0], [0, 1]) == 1
    with pytest.warns(UserWarning, match="no effect: nseps"):
        drop_in.nested_dissection([[1], [0], []], options=drop_in.Options(nseps=3))


def test_the_drop_in_counts_a_weight_as_rows():
    graph, counts = grid(24, 24), np.where(np.arange(576) % 24 % 4 == 3, 1, 6)
    rows = drop_in.CSRAdjacency(graph.indptr, graph.indices)
    blocks = graph.csr._replace(vertex_weights=counts.astype(float))
    blind, aware = (
        column_operations(blocks, np.uint32(drop_in.nested_dissection(rows, vweights=w)[0])).sum()
        for w in (None, counts)
    )
    assert aware < 0.8 * blind


def test_the_page_solves_its_system():
    page, names = (ROOT / "docs" / "orderings.md").read_text(), {}
    for code in re.findall(r"^```python\n(.*?)^```", page, re.M | re.S):
        exec(code, names)
    assert names["A"] @ np.ravel(names["x"]) == pytest.approx(1)
