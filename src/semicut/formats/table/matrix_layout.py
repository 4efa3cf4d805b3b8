"""Where an adjacency matrix has its labels, and whether it is whole."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from semicut.errors import InputError
from semicut.formats.numeric import whole_numbers
from semicut.formats.options import flag
from semicut.formats.source import Source, line_error, quoted
from semicut.formats.table import headings
from semicut.formats.table.adjacency_layout import (
    are_numeric,
    labels_match,
    rows_are_named,
    without_title,
)
from semicut.formats.table.rows import Dialect, TableRow, counts_rows, rows


class MatrixLayout(NamedTuple):
    #: Empty for a matrix without labels.
    names: list[str]
    #: Each row begins with its name.
    named: bool
    #: The vertex of each row.
    order: Sequence[int]
    first_line: int


def not_square(line: int, found: str, count: int = 0) -> InputError:
    """Return the error for a table of `count` rows that is no whole matrix."""
    other = f"only if each row is one edge, give {flag('columns', '1,2')} or 1,2,3"
    if count in (2, 3):
        other += f"; for a row of sources above one of targets, {flag('format', 'edge_index')}"
    return line_error(
        line, f"an adjacency matrix must be square, but {found}; is the file cut off? Or, {other}"
    )


def check_last_row(source: Source, dialect: Dialect, last: TableRow, width: int) -> None:
    """Refuse a short last row that was cut off, unlike one whose last cells are empty."""
    if len(last.cells) >= width:
        return
    lines = source.lines(max(last.line - 1, 1))
    counts = [text.count(dialect.separator) for line, text in lines if line <= last.line]
    if counts[-1] < width - 1 <= counts[0]:
        raise not_square(last.line, f"the last row has {len(last.cells)} of {width} cells")


def _has_corner(sample: list[TableRow]) -> bool:
    """Whether the first cell is empty above the rows' names, and not as part of the diagonal."""
    corner, *names = sample[0].cells
    hollow = len(sample) > 1 and sample[1].cells[1:2] == [""]
    numbered = whole_numbers(names) and len(set(names)) == len(names)
    return not corner and not (hollow and are_numeric(names) and not numbered)


def _frame(
    source: Source, sample: list[TableRow], labels: list[TableRow]
) -> tuple[list[str], bool]:
    """Return the headings, if there are any, and whether each row begins with its name."""
    first = sample[0]
    count, width = len(labels) - 1, len(first.cells)
    numbered = first.cells == list(map(str, range(width)))
    if count != width:
        # Only a header has these numbers without having them in the first column too.
        numbered &= width > 3 and [row.cells[0] for row in labels] != first.cells[: count + 1]
    headed = source.options.header
    if headed is None:
        headed = _has_corner(sample) or not are_numeric(first.cells[1:]) or numbered
    if not headed:
        return [], width == count + 2 and rows_are_named(sample)
    # With one heading more than rows, the first must stand above the rows' names.
    starts = [row.cells[0] for row in labels[1:]]
    diagonal = {"".join(row.cells[at : at + 1]) for at, row in enumerate(sample[1:], 1)}
    counted = counts_rows(starts) and len(diagonal) == 1
    names_rows = not first.cells[0] or not are_numeric(starts) or counted
    names_rows = (names_rows and not numbered) or labels_match(first.cells[1:], labels[1:])
    if width != count and not (width == count + 1 and names_rows):
        raise not_square(first.line, f"{width} headings stand above {count} rows")
    wider = any(len(row.cells) > count for row in sample[1:])
    named = width > count or not are_numeric(row.cells[0] for row in labels[1:])
    return first.cells[width - count :], named or (wider and labels_match(first.cells, labels[1:]))


def _row_positions(names: list[str], labels: list[TableRow]) -> list[int]:
    """Return the column of each row's vertex, for rows that come in another order."""
    position = {name: at for at, name in enumerate(names)}
    if len(position) < len(names) or len({row.cells[0] for row in labels}) < len(labels):
        raise line_error(labels[0].line, "two rows or two columns of the matrix have one name")
    strangers = [row for row in labels if row.cells[0] not in position]
    numbered = all(re.fullmatch(r"[XV]?[0-9]+", name) for name in names)
    if strangers and not numbered and not all(row.cells[0].isdecimal() for row in labels):
        simple = [headings.normal(name).removeprefix("x") for name in names]
        if simple != [headings.normal(row.cells[0]).removeprefix("x") for row in labels]:
            name = quoted(strangers[0].cells[0])
            raise line_error(strangers[0].line, f"the matrix has a row {name}, but no such column")
    return list(range(len(names))) if strangers else [position[row.cells[0]] for row in labels]


def find_matrix_layout(source: Source, dialect: Dialect, sample: list[TableRow]) -> MatrixLayout:
    if not sample:
        raise InputError("it holds no matrix")
    first = without_title(sample)[0]
    labels = [TableRow(row.line, row.cells[:1]) for row in rows(source, dialect, first.line)]
    names, named = _frame(source, without_title(sample), labels)
    labels = labels[bool(names) :]
    n = len(labels)
    if not names and not named and n <= 4 and source.options.format is None:
        source.notes.append("read as an adjacency matrix; for edges, give --format edgelist")
    order = _row_positions(names, labels) if names and named else range(n)
    if named and (not names or all(re.fullmatch(r"[XV]?[0-9]+", name) for name in names)):
        names = [row.cells[0] for _, row in sorted(zip(order, labels, strict=True))]
    if len(set(names)) < len(names):
        raise line_error(first.line, "two rows or two columns of the matrix have one name")
    return MatrixLayout(names, named, order, labels[0].line if labels else first.line + 1)
