"""Tables with one vertex in each row: adjacency matrices, labelled or not, and adjacency lists."""

import re
from array import array
from collections.abc import Sequence

import numpy as np

from semicut.errors import InputError
from semicut.formats.decimals import MISSING, parse_weights
from semicut.formats.matrix_market import matrix_graph
from semicut.formats.names import number_words, two_mode_names, typed_names
from semicut.formats.options import flag
from semicut.formats.source import Source, line_error, quoted
from semicut.formats.table.headings import end_columns
from semicut.formats.table.ledger import account_for
from semicut.formats.table.matrix_layout import (
    has_totals,
    matrix_layout,
    plain_label,
    resembles_adjacency,
)
from semicut.formats.table.rows import Dialect, TableRow, rows
from semicut.graph import Graph


def _evened(n: int, tails: np.ndarray, heads: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Undo an asymmetry within single precision, since text does not tell a number's type."""
    keys, mirrors = tails * np.int64(n) + heads, heads * np.int64(n) + tails
    order, back = np.argsort(keys), np.argsort(mirrors)
    if not np.array_equal(keys[order], mirrors[back]) or np.array_equal(values, np.rint(values)):
        return values
    opposite = np.empty_like(values)
    opposite[order] = values[back]
    rounded = np.allclose(values, opposite, rtol=1e-6, atol=0, equal_nan=True)
    return np.where(tails < heads, values, opposite) if rounded else values


def _not_square(line: int, found: str, count: int = 0) -> InputError:
    """Return the error for a table of `count` rows that is no whole matrix."""
    other = f"if each row is one edge, give {flag('columns', '1,2')} or 1,2,3"
    other += f", or after an index {flag('columns', '2,3')}"
    if count in (2, 3):
        other += f"; for a row of sources above one of targets, {flag('format', 'edge_index')}"
    other += f"; if rows and columns are different vertices, {flag('two_mode', True)}"
    return line_error(
        line, f"an adjacency matrix must be square, but {found}; is the file cut off? Or, {other}"
    )


def _vertices(
    source: Source, line: int, sides: list[str], columns: list[str]
) -> tuple[Sequence[object], Sequence[int], Sequence[int]]:
    """Return the names, and the vertex of each row and of each column."""
    two_mode, count = source.options.two_mode, len(sides)
    if len(set(sides)) < count or len(set(columns)) < len(columns):
        raise line_error(line, "two rows or two columns of the matrix have one name")
    if two_mode:
        return two_mode_names(sides, columns), range(count), range(count, count + len(columns))
    # R heads its columns V1, V2 and so on, or with the rows' names made fit for variables.
    unnamed = [f"V{at}" for at in range(1, count + 1)], list(map(plain_label, sides))
    if set(sides) != set(columns) and (
        columns in unnamed or [*map(plain_label, columns)] in unnamed
    ):
        columns = sides
    position = {name: at for at, name in enumerate(dict.fromkeys([*columns, *sides]))}
    if two_mode is None and (strays := sorted(set(sides) ^ set(columns), key=position.__getitem__)):
        kinds = ("row", "column") if strays[-1] in sides else ("column", "row")
        raise line_error(
            line,
            f"the matrix has a {kinds[0]} {quoted(strays[-1])}, but no such {kinds[1]}. Is the "
            "file cut off? If not, say whether rows and columns are different kinds of vertex, "
            f"with {flag('two_mode', True)} or {flag('two_mode', False)}; "
            "for edges, give --columns",
        )
    of_row, of_column = ([position[name] for name in names] for names in (sides, columns))
    return typed_names(list(position)), of_row, of_column


def read_matrix(source: Source, dialect: Dialect, sample: list[TableRow]) -> Graph:
    if not sample:
        raise InputError("it holds no matrix")
    labels, named, top = layout = matrix_layout(sample, source.options.header)
    if top and has_totals(layout):
        raise line_error(top[0].line, "its last column holds totals; save the table without them")
    if not top:
        raise _not_square(sample[-1].line, "it has only headings")
    widths, sides, lines, words = [], [], [], []
    tails, heads = array("i"), array("i")
    for tail, (line, cells) in enumerate(rows(source, dialect, top[0].line)):
        sides.append(cells[0])
        widths.append(len(cells) - named)
        lines.append(line)
        for head, word in enumerate(cells[named:]):
            if word and word != "0" and not (head == tail and word.lower() in MISSING):
                tails.append(tail)
                heads.append(head)
                words.append(word)
    count, width = len(lines), len(labels.cells) if labels else max(widths)
    width += not labels and not top[0].cells[0] and width < count
    # Empty cells at the end of a row are trimmed, but their separators show that it is whole.
    last = next(source.lines(lines[-1]))[1].count(dialect.separator) + 1 - named
    ragged = min(widths) < width and (dialect.separator == " " or last < width)
    triangle = (
        labels is not None and dialect.separator != " " and min(widths[:-1], default=width) < width
    )
    if max(widths) > width or (ragged and not triangle):
        at = next(at for at in reversed(range(count)) if widths[at] != width)
        raise _not_square(lines[at], f"a row has {widths[at]} of {width} entries")
    if count != width and not (labels and named) and not source.options.two_mode:
        raise _not_square(top[0].line, f"it has {count} rows of {width} entries", len(sample))
    if not (labels or named) and source.options.format is None and not source.options.two_mode:
        grid = np.array([[*row.cells, *[""] * width][:width] for row in top[:width]])
        if width <= 7 and not resembles_adjacency(grid.tolist()):
            raise line_error(
                top[0].line,
                f"the table may be a matrix or a list of edges; say which with "
                f"{flag('format', 'matrix')} or {flag('columns', '1,2,3')}, or after an index "
                f"{flag('columns', '2,3')}",
            )
        if width <= 4:
            source.notes.append("read as an adjacency matrix; for edges, give --format edgelist")
    columns = labels.cells if labels else sides if named and count == width else None
    columns = columns or list(map(str, range(width)))
    sides = sides if named else columns if count == width else list(map(str, range(count)))
    names, of_row, of_column = _vertices(source, (labels or top[0]).line, sides, columns)
    account_for(source, dialect, np.array(lines), labels.line if labels else 0)

    def line_of(entry: int) -> int:
        return lines[tails[entry]]

    decimal = source.options.decimal
    values = parse_weights(words, line_of, decimal, "--format edgelist", dialect.separator)
    ends = (
        np.array(of_row, np.int32)[np.array(tails)],
        np.array(of_column, np.int32)[np.array(heads)],
    )
    return matrix_graph(source, names, (*ends, _evened(len(names), *ends, values)), line_of)


def is_adjacency_list(source: Source, sample: list[TableRow]) -> bool:
    """Whether NetworkX's write_adjlist signed the file, or each row begins `vertex:`."""
    if all(re.fullmatch(r"\S+:( \S+)?", row.cells[0]) for row in sample):
        return True
    signed = re.match(rb"#.*\n# GMT .*\n#.*\n", source.data)
    return bool(signed) and b"{" not in source.data


def read_adjacency_list(source: Source, dialect: Dialect, sample: list[TableRow]) -> Graph:
    positions: dict[str, int] = {}
    ends, lines = array("i"), array("q")
    colons = all(re.match(r"\S+:( |$)", row.cells[0]) for row in sample)
    listed = rows(source, dialect)
    headed = source.options.header
    if headed is None and sample and (known := end_columns(sample[0].cells)):
        headed = known.certain and len(sample[0].cells) == 2
    header = next(listed, None) if headed else None
    for line, cells in listed:
        if colons:
            cells = [*re.split(r":(?: +|$)", cells[0], maxsplit=1), *cells[1:]]
        tail = positions.setdefault(cells[0], len(positions))
        lines.append(line)
        for cell in filter(None, cells[1:]):
            ends.extend((tail, positions.setdefault(cell, len(positions))))
    if not positions:
        raise InputError("it lists no vertices")
    account_for(source, dialect, np.array(lines), header.line if header else 0)
    names, pairs = number_words(list(positions), np.array(ends))
    return source.graph(names, pairs[0::2], pairs[1::2], None, int, mirrored=True)
