"""Graph and partition files."""

from pathlib import Path

import numpy as np

from semicut.formats.source import FilePath, plain_suffix
from semicut.formats.writers import METIS_SUFFIXES
from semicut.graph import Graph, from_edges
from semicut.graph.core import log_notes

__all__ = ["read_graph"]


def _metis(rows: list[list[str]], weighted: bool) -> Graph:
    n, _, code = map(int, [*rows[0], "0"][:3])
    own, step = code // 10 % 10, 1 + code % 10
    rows = rows[1 : n + 1]
    tails = [v for v, row in enumerate(rows) for _ in row[own::step]]
    heads = [int(word) - 1 for row in rows for word in row[own::step]]
    data = [float(word) for row in rows for word in row[own + 1 :: 2]]
    return from_edges(
        n,
        tails,
        heads,
        data if step == 2 and weighted else None,
        vertex_weights=[float(row[0]) for row in rows] if own else None,
        names=range(1, n + 1),
    )


def read_graph(path: FilePath, format: str | None = None, weights: str = "auto") -> Graph:
    """Read a METIS file or an edge list."""
    lines = Path(path).read_text(encoding="utf-8").splitlines()
    rows = [line.split() for line in lines if not line.startswith(("%", "#"))]
    if format == "metis" or plain_suffix(path) in METIS_SUFFIXES:
        return log_notes(_metis(rows, weights != "ignore"))
    table = np.array([row for row in rows if row])
    ends = table[:, :2].astype(int) if np.char.isdigit(table[:, :2]).all() else table[:, :2]
    names, ends = np.unique(ends.ravel(), return_inverse=True)
    data = table[:, 2].astype(float) if table.shape[1] > 2 and weights != "ignore" else None
    return log_notes(from_edges(names.size, ends[::2], ends[1::2], data, names=names.tolist()))
