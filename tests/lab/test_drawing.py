import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from support import grid, random_graph
from trees_support import AWKWARD

from semicut import hierarchy
from semicut.lab import style
from semicut.lab.drawing import binned_matrix, draw_cut, draw_tree

pytestmark = pytest.mark.filterwarnings("error")
GRAPHS = {name: AWKWARD[name] for name in ("two isolated", "extreme weights")}
GRAPHS["large"] = grid(150, 150)


def left_half_shows(path, colour):
    pixels = imread(path)[:, :600, :3]
    return np.any(np.abs(pixels - to_rgb(colour)).max(axis=2) < 0.2)


def test_cells_hold_the_mean_of_the_reordered_matrix():
    graph, order = random_graph(0, 12, weighted=True), np.random.default_rng(0).permutation(12)
    reordered = graph.adjacency().toarray()[np.ix_(order, order)]
    assert binned_matrix(graph, order, 12) == pytest.approx(reordered)
    assert binned_matrix(graph, order, 4) == pytest.approx(
        reordered.reshape(4, 3, 4, 3).mean((1, 3))
    )


@pytest.mark.parametrize("name", GRAPHS)
def test_a_side_of_one_vertex_stays_visible(name, tmp_path):
    graph = GRAPHS[name]
    draw_cut(tmp_path / "cut.png", graph, np.arange(graph.n) == 0)
    assert left_half_shows(tmp_path / "cut.png", style.SIDE_COLOURS[1])


def test_many_parts_in_a_given_embedding(tmp_path):
    draw_cut(tmp_path / "cut.png", grid(10, 10), np.arange(100), np.arange(100.0)[:, None])
    assert left_half_shows(tmp_path / "cut.png", style.GREEN)


@pytest.mark.parametrize("name", GRAPHS)
def test_a_tree_is_drawn(name, tmp_path):
    graph = GRAPHS[name]
    draw_tree(tmp_path / "tree.png", graph, hierarchy(graph, preset="fast").linkage)
    assert left_half_shows(tmp_path / "tree.png", style.BLUE)
