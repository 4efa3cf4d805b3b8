"""`semicut.evaluate`."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from semicut.errors import InputError
from semicut.graph import Graph, as_graph, cut_weight, part_weights
from semicut.graph.parts import arc_tails, connected_pieces, foreign_parts, volume
from semicut.state.constraints import bounds_table


@dataclass(frozen=True)
class Evaluation:
    #: The weight of the edges between parts.
    value: float
    #: Each part's weight; a tuple of them where vertices have several.
    sizes: tuple[Any, ...]
    #: For each kind of weight, the least ε with no part above 1 + ε times its target, which
    #: whole weights round up.
    imbalances: tuple[float, ...]
    #: The sum, over the vertices, of their size times the other parts that hold a neighbour.
    volume: float
    #: The vertices that have a neighbour in another part.
    boundary_vertices: int
    #: For each part, the other parts that it touches, and its connected pieces.
    neighbours: tuple[int, ...]
    pieces: tuple[int, ...]


def part_sizes(graph: Graph, labels: np.ndarray, parts: int) -> tuple[Any, ...]:
    if graph.constraints == 1:
        return part_weights(graph, labels, parts)
    columns = (
        part_weights(graph.with_vertex_weights(row), labels, parts) for row in graph.weight_table
    )
    return tuple(zip(*columns, strict=True))


def checked_labels(graph: Graph, labels: Any) -> np.ndarray:
    """Return part numbers, or those of a result, as int32."""
    cut_weight(graph, labels := getattr(labels, "labels", labels))
    if (last := int(np.max(labels, initial=0))) >= max(2 * graph.n, 1 << 16):
        raise InputError(
            f"labels go up to {last:,} for {graph.n:,} vertices; number the parts from 0"
        )
    return np.asarray(labels).astype(np.int32)


def evaluate(graph: Any, labels: ArrayLike, *, shares: ArrayLike | None = None) -> Evaluation:
    """Score anyone's partition, given as a part number from 0 for each vertex. O(m log m) time.

    With `shares`, as in `partition`, the imbalances are measured against those targets.

    Examples
    --------
    >>> path = np.eye(4, k=1)
    >>> scores = evaluate(path + path.T, [0, 1, 1, 0])
    >>> scores.value, scores.volume, scores.pieces
    (2.0, 4, (2, 1))
    """
    graph = as_graph(graph)
    labels, csr = checked_labels(graph, labels), graph.csr
    parts = int(labels.max(initial=0)) + 1
    if shares is not None:
        parts = max(parts, len(np.atleast_1d(shares)))
    value, sizes = cut_weight(graph, labels), part_sizes(graph, labels, parts)
    loads, targets = (
        np.reshape(sizes, (parts, -1)),
        bounds_table(graph, parts, 0, None, None, shares)[1],
    )
    foreign, tails, heads = foreign_parts(csr, labels), labels[arc_tails(csr)], labels[csr.indices]
    touching = np.unique(tails[tails != heads] * np.int64(parts) + heads[tails != heads])
    return Evaluation(
        value,
        sizes,
        tuple((np.maximum(loads - targets, 0) / np.maximum(targets, 1e-300)).max(axis=0).tolist()),
        volume(graph, labels),
        int(np.count_nonzero(foreign)),
        tuple(np.bincount(touching // parts, minlength=parts).tolist()),
        tuple(np.bincount(connected_pieces(csr, labels)[1], minlength=parts).tolist()),
    )
