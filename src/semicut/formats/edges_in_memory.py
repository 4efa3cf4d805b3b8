"""`semicut.from_edges`: arrays, pairs and DataFrames of edges."""

import numbers
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from semicut.checks import check_whole
from semicut.errors import InputError
from semicut.formats.limits import FREE_VERTICES
from semicut.formats.table import headings
from semicut.graph import Graph, build
from semicut.graph.core import MAX_INDEX, log_notes
from semicut.graph.frames import is_frame

_SHAPES = "edges must be m × 2, 2 × m, pairs or a DataFrame"
_ELSEWHERE = "give edge weights as weights=, and an adjacency matrix to semicut.as_graph"


def _frame_columns(frame: Any, weights: Any, notes: list[str]) -> tuple[np.ndarray, Any]:
    """Return a DataFrame's ends as m × 2, and its weights."""
    titles = [str(title) for title in frame.columns]
    named = headings.end_columns(titles)
    if len(titles) < 2 or (named is None and len(titles) > 3):
        raise InputError(
            f"cannot tell the ends among the columns {titles[:8]}; name them source and target"
        )
    ends = list(named[:2]) if named else [0, 1]
    others = [at for at in range(len(titles)) if at not in ends]
    chosen = headings.find(headings.WEIGHT, titles, others) if weights is None else None
    if isinstance(weights, str):
        if weights not in titles:
            raise InputError(f"weights={weights!r} is none of the columns {titles[:8]}")
        chosen = titles.index(weights)
    if chosen in ends or (named is None and others and chosen is None):
        raise InputError(
            f"cannot tell the ends and the weight among the columns {titles}; name them source, "
            "target and weight, or select two"
        )
    if chosen is not None:
        weights = frame.iloc[:, chosen]
    elif others and weights is None:
        notes.append(f"left out the column {titles[others[0]]!r}; name a weight with weights=")
    pairs = frame.iloc[:, ends]
    if (missing := pairs.isna().to_numpy().any(axis=1)).any():
        raise InputError(f"the edge at position {missing.argmax()} lacks an end")
    kinds = [titles[at] for at in ends]
    if headings.name_two_kinds(*kinds) and pairs.iloc[:, 0].isin(pairs.iloc[:, 1]).any():
        raise InputError(
            f"{kinds[0]!r} and {kinds[1]!r} have ids in common; if they name two kinds of vertex, "
            "give each a prefix of its own, and if not, rename them source and target"
        )
    # A common float type would round large integer ids.
    return pairs.to_numpy(dtype=None if pairs.dtypes.nunique() == 1 else object), weights


def _oriented(array: np.ndarray) -> np.ndarray:
    if array.size == 0:
        return np.empty((0, 2), dtype=np.int64)
    if array.ndim != 2 or 2 not in array.shape:
        raise InputError(f"{_SHAPES}, not of shape {array.shape}; {_ELSEWHERE}")
    if array.shape == (2, 2) and array[0, 1] != array[1, 0]:
        raise InputError(
            "a 2 × 2 array may hold an edge in each row or in each column; give a list of "
            "tuples: list(map(tuple, edges)) for rows, or list(zip(*edges)) for columns"
        )
    return array if array.shape[1] == 2 else array.T


def _pairs(edges: Any) -> np.ndarray:
    """Return anything but a DataFrame as m × 2."""
    if hasattr(edges, "__array__"):
        return _oriented(np.asarray(edges))
    if isinstance(edges, str | dict) or sparse.issparse(edges) or not isinstance(edges, Iterable):
        raise InputError(f"{_SHAPES}, not a {type(edges).__name__}; {_ELSEWHERE}")
    rows = list(edges)
    for at, row in enumerate(rows):
        if isinstance(row, str | bytes) or not hasattr(row, "__len__"):
            raise InputError(f"{_SHAPES}, but the entry at position {at} is {row!r}")
    widths = set(map(len, rows))
    tuples = all(isinstance(row, tuple) for row in rows)
    if len(widths) > 1 or (tuples and widths == {3}):
        raise InputError(f"{_SHAPES}, but an entry has {max(widths - {2})} items; {_ELSEWHERE}")
    # Objects, so that tuples stay names and numbers do not turn into text.
    cells = (cell for row in rows for cell in (row.tolist() if hasattr(row, "tolist") else row))
    table = np.fromiter(cells, dtype=object).reshape(len(rows), max(widths, default=2))
    return table if tuples and widths == {2} else _oriented(table)


def _whole(ends: np.ndarray) -> np.ndarray | None:
    """Return the ends as integers, or None if they are names of another kind."""
    if ends.dtype == object:
        kinds = set(map(type, ends.flat))
        if all(issubclass(kind, numbers.Real) for kind in kinds):
            ends = np.array(ends.tolist()).reshape(-1, 2)
        elif any(end is None or end != end for end in ends.flat):
            raise InputError("an edge lacks an end: it is None or NaN")
    if ends.dtype.kind == "b":
        raise InputError(f"an edge's ends cannot be true or false; {_ELSEWHERE}")
    if ends.dtype.kind != "f":
        return ends if ends.dtype.kind in "iu" else None
    if (bad := ~((np.abs(ends) <= 2**53) & (ends == np.floor(ends)))).any():
        raise InputError(
            f"the edge at position {bad.any(axis=1).argmax()} has the end {ends[bad][0]}, "
            "which is no exact whole number"
        )
    return ends.astype(np.int64)


def _positions(ends: np.ndarray, n: int | None, notes: list[str]) -> range:
    top = int(ends.max()) + 1 if ends.size else 0
    if ends.min(initial=0) < 0 or (n is None and top > FREE_VERTICES + ends.size):
        raise InputError(
            f"integer ends are positions from 0, but these run from {ends.min()} to {top - 1}; "
            "give n= if that is meant, or a DataFrame, whose ids are names"
        )
    if n is None and (unused := np.count_nonzero(np.bincount(ends.ravel().astype(int)) == 0)):
        notes.append(f"integer ends are positions from 0; vertices without edges: {unused:,}")
    return range(top if n is None else n)


def _named(ends: np.ndarray) -> tuple[np.ndarray, Sequence[Any]]:
    seen: dict[Any, int] = {}
    try:
        positions = [seen.setdefault(name, len(seen)) for name in ends.ravel().tolist()]
    except TypeError as error:
        raise InputError(f"an edge's end cannot name a vertex: {error}") from None
    return np.reshape(positions, (-1, 2)), list(seen)


def from_edges(edges: Any, n: int | None = None, weights: ArrayLike | str | None = None) -> Graph:
    """Build a graph from edges in memory, merged by the rules of `read_graph`.

    Parameters
    ----------
    edges : m × 2 or 2 × m array or tensor, pairs, or DataFrame
        Whole numbers are positions from 0. Other ids are names, in order of appearance. So
        are a DataFrame's whole numbers, in rising order, unless `n` is given. Its ends are
        the columns headed like source and target, or else the first two.
    n : int, optional
        The number of positions, where the last vertices may have no edges.
    weights : array_like or str, optional
        A weight for each edge, or a DataFrame's column; by default its column `weight`.

    Examples
    --------
    >>> from_edges(np.array([[0, 1, 1, 2], [1, 0, 2, 1]]), n=4)
    Graph(n=4, m=2)
    >>> from_edges([("ann", "bob"), ("bob", "cy")], weights=[2, 5]).names
    ('ann', 'bob', 'cy')
    """
    if n is not None:
        check_whole("n", n, 0, MAX_INDEX)
    notes: list[str] = []
    framed = is_frame(edges)
    ends, weights = _frame_columns(edges, weights, notes) if framed else (_pairs(edges), weights)
    names: Sequence[Any]
    if (whole := _whole(ends)) is None:
        ends, names = _named(ends)
        if n not in (None, len(names)):
            raise InputError(f"n is {n}, but the edges name {len(names)} vertices")
    elif framed and n is None:
        ids, inverse = np.unique(whole, return_inverse=True)
        ends, names = inverse.reshape(-1, 2), ids.tolist()
    else:
        ends, names = whole, _positions(whole, n, notes)
    try:
        data = None if weights is None else np.asarray(weights, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"weights must be numbers: {error}") from None
    if data is not None and data.shape != (len(ends),):
        raise InputError(f"weights have shape {data.shape}, but there are {len(ends)} edges")
    tails, heads = ends.T
    return log_notes(build.from_edges(len(names), tails, heads, data, names=names, notes=notes))
