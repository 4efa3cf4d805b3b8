"""Tables with one edge in each row: SNAP, KONECT, CSV, TSV and NetworkX's edge lists."""

import re
from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from semicut.errors import InputError
from semicut.formats.decimals import evident_mark, is_word, parse_weights
from semicut.formats.limits import check_promised_vertices
from semicut.formats.names import number_integers, number_words, two_mode_names
from semicut.formats.numeric import scan_compiled, whole_numbers
from semicut.formats.options import SEPARATORS
from semicut.formats.source import Source, line_error, quoted
from semicut.formats.table import ambiguities
from semicut.formats.table.edge_layout import (
    KONECT,
    QUOTE_NAMES,
    EdgeLayout,
    find_edge_layout,
    widest_row,
)
from semicut.formats.table.ledger import account_for
from semicut.formats.table.rows import Dialect, TableRow, commonest_width, rows
from semicut.graph import Graph

_WEIGHT_ITEM = re.compile(r"""[{,]\s*['"]weight['"]\s*:\s*(?:np\.\w+\()?['"]?([^,})'"]*)""", re.I)


@dataclass
class Edges:
    names: Sequence[Any]
    #: One row of two positions for each edge.
    ends: np.ndarray
    weights: np.ndarray | None
    #: Each edge's line.
    lines: np.ndarray

    def line_of(self, edge: int) -> int:
        return int(self.lines[edge])


def _scanned(source: Source, dialect: Dialect, layout: EdgeLayout) -> Edges | None:
    """Read a large, regular table of integer ids by the compiled tokenizer."""
    weight, width = layout.weight, commonest_width(layout.body)
    if layout.dictionaries and not re.search(rb"\{[^}]", source.data):
        weight = None
    plain = all(whole_numbers(layout.column(end)) for end in layout.ends)
    # Whether 1.500 is a fraction or thousands takes all of the column's words to tell.
    words = layout.column(weight) if weight is not None and dialect.separator in ";\t" else None
    doubtful = (
        words and evident_mark(words) != "." and b"." in source.data[-len(source.data) // 2 :]
    )
    unusual = source.options.decimal == "," or source.options.comments is False or doubtful
    if not plain or unusual or max(*layout.ends, weight or 0) >= min(width, 62):
        return None
    scanned = scan_compiled(source, layout.body[0].line, dialect.separator)
    if scanned is None:
        return None
    numbers, irregular = scanned
    regular = np.all((numbers.counts == width) | (numbers.counts <= 0))
    if not regular or any(irregular >> end & 1 for end in layout.ends):
        return None
    table = numbers.values.reshape(-1, width)
    weights = None if weight is None else table[:, weight].copy()
    if weights is not None and np.isnan(weights).any():
        return None
    names, ends = number_integers(table[:, :2] if layout.ends == (0, 1) else table[:, layout.ends])
    return Edges(names, ends, weights, numbers.first_line + np.flatnonzero(numbers.counts > 0))


def _check_row(
    source: Source, dialect: Dialect, layout: EdgeLayout, row: TableRow, width: int
) -> None:
    """Refuse a row that lacks an end, or whose cells may have slipped into other columns."""
    shown = quoted(dialect.separator.join(row.cells))
    if not all(end < len(row.cells) and row.cells[end] for end in layout.ends):
        raise line_error(
            row.line,
            f"an edge needs two ends, but the row is {shown}; mend it, or give the right "
            "--separator or --columns, or --format adjlist if a vertex may stand alone",
        )
    if len(row.cells) > width and not source.options.columns:
        ignored_weight = len(row.cells) == 3 and not is_word(row.cells[2])
        if ignored_weight and not layout.header and not source.options.weighted:
            return
        raise line_error(
            row.line,
            f"{shown} has {len(row.cells)} cells where {width} are expected; {QUOTE_NAMES}",
        )


def _parsed(source: Source, dialect: Dialect, layout: EdgeLayout) -> Edges:
    (tail, head), weight, width = layout.ends, layout.weight, widest_row(dialect, layout)
    positions: dict[str, int] = {}
    ends, lines, words = array("i"), array("q"), []
    position, last = positions.setdefault, max(tail, head)
    for row in rows(source, dialect, layout.body[0].line):
        cells = row.cells
        if not (last < len(cells) <= width and cells[tail] and cells[head]):
            _check_row(source, dialect, layout, row, width)
        if cells == layout.header:  # Files joined by `cat` repeat it.
            continue
        ends.append(position(cells[tail], len(positions)))
        ends.append(position(cells[head], len(positions)))
        lines.append(row.line)
        if weight is not None:
            words.append(cells[weight] if weight < len(cells) else "")
    if not lines:
        raise InputError("it lists no edges")
    if weight is not None and layout.dictionaries:
        items = [_WEIGHT_ITEM.search(word) for word in words]
        words = [item[1].strip() if item else "1" for item in items] if any(items) else []
    spelling = source.options.decimal, "--weights ignore", dialect.separator
    weights = parse_weights(words, lines.__getitem__, *spelling) if words else None
    names, pairs = number_words(list(positions), np.array(ends).reshape(-1, 2))
    return Edges(names, pairs, weights, np.array(lines))


def _split_modes(edges: Edges) -> None:
    """Give each column of ends its own vertices."""
    (left, tails), (right, heads) = (np.unique(side, return_inverse=True) for side in edges.ends.T)
    edges.ends = np.column_stack([tails, left.size + heads])
    edges.names = two_mode_names(*([edges.names[at] for at in x.tolist()] for x in (left, right)))


def _apply_counts(source: Source, row: TableRow, edges: Edges) -> None:
    """Add the vertices without edges that a row of counts promises."""
    counts, names = whole_numbers(row.cells) or [0], edges.names
    if not isinstance(names[0], int) or names[0] < 0:
        return
    first = min(names[0], 1)
    if len(names) < counts[0] and names[-1] < counts[0] + first and counts[-1] == len(edges.ends):
        check_promised_vertices(counts[0], len(source.data), row.line)
        edges.ends = (np.array(names) - first)[edges.ends]
        edges.names = range(first, counts[0] + first)


def _describe(source: Source, dialect: Dialect, layout: EdgeLayout, weighted: bool) -> None:
    words = {sign: word for word, sign in SEPARATORS.items()}
    used = [*layout.ends, layout.weight] if weighted else layout.ends
    empty = {"", "{}"}
    if unused := [
        at
        for at in range(min(layout.width, 100))
        if at not in used and {*layout.column(at)} - empty
    ]:
        titles = ", ".join(map(layout.title, unused))
        source.notes.append(f"left out column{'s' * (len(unused) > 1)} {titles}; --columns chooses")
    source.facts |= {
        "separator": words.get(dialect.separator, dialect.separator),
        "columns": [layout.title(at).strip("'") for at in used if at is not None],
        "first_edge_line": layout.body[0].line,
    }


def read_edge_list(source: Source, dialect: Dialect, sample: list[TableRow]) -> Graph:
    layout = find_edge_layout(source, dialect, sample)
    edges = _scanned(source, dialect, layout) or _parsed(source, dialect, layout)
    account_for(source, dialect, edges.lines, layout.header_line)
    if layout.weight_guessed and edges.weights is not None:
        ambiguities.check_shuffled_index(dialect, layout, edges)
        edges.weights = ambiguities.check_guessed_weights(source, layout, edges.weights, edges.ends)
    ambiguities.check_tagged_rows(source, dialect, layout, edges)
    if source.options.header is None and not layout.header:
        ambiguities.check_numbered_header(dialect, layout, edges.ends)
        ambiguities.check_first_edge(source, layout, edges.names, edges.ends)
    elif source.options.header is None:
        ambiguities.note_recurring_header(source, layout)
    ambiguities.check_names(source, edges.names, edges.ends, edges.line_of)
    if layout.counts:
        _apply_counts(source, layout.counts, edges)
    two_mode, konect = source.options.two_mode, KONECT.match(source.data)
    if two_mode or (two_mode is None and konect and konect[1].lower() == b"bip"):
        source.notes.append("the graph has two kinds of vertex, named left-ID and right-ID")
        _split_modes(edges)
    elif two_mode is None:
        ambiguities.check_modes(layout, edges.ends)
    _describe(source, dialect, layout, edges.weights is not None)
    tails, heads = np.ascontiguousarray(edges.ends.T)
    return source.graph(edges.names, tails, heads, edges.weights, edges.line_of)
