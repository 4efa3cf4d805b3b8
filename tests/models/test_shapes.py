from collections import Counter

import igraph
import numpy as np
import pytest

from semicut.graph import components
from semicut.models.networks import uniform_tree
from semicut.models.sampling import renumbered_graph
from semicut.models.shapes import SHAPES, shaped_graph

MAY_FALL_APART = ("rmat", "pairs", "isolated", "neighbours")


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("n", [40, 1001])
def test_a_shape_has_its_size_and_repeats_with_its_seed(shape, n):
    graph, again = shaped_graph(n, shape, 5), shaped_graph(n, shape, 5)

    assert graph.n == n
    assert (graph.adjacency() != again.adjacency()).nnz == 0
    assert np.array_equal(graph.vertex_weights, again.vertex_weights)
    assert shape in MAY_FALL_APART or components(graph)[0] == 1
    assert not graph.notes


@pytest.mark.parametrize(("shape", "sides"), [("grid", [8, 8]), ("cube", [4, 4, 4])])
def test_lattices_are_igraphs_vertex_for_vertex(shape, sides):
    tails, heads, _ = shaped_graph(64, shape).edges()
    expected = igraph.Graph.Lattice(sides, circular=False).get_edgelist()
    assert sorted(zip(tails, heads, strict=True)) == sorted(expected)


@pytest.mark.parametrize(
    ("shape", "least", "most", "greatest"),
    [("triangle_dual", 2.9, 3, 3), ("tetrahedron_dual", 3.8, 4, 4), ("roads", 2.2, 2.8, 10)],
)
def test_sparse_shapes_have_their_degrees(shape, least, most, greatest):
    degrees = shaped_graph(5000, shape).degrees
    assert least <= degrees.mean() <= most
    assert degrees.max() <= greatest


def test_attachment_makes_two_thirds_of_a_tree_leaves():
    tree = shaped_graph(20000, "attachment_tree")
    assert tree.m == tree.n - 1
    assert np.mean(tree.degrees == 1) == pytest.approx(2 / 3, abs=0.01)


def test_each_of_cayleys_trees_is_as_likely():
    rng = np.random.default_rng(0)
    trees = (renumbered_graph(uniform_tree(4, rng), rng.permutation(4)) for _ in range(3200))
    counts = Counter(tree.adjacency().toarray().tobytes() for tree in trees)
    assert list(counts.values()) == pytest.approx([200] * 4**2, abs=50)


def test_weighted_shapes_have_their_weights():
    pixels, mesh = shaped_graph(2500, "image"), shaped_graph(2500, "weighted_triangles")
    assert pixels.weights.max() > 1000 * pixels.weights.min()
    assert mesh.weighted
    assert set(mesh.vertex_weights) == {1, 2, 4, 8}
    assert shaped_graph(2500, "districts").integer_vertex_weights
