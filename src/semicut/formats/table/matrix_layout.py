"""Whether a table is a matrix, and where its labels stand."""

from typing import NamedTuple

from semicut.formats.decimals import MISSING, is_number, is_word, is_zero
from semicut.formats.numeric import whole_numbers
from semicut.formats.table import headings
from semicut.formats.table.preamble import MAX_PREAMBLE
from semicut.formats.table.rows import TableRow, column, counts_rows, mostly_numbers

#: Wider tables of nothing but numbers are not taken for edge lists.
_WIDEST_EDGE_LIST = 7
_TOTALS = ("all", "total", "grandtotal", "sum")


class MatrixLayout(NamedTuple):
    #: The row of the columns' labels, without its corner, if there is one.
    labels: TableRow | None
    #: Each row begins with its label.
    named: bool
    #: The sampled rows of entries.
    body: list[TableRow]


def plain_label(label: str) -> str:
    """Return what a label has in common with the heading that R makes of it."""
    return headings.normal(label).removeprefix("x")


def _without_title(sample: list[TableRow]) -> list[TableRow]:
    widest = max(len(row.cells) for row in sample[len(sample) // 2 :])
    for start, (_, cells) in enumerate(sample[: min(MAX_PREAMBLE, len(sample) - 1)]):
        labels = not cells[0] or cells[-1] in column(sample[start + 1 :], 0) or is_number(cells[-1])
        if is_number(cells[0]) or widest - 1 <= len(cells) <= widest or (labels and cells[1:]):
            return sample[start:]
    return sample[min(MAX_PREAMBLE, len(sample) - 1) :]


def _is_hollow(grid: list[list[str]]) -> bool:
    diagonal = ("".join(row[at : at + 1]) for at, row in enumerate(grid))
    return all(is_zero(cell) or cell.lower() in MISSING for cell in diagonal)


def resembles_adjacency(grid: list[list[str]]) -> bool:
    """Whether a square has an empty diagonal, only 0 and 1, or mirrored fractions."""
    mirrored = [
        (row[to][:6], "".join(grid[to][at : at + 1])[:6])
        for at, row in enumerate(grid)
        for to in range(min(at, len(row)))
    ]
    symmetric = all(one == other for one, other in mirrored)
    no_ids = len(grid) > 3 or not whole_numbers([grid[-1][0].removesuffix(".0")])
    binary = all(cell in ("0", "1") for row in grid for cell in row)
    return _is_hollow(grid) or binary or (symmetric and no_ids)


def matrix_layout(sample: list[TableRow], header: bool | None) -> MatrixLayout:
    """Frame a table that is to be read as a matrix."""
    first, *below = sample = _without_title(sample)
    width, starts = max(len(row.cells) for row in below or sample), column(below, 0)
    corner, *rest = first.cells
    numbered = first.cells == list(map(str, range(len(first.cells))))
    if header is None:
        # An empty corner is an empty diagonal if the next row has one too.
        hollow = bool(below) and below[0].cells[1:2] == [""] and not all(map(is_word, starts))
        labelled = not corner and not (hollow and not counts_rows(rest))
        crossed = is_word(corner) and mostly_numbers(starts)
        # Only a header has these numbers without having them in the first column too.
        mirrored = first.cells[: len(sample)] == column(sample, 0)
        counted = numbered and (len(sample) != len(first.cells) or (width > 3 and not mirrored))
        header = labelled or crossed or counted or any(map(is_word, rest[:100]))
    if not header:
        counting = len(sample) == width - 1 and counts_rows(column(sample, 0))
        hollow = counting and _is_hollow([row.cells[1:] for row in sample])
        return MatrixLayout(None, is_word(corner) or hollow, sample)
    if width > len(first.cells) and corner:
        return MatrixLayout(first, True, below)
    crossed = bool(whole_numbers(rest)) and not is_number(corner)
    own = len(set(starts)) == len(starts) and set(starts) <= set(rest) and not numbered
    named = not corner or crossed or own or not mostly_numbers(starts)
    return MatrixLayout(first._replace(cells=rest) if named else first, named, below)


def has_totals(layout: MatrixLayout) -> bool:
    """Whether the last column is headed as a crosstab's margin, and sums the others."""
    if not (layout.labels and layout.named and layout.labels.cells[2:]):
        return False
    counts = [whole_numbers(row.cells[1:]) for row in layout.body]
    summed = all(row and sum(row[:-1]) == row[-1] for row in counts)
    return summed and headings.normal(layout.labels.cells[-1]) in _TOTALS


def is_matrix(sample: list[TableRow], header: bool | None) -> bool:
    """Whether the first rows look like a matrix, whole or not, and unlike a list of edges."""
    labels, named, body = layout = matrix_layout(sample, header)
    grid = [row.cells[named:] for row in body]
    width = len(labels.cells) if labels else max(map(len, grid))
    known = labels and headings.end_columns(_without_title(sample)[0].cells)
    entries = [cell for row in grid[:50] for cell in row[:50]]
    if (known and known.certain) or (any(entries) and not mostly_numbers(entries, 0.8)):
        return False
    binary = all(cell in ("0", "1") for row in grid for cell in row)
    shaped = len(set(column(body, 0))) == len(body) and width > 1 if named else width > 2
    # As edges, rows of 0 and 1 would all join the same two vertices.
    if (binary and shaped and len(grid) > 2) or has_totals(layout):
        return True
    if labels and named:
        names, columns = (
            list(map(plain_label, column(body, 0))),
            set(map(plain_label, labels.cells)),
        )
        if len(set(names)) < len(names) or len(columns) < width or width < 2:
            return False
        # pandas numbers the columns of a list of edges from 0, and its rows too.
        if whole_numbers(labels.cells) and labels.cells != list(map(str, range(width))):
            return True
        worded = not mostly_numbers(column(body, 0))
        if worded and (width > 2 or len(columns.intersection(names)) > 0) and body:
            return bool(columns.intersection(names)) or not (known and known.source == 0)
    if len(grid) == width > 2 and resembles_adjacency(grid):
        return labels is None or not named or len(sample[0].cells) > 3 or bool(sample[0].cells[0])
    if width > _WIDEST_EDGE_LIST:
        return len({len(row) for row in grid[:-1]}) < 2 or labels is not None
    # So few rows may be the top of a matrix, or sources above targets.
    short = 1 < len(grid) <= width and len({len(row) for row in grid[:-1]}) == 1
    if len(grid) == 1 and width > 3 and labels and whole_numbers(labels.cells) and not named:
        return True
    if labels is None and not named:
        return short and (width > 3 or (len(grid) == 3 and _is_hollow(grid)))
    return short and width > 3 and _is_hollow(grid)
