"""Which rows of a partition file hold its parts, and in which columns."""

import re
from collections.abc import Callable

from semicut.errors import InputError
from semicut.formats.decimals import MISSING, is_number
from semicut.formats.source import line_error
from semicut.formats.table import headings
from semicut.formats.table.preamble import MAX_PREAMBLE
from semicut.formats.table.rows import (
    TableRow,
    column,
    commonest_width,
    counts_rows,
    mostly_numbers,
)

_VERTEX = re.compile(r"(?:vertex|node)(?:id|name)?|name|id")
_PART = re.compile(
    r"(?:part|partition|block|side|cluster|community|group|class|modularityclass|membership)"
    r"(?:id|no|number)?"
)
_PART_LIKE = re.compile(r"labels?|colou?r|value|x")
PART_SAMPLE = 2000
#: Maps a cell to the vertex that it names.
Finder = Callable[[str], int | None]


def _header(table: list[TableRow], n: int) -> tuple[list[str], list[TableRow]]:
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


def _vertex_column(
    header: list[str], sample: list[TableRow], among: list[int], find: Finder
) -> int:
    """Return the column that names most vertices; a table's own index only as a last resort."""

    def fit(at: int) -> tuple[bool, bool, bool, int]:
        found = len({find(cell) for cell in column(sample, at)} - {None})
        mostly, index = 2 * found > len(sample), header[at : at + 1] == [""]
        called = headings.find(_VERTEX, header, [at]) is not None
        return called and (mostly or len(among) < 3), mostly, mostly and not index, found * mostly

    return max(among, key=fit)


def _columns(header: list[str], body: list[TableRow], find: Finder) -> tuple[int | None, int]:
    """Return the column of the vertices, if there is one, and that of the parts."""
    sample = body[-PART_SAMPLE:]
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
    body: list[TableRow], vertex: int | None, part: int, find: Finder, n: int
) -> list[TableRow]:
    numbered, width = mostly_numbers(column(body[-PART_SAMPLE:], part)), commonest_width(body)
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


def find_partition_layout(
    table: list[TableRow], n: int, find: Finder
) -> tuple[list[TableRow], int | None, int]:
    """Return the rows below the header, the column of vertices if any, and that of parts."""
    if len(table) == 1 and n > 1:
        table = [TableRow(table[0].line, [cell]) for cell in table[0].cells]
    header, body = _header(table, n) if table else ([], [])
    if not body:
        raise InputError("it lists no parts")
    vertex, part = _columns(header, body, find)
    if vertex is None and headings.find(_VERTEX, header, [part]) is not None:
        raise InputError("it lists vertices, but no parts")
    return _without_title(body, vertex, part, find, n), vertex, part
