import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import random_graph
from trees_support import brute_cost, path, random_linkage, seeded

from semicut import dasgupta_cost, hierarchy
from semicut.errors import InputError
from semicut.graph import from_edges


@seeded(max_examples=100)
@given(st.integers(0, 10**6), st.integers(2, 40), st.floats(0, 1), st.booleans())
def test_cost_is_the_sum_over_merges(seed, n, density, weighted):
    graph, linkage = random_graph(seed, n, density, weighted=weighted), random_linkage(seed, n)
    assert dasgupta_cost(graph, linkage) == pytest.approx(brute_cost(graph, linkage))


def test_cost_agrees_with_higra():
    higra = pytest.importorskip("higra")
    graph = random_graph(0, 300, 0.05, weighted=True)
    tails, heads, weights = graph.edges()
    theirs = higra.UndirectedGraph(graph.n)
    theirs.add_edges(tails, heads)
    built = hierarchy(graph)
    tree = higra.scipy_linkage_matrix_to_binary_hierarchy(built.linkage)[0]
    # Higra's weights are dissimilarities.
    assert built.cost == pytest.approx(higra.dasgupta_cost(tree, 1 / weights, theirs))


def test_cost_of_a_deep_caterpillar():
    n = 200_000
    merges = np.column_stack([np.append(0, np.arange(n, 2 * n - 2)), np.arange(1, n)])
    star = from_edges(n, np.zeros(n - 1, int), np.arange(1, n))
    assert dasgupta_cost(star, merges) == n * (n + 1) // 2 - 1


def test_rows_may_come_in_any_order():
    assert dasgupta_cost(path(4), [[5, 6], [0, 1], [2, 3]]) == 8


@pytest.mark.parametrize(
    ("linkage", "cause"),
    [
        ([[0, 1], [2, 3]], "shape"),
        ([[0, 1], [2, 3], [4, 9]], "cluster 9"),
        ([[0, 1], [2, 3], [4, -1]], "cluster -1"),
        ([[0, 1.5], [2, 3], [4, 5]], "row 0"),
        ([[0, np.nan], [2, 3], [4, 5]], "row 0"),
        ([[0, 1], [1, 2], [4, 5]], "more than once"),
        ([[0, 5], [1, 4], [2, 3]], "not a tree"),
        ([[0, 1], [2, 4], [5, 6]], "not a tree"),
        ("tree", "array of numbers"),
    ],
)
def test_what_is_not_a_tree_is_refused(linkage, cause):
    with pytest.raises(InputError, match=cause):
        dasgupta_cost(path(4), linkage)
