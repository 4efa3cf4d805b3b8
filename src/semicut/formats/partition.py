"""Partition files: one part a line in the graph's order, or a table of vertices and parts."""

import logging
import re
import unicodedata
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from semicut.errors import InputError
from semicut.formats import headings
from semicut.formats.cells import Row, commonest_width, guess_dialect, rows
from semicut.formats.columns import column, counts_rows, mostly_numbers
from semicut.formats.decimals import MISSING, is_number
from semicut.formats.escaping import spreadsheet_text
from semicut.formats.names import whole_number
from semicut.formats.options import ReadOptions
from semicut.formats.preamble import MAX_PREAMBLE
from semicut.formats.source import ZIP_MAGIC, Source, line_error, opened, quoted
from semicut.formats.unpack import FilePath
from semicut.graph import Graph

_VERTEX = re.compile(r"(?:vertex|node)(?:id|name)?|name|id")
_PART = re.compile(
    r"(?:part|partition|block|side|cluster|community|group|class|modularityclass|membership)"
    r"(?:id|no|number)?"
)
_PART_LIKE = re.compile(r"labels?|colou?r|value|x")
_SAMPLE = 2000
Finder = Callable[[str], int | None]


class Partition(NamedTuple):
    #: Each vertex's part, from 0.
    labels: np.ndarray
    #: What the file calls each part.
    names: list[Any]


def _loose(name: str) -> str:
    """Return what is left of a name after a spreadsheet or another system has saved it."""
    name = unicodedata.normalize("NFC", " ".join(name.removeprefix("'").split()))
    number = whole_number(name.lstrip("0") or "0") if name else None
    return name if number is None else str(number)


def _finder(graph: Graph) -> Finder:
    """Return a function from a cell to its vertex, or to None."""
    written = {spreadsheet_text(name): at for at, name in enumerate(graph.names)}
    loose: dict[str, int | None] = {}

    def find(cell: str) -> int | None:
        if cell in written:
            return written[cell]
        if not loose:
            for at, key in enumerate(map(_loose, map(str, graph.names))):
                loose[key] = None if key in loose else at
        return loose.get(_loose(cell))

    return find


def _header(table: list[Row], n: int) -> tuple[list[str], list[Row]]:
    """Split off a header that is known by its words or its empty corner, and any title."""
    width, spare = commonest_width(table), len(table) - n
    for at in reversed(range(min(MAX_PREAMBLE, max(1, spare)))):
        cells = table[at].cells
        words = map(headings.normal, cells)
        known = any(_VERTEX.fullmatch(word) or _PART.fullmatch(word) for word in words)
        known &= len(cells) >= width and not any(map(is_number, cells))
        if (known and width > 1) or (spare > 0 and (known or not cells[0])):
            return cells, table[at + 1 :]
    return [], table


def _vertex_column(header: list[str], sample: list[Row], among: list[int], find: Finder) -> int:
    """Return the column that names most vertices; a table's own index only as a last resort."""

    def fit(at: int) -> tuple[bool, bool, bool, int]:
        found = len({find(cell) for cell in column(sample, at)} - {None})
        mostly, index = 2 * found > len(sample), header[at : at + 1] == [""]
        called = headings.find(_VERTEX, header, [at]) is not None
        return called and (mostly or len(among) < 3), mostly, mostly and not index, found * mostly

    return max(among, key=fit)


def _columns(header: list[str], body: list[Row], find: Finder) -> tuple[int | None, int]:
    """Return the column of the vertices, if there is one, and that of the parts."""
    sample = body[-_SAMPLE:]
    free = [at for at in range(min(commonest_width(body), 100)) if any(column(sample, at))]
    if len(free) < 2:
        return None, free[0] if free else 0
    part = headings.find(_PART, header, free)
    if part is None and len(free) == 2 and header[free[0] : free[0] + 1] == [""]:
        part = free[1]
    vertex = _vertex_column(header, sample, [at for at in free if at != part], find)
    others = [at for at in free if at != vertex]
    if part is None:
        part = headings.find(_PART_LIKE, header, others)
    if part is None:
        others = [at for at in others if not counts_rows(column(body, at))] or others
        others = [at for at in others if mostly_numbers(column(sample, at))] or others
        if len(others) > 1:
            raise line_error(body[0].line, "several columns may hold the parts; head one 'part'")
    return vertex, others[0] if part is None else part


def _without_title(
    body: list[Row], vertex: int | None, part: int, find: Finder, n: int
) -> list[Row]:
    numbered, width = mostly_numbers(column(body[-_SAMPLE:], part)), commonest_width(body)
    start = 0
    for row in body[: min(MAX_PREAMBLE, len(body) - 1)]:
        cells, spare = [*row.cells, *[""] * width], len(body) - start > n
        known = vertex is not None and find(cells[vertex]) is not None and len(row.cells) > 1
        if vertex is None and numbered:
            title = not is_number(cells[part]) and (spare or cells[part].lower() not in MISSING)
            title |= spare and len(row.cells) == 1 and cells[0] == str(n)
        elif vertex is None:
            title = spare and sum(other.cells == row.cells for other in body) == 1
        else:
            title = not known and (not is_number(cells[part]) if numbered else spare)
        if not title:
            break
        start += 1
    return body[start:]


def _positions(
    source: Source, body: list[Row], vertex: int, graph: Graph, find: Finder
) -> list[int]:
    cells = column(body, vertex)
    found = list(map(find, cells))
    if None in found and len(cells) == graph.n:
        numbers = [whole_number(cell) for cell in cells]
        # Without names of its own, a vertex may be counted from 0 by one tool and 1 by another.
        by_position = isinstance(graph.names, range) or (
            counts_rows(cells) and set(found) == {None}
        )
        for first in (0, 1):
            if by_position and set(numbers) == set(range(first, graph.n + first)):
                source.notes.append(f"read the vertices as positions in the graph, from {first}")
                return [(number or 0) - first for number in numbers]
    seen: dict[int, int] = {}
    for row, cell, position in zip(body, cells, found, strict=True):
        if position is None:
            raise line_error(row.line, f"the graph has no vertex {quoted(cell)}")
        if seen.setdefault(position, row.line) != row.line:
            raise line_error(row.line, f"vertex {quoted(cell)} is on line {seen[position]} too")
    if len(seen) < graph.n:
        name = graph.names[next(at for at in range(graph.n) if at not in seen)]
        missing = f"{graph.n - len(seen)} of {graph.n} vertices"
        raise InputError(f"{missing} have no part, first {quoted(name)}")
    return list(seen)


def _parts(body: list[Row], part: int) -> Partition:
    cells = column(body, part)
    distinct = list(dict.fromkeys(cells))
    numbered = mostly_numbers(cells[:_SAMPLE])
    values: dict[str, Any] = {}
    for cell in distinct:
        spelled = re.sub(r"^\+|(?<![0-9.e+])0+(?=[0-9])|,0{1,2}$", "", cell.replace("−", "-"))
        values[cell] = whole_number(spelled) if numbered else cell
        if values[cell] is None or cell.lower() in MISSING:
            problem = f"{quoted(cell)} is not a part's number" if cell else "the part is missing"
            raise line_error(body[cells.index(cell)].line, problem)
    names = sorted(set(values.values()))
    if numbered and names[0] == 0 and names[-1] < 2 * len(names):
        names = list(range(names[-1] + 1))
    position = {name: at for at, name in enumerate(names)}
    return Partition(np.array([position[values[cell]] for cell in cells]), names)


def _read(source: Source, graph: Graph) -> Partition:
    if source.data.startswith(ZIP_MAGIC):
        raise InputError("it is a NumPy archive; save the labels as text, one a line")
    # A printed list or array is one row, however it is wrapped.
    if printed := re.fullmatch(rb"\s*+\[([-0-9.,\s]*+)\]\s*+", source.data):
        source.data = b" ".join(printed[1].replace(b",", b" ").split())
    table = list(rows(source, guess_dialect(source)))
    if len(table) == 1 and graph.n > 1:
        table = [Row(table[0].line, [cell]) for cell in table[0].cells]
    header, body = _header(table, graph.n) if table else ([], [])
    if not body:
        raise InputError("it lists no parts")
    find = _finder(graph) if commonest_width(body) > 1 else lambda _: None
    vertex, part = _columns(header, body, find)
    body = _without_title(body, vertex, part, find, graph.n)
    if vertex is None:
        if headings.find(_VERTEX, header, [part]) is not None:
            raise InputError("it lists vertices, but no parts")
        if wide := [row for row in body if len(row.cells) > part + 1]:
            raise line_error(wide[0].line, "expected one part on the line")
        if len(body) != graph.n:
            raise InputError(f"it lists {len(body)} parts, but the graph has {graph.n} vertices")
        return _parts(body, part)
    order = np.argsort(_positions(source, body, vertex, graph, find))
    labels, names = _parts(body, part)
    return Partition(labels[order], names)


def read_partition(path: FilePath, graph: Graph, encoding: str | None = None) -> Partition:
    """Read the part of each of `graph`'s vertices. Parts may be any whole numbers, or words."""
    with opened(path, ReadOptions(encoding=encoding)) as source:
        partition = _read(source, graph)
    for note in source.notes:
        logging.getLogger("semicut").warning("note: %s", note)
    return partition
