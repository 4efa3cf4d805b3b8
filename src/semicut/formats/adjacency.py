"""Tables with one vertex in each row: adjacency matrices, labelled or not, and adjacency lists."""

import re
from array import array
from collections.abc import Iterable
from itertools import islice

import numpy as np

from semicut.errors import InputError
from semicut.formats import headings
from semicut.formats.cells import Dialect, Row, rows
from semicut.formats.columns import mostly_numbers
from semicut.formats.decimals import MISSING, is_number, parse_weights
from semicut.formats.matrix_market import matrix_graph
from semicut.formats.names import number_words, typed_names
from semicut.formats.options import flag
from semicut.formats.preamble import MAX_PREAMBLE
from semicut.formats.source import Source, line_error, quoted
from semicut.graph import Graph

#: Wider tables of nothing but numbers are not taken for edge lists.
_WIDEST_EDGE_LIST = 7
_OTHERWISE = f"for a list of edges, give {flag('columns', '1,2')}"


def _numeric(cells: Iterable[str]) -> bool:
    """Whether the first of `cells`, which are enough to tell, are numbers or empty."""
    return all(not cell or is_number(cell) for cell in islice(cells, 100))


def _without_title(sample: list[Row]) -> list[Row]:
    widest = max(len(row.cells) for row in sample[len(sample) // 2 :])
    start = 0
    while start < min(MAX_PREAMBLE, len(sample) - 1) and not is_number(sample[start].cells[0]):
        row, below = sample[start].cells, sample[start + 1 :]
        labels = len(row) > 1 and (row[-1] in {other.cells[0] for other in below} or not row[0])
        if labels or (widest - 1 <= len(row) <= widest) or (len(row) > 1 and _numeric(row[1:])):
            break
        start += 1
    return sample[start:]


def _labels_match(header: list[str], body: list[Row]) -> bool:
    """Whether the rows begin with the names that head the columns; R puts an X before numbers."""
    labels = {row.cells[0] for row in body}
    names = set(header) | {name[1:] for name in header if name[:1] in "XV"}
    return len(labels) == len(body) > 1 and labels <= names


def _is_labelled(first: Row, body: list[Row]) -> bool:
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


def _small_grid(first: Row, body: list[Row], width: int) -> list[list[str]]:
    """Return the square of entries that a narrow table would have as a matrix, if any."""
    worded = not _numeric(first.cells[1:])
    if len(body) == width and (worded or first.cells == list(map(str, range(width)))):
        return [row.cells for row in body]
    if len(body) == width - 1 and (worded or not first.cells[0]):
        return [row.cells[1:] for row in body] if _labels_match(first.cells, body) else []
    if len(first.cells) != width or worded:
        return []
    if len(body) == width - 2 and not is_number(first.cells[0]):
        return [row.cells[1:] for row in (first, *body)]
    return [row.cells for row in (first, *body)] if len(body) == width - 1 else []


def is_matrix(sample: list[Row]) -> bool:
    """Whether the first rows look like an adjacency matrix, and unlike a list of edges."""
    first, *body = sample = _without_title(sample)
    if (known := headings.end_columns(first.cells)) and known.certain:
        return False
    if _is_labelled(first, body):
        return True
    if not all(_numeric(row.cells[1:50]) for row in body[:50] or sample):
        return False
    width = max(len(row.cells) for row in sample)
    if any(len(row.cells) != width for row in body):
        return width > _WIDEST_EDGE_LIST and not first.cells[0]
    if width > _WIDEST_EDGE_LIST:
        return True
    grid = _small_grid(first, body, width)
    if len(grid) < 3 or not all(map(_numeric, grid)):
        return False
    hollow = all(not row[at].strip("0.,e+") for at, row in enumerate(grid))
    symmetric = grid == [list(cells) for cells in zip(*grid, strict=True)]
    # As edges, rows of 0 and 1 could only join two vertices over and over.
    binary = all(cell in ("0", "1") for row in grid for cell in row)
    return (
        hollow or binary or (symmetric and len(grid) > 3) or (len(grid) > 3 and not first.cells[0])
    )


def _not_square(line: int, found: str) -> InputError:
    return line_error(line, f"an adjacency matrix must be square, but {found}; {_OTHERWISE}")


def _frame(source: Source, first: Row, labels: list[Row]) -> tuple[list[str], bool]:
    """Return the headings, if there are any, and whether each row begins with its name."""
    count, width = len(labels) - 1, len(first.cells)
    numbered = count == width and first.cells == list(map(str, range(width)))
    headed = source.options.header
    if headed is None:
        headed = not first.cells[0] or not _numeric(first.cells[1:]) or numbered
    if not headed:
        return [], width == count + 2 and not is_number(first.cells[0])
    if width not in (count, count + 1):
        raise _not_square(first.line, f"{width} headings stand above {count} rows")
    named = width > count or not _numeric(row.cells[0] for row in labels[1:])
    return first.cells[width - count :], named or _labels_match(first.cells, labels[1:])


def _row_positions(names: list[str], labels: list[Row]) -> list[int]:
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


def read_matrix(source: Source, dialect: Dialect, sample: list[Row]) -> Graph:
    if not sample:
        raise InputError("it holds no matrix")
    first = _without_title(sample)[0]
    labels = [Row(row.line, row.cells[:1]) for row in rows(source, dialect, first.line)]
    names, named = _frame(source, first, labels)
    labels = labels[bool(names) :]
    n = len(labels)
    if not names and not named and n <= 4 and source.options.format is None:
        source.notes.append("read as an adjacency matrix; for edges, give --format edgelist")
    order = _row_positions(names, labels) if names and named else range(n)
    if named and (not names or all(re.fullmatch(r"[XV]?[0-9]+", name) for name in names)):
        names = [row.cells[0] for _, row in sorted(zip(order, labels, strict=True))]
    if len(set(names)) < len(names):
        raise line_error(first.line, "two rows or two columns of the matrix have one name")
    tails, heads, lines, words = array("i"), array("i"), array("q"), []
    body = rows(source, dialect, labels[0].line) if labels else ()
    for tail, (line, cells) in zip(order, body, strict=True):
        cells = cells[named:]
        if len(cells) > n or (len(cells) < n and (dialect.separator == " " or not names)):
            raise _not_square(line, f"one of {n} rows has {len(cells)} entries")
        for head, word in enumerate(cells):
            if word and word != "0" and not (head == tail and word.lower() in MISSING):
                tails.append(tail)
                heads.append(head)
                lines.append(line)
                words.append(word)
    values = parse_weights(words, lines.__getitem__, source.options.decimal, "--format edgelist")
    entries = np.array(tails), np.array(heads), values
    return matrix_graph(source, typed_names(names) or range(n), entries, lines.__getitem__)


def is_adjacency_list(source: Source, sample: list[Row]) -> bool:
    """Whether NetworkX's write_adjlist signed the file, or each row begins `vertex:`."""
    if all(re.fullmatch(r"\S+:( \S+)?", row.cells[0]) for row in sample):
        return True
    signed = re.match(rb"#.*\n# GMT .*\n#.*\n", source.data)
    return bool(signed) and b"{" not in source.data


def read_adjacency_list(source: Source, dialect: Dialect, sample: list[Row]) -> Graph:
    positions: dict[str, int] = {}
    ends = array("i")
    colons = all(re.match(r"\S+:( |$)", row.cells[0]) for row in sample)
    listed = rows(source, dialect)
    if source.options.header:
        next(listed, None)
    for _, cells in listed:
        if colons:
            cells = [*re.split(r":(?: +|$)", cells[0], maxsplit=1), *cells[1:]]
        tail = positions.setdefault(cells[0], len(positions))
        for cell in filter(None, cells[1:]):
            ends.extend((tail, positions.setdefault(cell, len(positions))))
    if not positions:
        raise InputError("it lists no vertices")
    names, pairs = number_words(list(positions), np.array(ends))
    return source.graph(names, pairs[0::2], pairs[1::2], None, int)
