"""Whether a table is an adjacency matrix or list."""

import math
import re
from collections.abc import Iterable
from itertools import islice

from semicut.formats.decimals import MISSING, is_number, is_word, is_zero
from semicut.formats.names import whole_number
from semicut.formats.numeric import whole_numbers
from semicut.formats.source import Source
from semicut.formats.table import headings
from semicut.formats.table.preamble import MAX_PREAMBLE
from semicut.formats.table.rows import TableRow, column, counts_rows, mostly_numbers

#: Wider tables of nothing but numbers are not taken for edge lists.
_WIDEST_EDGE_LIST = 7


def are_numeric(cells: Iterable[str]) -> bool:
    """Whether the first of `cells`, which are enough to tell, are numbers or empty."""
    return all(not cell or is_number(cell) for cell in islice(cells, 100))


def without_title(sample: list[TableRow]) -> list[TableRow]:
    widest = max(len(row.cells) for row in sample[len(sample) // 2 :])
    start = 0
    while start < min(MAX_PREAMBLE, len(sample) - 1) and not is_number(sample[start].cells[0]):
        row, below = sample[start].cells, sample[start + 1 :]
        labels = len(row) > 1 and (row[-1] in {other.cells[0] for other in below} or not row[0])
        if labels or (widest - 1 <= len(row) <= widest) or (len(row) > 1 and are_numeric(row[1:])):
            break
        start += 1
    return sample[start:]


def labels_match(header: list[str], body: list[TableRow]) -> bool:
    """Whether the rows begin with the names that head the columns; R puts an X before numbers."""
    labels = {row.cells[0] for row in body}
    names = set(header) | {name[1:] for name in header if name[:1] in "XV"}
    return len(labels) == len(body) > 1 and labels <= names


def _is_labelled(first: TableRow, body: list[TableRow]) -> bool:
    """Whether most words of the first row come again as the names of rows, beside numbers."""
    if any(map(is_number, first.cells[:100])):
        return False
    words = {headings.normal(cell) for cell in first.cells if cell}
    for edge in (0, -1):
        labels = [headings.normal(row.cells[edge]) for row in body]
        shared = len(words & set(labels))
        if len(set(labels)) == len(labels) and shared > 1 and 2 * shared > len(labels):
            cells = [cell for row in body[:20] for cell in row.cells[1 + edge : 20]]
            return mostly_numbers(cells, 0.6)
    return False


def rows_are_named(sample: list[TableRow]) -> bool:
    """Whether rows without a header begin with words, or count up beside an empty diagonal."""
    hollow = all(is_zero("".join(row.cells[at : at + 1])) for at, row in enumerate(sample, 1))
    return not is_number(sample[0].cells[0]) or (hollow and counts_rows(column(sample, 0)))


def _agree(one: str, other: str) -> bool:
    """Whether two cells hold one number, but for rounding."""
    if one == other or "." not in one:
        return one == other and is_number(one)
    try:
        return math.isclose(float(one), float(other), rel_tol=1e-6)
    except ValueError:
        return False


def _small_grid(first: TableRow, body: list[TableRow], width: int) -> list[list[str]]:
    """Return the square of entries that a narrow table would have as a matrix, if any."""
    worded = not are_numeric(first.cells[1:])
    numbered = first.cells == list(map(str, range(len(body))))
    if len(body) == width and first.cells[0] and (worded or numbered):
        return [row.cells for row in body]
    if len(body) == width - 1 and (worded or numbered or not first.cells[0]):
        return [row.cells[1:] for row in body] if labels_match(first.cells, body) else []
    if len(first.cells) != width or worded:
        return []
    if len(body) == width - 2 and rows_are_named([first, *body]):
        return [row.cells[1:] for row in (first, *body)]
    return [row.cells for row in (first, *body)] if len(body) == width - 1 else []


def _begins_square(sample: list[TableRow], width: int) -> bool:
    """Whether too few rows of numbers for a square are the top of a matrix, or an edge index."""
    grid = [row.cells for row in sample]
    worded = all(map(is_word, grid[0])) and len(grid[0]) == width > 3
    if len(grid) > 2 and (worded or grid[0] == list(map(str, range(width)))):
        grid = grid[1:]
    short = len(grid) < width or (len(grid) == width and len(grid[-1]) < width)
    if not short or len(grid) < 2 or any(len(row) != width for row in grid[:-1]):
        return False
    if not all(is_number(cell) for row in grid for cell in row):
        return False
    size = min(len(grid), len(grid[-1]))
    hollow = all(is_zero(row[at]) for at, row in enumerate(grid) if at < len(row))
    symmetric = all(_agree(grid[at][to], grid[to][at]) for at in range(size) for to in range(at))
    if width == 3:
        return len(grid) == 3 and hollow and symmetric
    ids = whole_numbers([cell for row in grid for cell in row]) if len(sample) == 2 else None
    whole = len(grid[-1]) == width
    return (
        (hollow and (symmetric or size > 3))
        or (symmetric and size > 2 and whole)
        or bool(ids and max(ids) <= 2 * width)
    )


def _mirrors_itself(sample: list[TableRow]) -> bool:
    """Whether a square of numbers is symmetric, whatever its diagonal and a stray cell hold."""
    size = max(len(row.cells) for row in sample)
    if size > _WIDEST_EDGE_LIST and len(sample) > _WIDEST_EDGE_LIST:
        size = _WIDEST_EDGE_LIST
    elif len(sample) != size or size < 3:
        return False
    grid = [(row.cells + [""] * size)[:size] for row in sample[:size]]
    pairs = [(grid[at][to], grid[to][at]) for at in range(size) for to in range(at)]
    odd = sum(not _agree(*pair) for pair in pairs)
    if size == 3:
        no_ids = is_number(grid[1][0]) and whole_number(grid[1][0]) is None
        return not odd and (
            no_ids or all(row[at].lower() in MISSING for at, row in enumerate(grid))
        )
    return odd <= size - 3


def is_matrix(sample: list[TableRow]) -> bool:
    """Whether the first rows look like an adjacency matrix, and unlike a list of edges."""
    first, *body = sample = without_title(sample)
    if (known := headings.end_columns(first.cells)) and known.certain:
        return False
    only_headings = not body and not first.cells[0] and len(first.cells) > 3
    if _is_labelled(first, body) or _mirrors_itself(sample) or only_headings:
        return True
    if not all(are_numeric(row.cells[1:50]) for row in body[:50] or sample):
        return False
    width = max(len(row.cells) for row in sample)
    if width > 2 and _begins_square(sample, width):
        return True
    if any(len(row.cells) != width for row in body):
        cut_off = all(len(row.cells) == width for row in sample[1:-1]) and len(sample) <= width
        return width > _WIDEST_EDGE_LIST and (not first.cells[0] or (cut_off and len(body) > 2))
    if width > _WIDEST_EDGE_LIST:
        return True
    grid = _small_grid(first, body, width)
    if len(grid) < 3 or not all(map(are_numeric, grid)):
        return False
    hollow = all(not row[at] or is_zero(row[at]) for at, row in enumerate(grid))
    symmetric = grid == [list(cells) for cells in zip(*grid, strict=True)]
    # As edges, rows of 0 and 1 could only join two vertices over and over.
    binary = all(cell in ("0", "1") for row in grid for cell in row)
    return (
        hollow or binary or (symmetric and len(grid) > 3) or (len(grid) > 3 and not first.cells[0])
    )


def is_adjacency_list(source: Source, sample: list[TableRow]) -> bool:
    """Whether NetworkX's write_adjlist signed the file, or each row begins `vertex:`."""
    if all(re.fullmatch(r"\S+:( \S+)?", row.cells[0]) for row in sample):
        return True
    signed = re.match(rb"#.*\n# GMT .*\n#.*\n", source.data)
    return bool(signed) and b"{" not in source.data
