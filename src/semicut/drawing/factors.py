"""The pattern of a Cholesky factor, before and after an ordering."""

from pathlib import Path

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from semicut.drawing import style
from semicut.drawing.answers import binned_matrix
from semicut.graph import Graph
from semicut.ordering.factor import block_pattern, factor_size, rows_of

_MOST_CELLS = 400
_KINDS = {"fill": style.ORANGE, "entries of the matrix": style.BLUE}


def draw_factors(path: str | Path, graph: Graph, permutation: np.ndarray) -> None:
    n, cells = graph.n, min(graph.n, _MOST_CELLS)
    shades = ListedColormap(["white", *_KINDS.values()])
    orders = {"As given": np.arange(n), "Reordered": permutation}
    with style.styled():
        figure = Figure((9.0, 5.2))
        for axes, (name, order) in zip(figure.subplots(1, 2), orders.items(), strict=True):
            given = np.tril(binned_matrix(graph, order, cells) + np.eye(cells)) > 0
            kinds = block_pattern(rows_of(graph), order.astype(np.uint32), cells) + 1 * given
            axes.imshow(kinds, shades, vmin=0, vmax=2, extent=(0, n, n, 0), interpolation="nearest")
            entries, operations = factor_size(graph, order)
            axes.set_title(f"{name}: {entries:,} entries, {operations:.3g} operations")
            axes.set(xlabel="column", ylabel="row")
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_locator(MaxNLocator(4, integer=True))
                axis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        marks = [Patch(color=colour, label=kind) for kind, colour in _KINDS.items()]
        title = f"{cells} × {cells} blocks, each coloured if it holds any" if cells < n else None
        figure.legend(handles=marks[::-1], loc="outside lower center", ncols=2, title=title)
        style.save_figure(figure, path)
