"""Pictures of one cut or tree, each beside the adjacency matrix in the order that it gives.

Points are sampled and the matrix is binned, so a picture's size does not grow with the graph.
"""

import warnings
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogFormatter, MaxNLocator, StrMethodFormatter

from semicut.drawing import style
from semicut.drawing.colouring import PART_COLOURS, part_colours
from semicut.drawing.meshes import distance_coordinates, draw_mesh, has_known_faces
from semicut.formats.escaping import figure_text
from semicut.formats.meshes.mesh import Mesh
from semicut.formats.output import check_writable
from semicut.graph import Graph, cut_weight
from semicut.runtime.monitor import Monitor
from semicut.trees.layout import Layout, gap_cuts, link, positions_of
from semicut.trees.linkage import from_linkage

_SIZE = (9.0, 4.4)
_MOST_POINTS = 20_000
_MOST_CELLS = 300
_MOST_BRANCHES = 1500
_MOST_NAMES = 50
_MOST_OUTLINES = 64
_LONGEST_NAME = 24
_ARCS_AT_ONCE = 1 << 22
_EMBEDDING_PASSES = 30
_SEPARATED = ("side 0", "side 1", "separator")
_SHADES = LinearSegmentedColormap.from_list("shades", ["#C4CCD4", "#0B1620"])


def check_figure_path(path: str | Path) -> None:
    """Raise `InputError` unless a figure can be written to `path`."""
    style.figure_format(path)
    check_writable(path)


def binned_matrix(graph: Graph, order: np.ndarray, cells: int) -> np.ndarray:
    """Return the mean entry of the reordered adjacency matrix in each of cells × cells blocks."""
    bins = positions_of(order).astype(np.int64) * cells // graph.n
    indptr, indices, weights, _ = graph.csr
    rows = np.repeat(bins.astype(np.int32) * cells, np.diff(indptr))
    sums = np.zeros(cells * cells)
    for first in range(0, indices.size, _ARCS_AT_ONCE):
        arcs = slice(first, first + _ARCS_AT_ONCE)
        keys = rows[arcs] + bins[indices[arcs]]
        sums += np.bincount(keys, weights[arcs] if weights.size else None, sums.size)
    widths = np.bincount(bins)
    return sums.reshape(cells, cells) / np.outer(widths, widths)


def _draw_matrix(figure: Figure, axes: Axes, graph: Graph, order: np.ndarray) -> None:
    n = graph.n
    cells = min(n, _MOST_CELLS)
    means = np.ma.masked_equal(binned_matrix(graph, order, cells), 0)
    high = means.max() if graph.m else 1.0
    low = max(means.min() if graph.m else 1.0, high * 1e-6)
    image = axes.imshow(
        means,
        cmap=_SHADES,
        norm=LogNorm(low if low < high else high / 10, high),
        extent=(0, n, n, 0),
        interpolation="nearest",
        aspect="auto",
    )
    if low < high:
        label = "edge weight" if cells == n else "edge weight per pair of vertices"
        figure.colorbar(image, ax=axes, label=label, shrink=0.8)
    axes.spines[:].set_visible(True)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(4, integer=True))
        axis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.set_xlabel("position")


def _principal_plane(graph: Graph, embedding: np.ndarray | None) -> np.ndarray:
    if embedding is None:
        from semicut.initial.low_rank import low_rank_start

        csr = graph.csr._replace(vertex_weights=np.ones(graph.n))
        embedding = low_rank_start(csr, np.random.default_rng(0), Monitor(), _EMBEDDING_PASSES)
    centred = embedding - embedding.mean(axis=0)
    directions = np.linalg.eigh(centred.T @ centred)[1][:, ::-1][:, :2]
    return np.pad(centred @ directions, ((0, 0), (0, 2 - directions.shape[1])))


def _draw_points(axes: Axes, points: np.ndarray, labels: np.ndarray, colours: np.ndarray) -> None:
    sizes = np.bincount(labels)
    # Each part has an equal claim to be shown, so that a tiny side is never sampled away.
    keys = np.random.default_rng(0).random(labels.size)
    shown = np.flatnonzero(keys * sizes[labels] * sizes.size < _MOST_POINTS)
    shown = shown[np.argsort(keys[shown] * sizes[labels[shown]] ** 0.25)[::-1]]
    areas = np.clip(6000 / np.clip(sizes * sizes.size, 1, _MOST_POINTS), 3, 30)[labels[shown]]
    x, y = points[shown].T
    axes.scatter(x, y, s=areas, c=colours[labels[shown]], linewidths=0, rasterized=True)
    sample = "" if shown.size == labels.size else f" ({shown.size:,} sampled vertices)"
    axes.set_title(f"Embedding{sample}")
    axes.set(xlabel="first principal direction", ylabel="second principal direction")
    axes.locator_params(nbins=5)
    axes.set_aspect("equal", adjustable="datalim")


def _draw_legend(axes: Axes, sizes: np.ndarray, colours: np.ndarray, separated: bool) -> None:
    if sizes.size <= len(PART_COLOURS):
        marks = [Line2D([], [], linestyle="", marker="o", color=colour) for colour in colours]
        names = [
            f"{_SEPARATED[part] if separated else f'part {part}'}: {size:,}"
            for part, size in enumerate(sizes)
        ]
        axes.legend(marks, names, loc="upper center", bbox_to_anchor=(0.5, -0.12), ncols=4)


def draw_cut(
    path: str | Path,
    graph: Graph,
    labels: np.ndarray,
    embedding: np.ndarray | None = None,
    mesh: Mesh | None = None,
    separated: bool = False,
) -> None:
    """Draw the parts on `mesh`, or in `embedding`, or else in a quick one, and in the matrix.

    If `separated`, they are two sides and their separator.
    """
    labels = np.asarray(labels, dtype=np.int64)
    sizes, colours = np.bincount(labels), part_colours(graph, labels)
    if mesh is not None:
        embedding = np.empty((graph.n, 3))
        for vertices, corners in mesh.corner_blocks():
            embedding[vertices] = mesh.points[corners].mean(axis=1)
    elif embedding is None and sizes.size > 2:
        # The low-rank embedding pulls two sides apart, but folds many parts over each other.
        embedding = distance_coordinates(graph)
    points = _principal_plane(graph, embedding)
    with style.styled():
        figure = Figure(_SIZE)
        left, right = figure.subplots(1, 2)
        if mesh is None or not has_known_faces(mesh):
            _draw_points(left, points, labels, colours)
        else:
            draw_mesh(left, mesh, colours[labels])
        _draw_legend(left, sizes, colours, separated)
        _draw_matrix(figure, right, graph, np.lexsort((points[:, 0], labels)))
        if sizes.size <= _MOST_OUTLINES:
            for end, size, colour in zip(np.cumsum(sizes), sizes, colours, strict=True):
                corners = end - size * np.array([[1, 0, 0, 1, 1], [1, 1, 0, 0, 1]])
                right.plot(*corners, color=colour, clip_on=False, zorder=3)
        cut = "" if separated else f": cut {cut_weight(graph, labels):,.10g}"
        right.set_title(f"Adjacency matrix by part{cut}")
        style.save_figure(figure, path)


def _branches(layout: Layout) -> np.ndarray:
    """Return the largest nodes as brackets of four (leaves, position) points."""
    n = layout.order.size
    _, children, sizes = link(*layout, np.array([0, n]))
    gaps = 1 + np.argsort(layout.spans[1:], kind="stable")[-_MOST_BRANCHES:]
    # A node that is not drawn stands in the middle of its leaves, and one that is drawn
    # midway between its children, which are smaller and so come first.
    middles = np.arange(n) + (sizes[children[n:, 1]] - sizes[children[n:, 0]]) / 2
    places = np.concatenate([positions_of(layout.order) + 0.5, middles])
    for node in n + gaps:
        places[node] = places[children[node]].mean()
    first, second = children[n + gaps].T
    across = sizes[np.column_stack([first, n + gaps, n + gaps, second])]
    return np.stack([across, places[np.column_stack([first, first, second, second])]], axis=-1)


def _draw_dendrogram(axes: Axes, layout: Layout) -> None:
    """Set nodes by their leaves, as the cost does; a linkage's heights are often nearly tied."""
    n = layout.order.size
    brackets = _branches(layout)
    width = 1.0 if n <= 200 else 0.5
    axes.add_collection(LineCollection(list(brackets), colors=style.BLUE, linewidths=width))
    axes.set(xscale="log", xlabel="vertices in the cluster")
    axes.set_xlim(1.2 * n, 1 if n - 1 <= _MOST_BRANCHES else brackets[0, 1, 0])
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.xaxis.set_minor_formatter(LogFormatter() if n < 10 else "")
    axes.spines["left"].set_visible(False)
    axes.set(ylim=(n, 0), yticks=[])


def _short(name: object) -> str:
    text = str(name)
    return figure_text(text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…")


def draw_tree(path: str | Path, graph: Graph, linkage: np.ndarray) -> None:
    """Draw a tree, or the top of a large one, beside the matrix in the order of its leaves."""
    n, layout = graph.n, from_linkage(linkage, graph.n)
    cost = gap_cuts(graph.csr, layout) @ layout.spans
    with style.styled(), warnings.catch_warnings():
        # A name in a script that the font lacks shows as boxes, which says enough.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(_SIZE)
        left, right = figure.subplots(1, 2, width_ratios=(4, 5))
        if n > 1:
            _draw_dendrogram(left, layout)
        top = f" (its {_MOST_BRANCHES:,} largest clusters)" if n - 1 > _MOST_BRANCHES else ""
        left.set_title(f"Tree{top}")
        _draw_matrix(figure, right, graph, layout.order)
        names = [_short(graph.names[vertex]) for vertex in layout.order] if n <= _MOST_NAMES else []
        right.set_yticks(np.arange(len(names)) + 0.5, names, fontsize=8 if n <= 25 else 5.5)
        right.set_title(f"Adjacency matrix by leaf: Dasgupta cost {cost:,.12g}")
        style.save_figure(figure, path)
