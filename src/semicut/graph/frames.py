"""pandas' labelled matrices, without importing pandas."""

import sys
from typing import Any

import numpy as np

from semicut.errors import InputError

EDGES_HINT = "; for a list of edges, use semicut.from_edges"
_MOST_EDGE_COLUMNS = 8


def is_frame(value: Any) -> bool:
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def _may_be_edges(table: np.ndarray) -> bool:
    """Whether a square table under headings may hold an edge in each row."""
    irregular = np.any(table.diagonal() != 0) and np.any(table != table.T)
    return len(table) == 2 or (len(table) <= _MOST_EDGE_COLUMNS and bool(irregular))


def labelled_matrix(frame: Any) -> tuple[np.ndarray, list[Any] | None]:
    """Return a DataFrame's entries, with the columns in the order of the rows, and its names."""
    matrix, rows, columns = frame.to_numpy(), list(frame.index), list(frame.columns)
    words = {str(label).lower() for label in columns} - {str(label).lower() for label in rows}
    if {"source", "target"} <= words or {"from", "to"} <= words:
        raise InputError(f"this table's headings are not those of an adjacency matrix{EDGES_HINT}")
    if len(rows) != len(columns):
        return matrix, None
    if rows == columns:
        return matrix, rows
    # Read from CSV, the same label is a number in the index and text in the header.
    place = {str(label): at for at, label in enumerate(columns)}
    if len(place) == len(rows) and set(place) == set(map(str, rows)):
        return matrix[:, [place[str(label)] for label in rows]], rows
    # Numbers on one side only may be a crosstab's ids, which are no positions.
    unlabelled = list(range(len(rows)))
    if columns == unlabelled and all(isinstance(label, str) for label in rows):
        return matrix, rows
    headed = rows == unlabelled and all(isinstance(label, str) for label in columns)
    if headed and not _may_be_edges(matrix):
        return matrix, columns
    raise InputError(
        "the table's rows and columns have different labels, so it is no adjacency matrix; give "
        f"both the same with `reindex`, or pass `to_numpy()` to match them by position{EDGES_HINT}"
    )
