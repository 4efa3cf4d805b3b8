"""Partition files: one part a line in the graph's order, or a table of vertices and parts."""

import logging
import re
import unicodedata
from typing import Any, NamedTuple

import numpy as np

from semicut.errors import InputError
from semicut.formats.decimals import MISSING
from semicut.formats.escaping import spreadsheet_text
from semicut.formats.meshes.dual import parse_mesh
from semicut.formats.meshes.mesh import SIGNATURES
from semicut.formats.names import whole_number
from semicut.formats.options import ReadOptions
from semicut.formats.source import ZIP_MAGIC, Source, line_error, opened, quoted
from semicut.formats.table.dialect import guess_dialect
from semicut.formats.table.partition_layout import PART_SAMPLE, Finder, find_partition_layout
from semicut.formats.table.rows import TableRow, column, counts_rows, mostly_numbers, rows
from semicut.formats.unpack import FilePath
from semicut.graph import Graph


class SavedPartition(NamedTuple):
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


def _positions(
    source: Source, body: list[TableRow], vertex: int, graph: Graph, find: Finder, partial: bool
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
    if len(seen) < graph.n and not partial:
        name = graph.names[next(at for at in range(graph.n) if at not in seen)]
        missing = f"{graph.n - len(seen)} of {graph.n} vertices"
        raise InputError(f"{missing} have no part, first {quoted(name)}")
    return list(seen)


def _parts(body: list[TableRow], part: int) -> SavedPartition:
    cells = column(body, part)
    distinct = list(dict.fromkeys(cells))
    numbered = mostly_numbers(cells[:PART_SAMPLE])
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
    return SavedPartition(np.array([position[values[cell]] for cell in cells]), names)


def _read(source: Source, graph: Graph, partial: bool) -> SavedPartition:
    for name, signature in SIGNATURES.items():
        if signature.match(source.data):
            if "part" not in (mesh := parse_mesh(source.data, name, [])).cell_data:
                raise InputError("the mesh has no cell data called 'part'")
            parts = mesh.cell_data["part"][mesh.places].ravel()
            source.data = "\n".join(map(str, parts.tolist())).encode()
            break
    if source.data.startswith(ZIP_MAGIC):
        raise InputError("it is a NumPy archive; save the labels as text, one a line")
    # A printed list or array is one row, however it is wrapped.
    if printed := re.fullmatch(rb"\s*+\[([-0-9.,\s]*+)\]\s*+", source.data):
        source.data = b" ".join(printed[1].replace(b",", b" ").split())
    table = list(rows(source, guess_dialect(source)))
    find = _finder(graph) if any(len(row.cells) > 1 for row in table) else lambda _: None
    # A lone row is otherwise the parts of all vertices, side by side.
    lone = partial and len(table) == 1 and len(table[0].cells) == 2 < graph.n
    body, vertex, part = find_partition_layout(table, 1 if lone else graph.n, find)
    if vertex is None:
        if wide := [row for row in body if len(row.cells) > part + 1]:
            raise line_error(wide[0].line, "expected one part on the line")
        if len(body) != graph.n:
            raise InputError(
                f"it lists the parts of {len(body)} vertices, but the graph has {graph.n} vertices"
            )
        return _parts(body, part)
    positions = _positions(source, body, vertex, graph, find, partial)
    listed, names = _parts(body, part)
    labels = np.full(graph.n, -1)
    labels[positions] = listed
    return SavedPartition(labels, names)


def read_partition(
    path: FilePath, graph: Graph, encoding: str | None = None, partial: bool = False
) -> SavedPartition:
    """Read the part of each of `graph`'s vertices. Parts may be any whole numbers, or words.

    With `partial`, a table may leave out vertices, which get the label -1.
    """
    with opened(path, ReadOptions(encoding=encoding)) as source:
        partition = _read(source, graph, partial)
    for note in source.notes:
        logging.getLogger("semicut").warning("note: %s", note)
    return partition


def read_part_numbers(
    path: FilePath, graph: Graph, encoding: str | None = None, partial: bool = False
) -> np.ndarray:
    """Like `read_partition`, but keep the file's own numbers."""
    labels, names = read_partition(path, graph, encoding, partial)
    if odd := [name for name in names if isinstance(name, str) or not -1 <= name < 2**31]:
        raise InputError(f"{path}: {quoted(odd[0])} is not a part's number, counted from 0")
    return np.array([*names, -1])[labels]


def read_costs(path: FilePath, graph: Graph, encoding: str | None = None) -> np.ndarray:
    """Read a number for each vertex, one a line in the graph's order."""
    costs = []
    with opened(path, ReadOptions(encoding=encoding)) as source:
        for number, line in source.lines():
            try:
                costs += [float(line)] if line.strip() else []
            except ValueError:
                raise line_error(number, f"expected one number, not {quoted(line)}") from None
        if len(costs) != graph.n:
            raise InputError(f"it lists {len(costs)} costs, but the graph has {graph.n} vertices")
    return np.array(costs)
