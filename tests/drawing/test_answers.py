import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from mesh_support import lattice, saved_mesh
from support import grid, random_graph
from trees_support import AWKWARD

from semicut import as_graph, hierarchy
from semicut.cli import main
from semicut.drawing import style
from semicut.drawing.answers import binned_matrix, draw_cut, draw_tree
from semicut.drawing.colouring import part_colours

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


@pytest.mark.parametrize("graph", [grid(8, 8), as_graph(1 - np.eye(64))], ids=["grid", "clique"])
def test_neighbouring_parts_never_share_a_colour(graph):
    labels = np.random.default_rng(0).permutation(64)
    colours = np.round(255 * part_colours(graph, labels))[labels]
    tails, heads, _ = graph.edges()
    assert np.all(np.any(colours[tails] != colours[heads], axis=1))


@pytest.mark.parametrize(("kind", "sides"), [("quad", (8, 2)), ("hexahedron", (8, 2, 2))])
def test_a_mesh_is_filled_at_its_coordinates(kind, sides, tmp_path):
    points, cells = lattice(*sides)
    path = saved_mesh(tmp_path / "bar.vtu", points, [(kind, cells)])
    assert main(["cut", str(path), "--plot", str(tmp_path / "cut.png")]) == 0
    red, _, blue = imread(tmp_path / "cut.png")[:600, :680, :3].transpose(2, 0, 1)
    first, second = (np.nonzero(side > 0.3)[1] for side in (blue - red, red - blue))
    assert min(first.size, second.size) > 20_000
    assert abs(first.mean() - second.mean()) > 200
