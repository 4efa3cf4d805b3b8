"""Tables with one vertex in each row: adjacency matrices, labelled or not, and adjacency lists."""

import re
from array import array

import numpy as np

from semicut.errors import InputError
from semicut.formats.decimals import MISSING, parse_weights
from semicut.formats.matrix_market import matrix_graph
from semicut.formats.names import number_words, typed_names
from semicut.formats.source import Source
from semicut.formats.table.matrix_layout import check_last_row, find_matrix_layout, not_square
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


def read_matrix(source: Source, dialect: Dialect, sample: list[TableRow]) -> Graph:
    names, named, order, first_line = find_matrix_layout(source, dialect, sample)
    n = len(order)
    tails, heads, lines, words = array("i"), array("i"), array("q"), []
    body = rows(source, dialect, first_line) if n else ()
    for tail, (line, cells) in zip(order, body, strict=True):
        if tail == order[-1] and names:
            check_last_row(source, dialect, TableRow(line, cells), n + named)
        cells = cells[named:]
        if not names and len(cells) == tail == n - 1 and not sample[0].cells[0]:
            cells.append("")  # The diagonal is empty.
        if len(cells) > n or (len(cells) < n and (dialect.separator == " " or not names)):
            raise not_square(line, f"one of {n} rows has {len(cells)} entries", 0 if names else n)
        for head, word in enumerate(cells):
            if word and word != "0" and not (head == tail and word.lower() in MISSING):
                tails.append(tail)
                heads.append(head)
                lines.append(line)
                words.append(word)
    values = parse_weights(words, lines.__getitem__, source.options.decimal, "--format edgelist")
    entries = np.array(tails), np.array(heads), _evened(n, np.array(tails), np.array(heads), values)
    return matrix_graph(source, typed_names(names) or range(n), entries, lines.__getitem__)


def read_adjacency_list(source: Source, dialect: Dialect, sample: list[TableRow]) -> Graph:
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
    return source.graph(names, pairs[0::2], pairs[1::2], None, int, mirrored=True)
