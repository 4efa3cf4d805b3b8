"""Edges as columns: a row of sources above a row of targets, as PyTorch Geometric keeps them."""

import numpy as np

from semicut.errors import InputError
from semicut.formats.decimals import parse_weights
from semicut.formats.names import number_words
from semicut.formats.source import Source, line_error
from semicut.formats.table import ambiguities
from semicut.formats.table.ledger import account_for
from semicut.formats.table.rows import Dialect, TableRow, rows
from semicut.graph import Graph


def read_edge_index(source: Source, dialect: Dialect, _sample: list[TableRow]) -> Graph:
    table = list(rows(source, dialect))[bool(source.options.header) :]
    if len(table) not in (2, 3):
        raise InputError(
            "an edge index has a row of sources, one of targets and perhaps one of weights, "
            f"not {len(table)} rows"
        )
    tails, heads, *weighing = table
    for row in table:
        if (filled := sum(map(bool, row.cells))) != len(tails.cells):
            raise line_error(row.line, f"the row has {filled} entries for {len(tails.cells)} edges")
    position: dict[str, int] = {}
    pairs = zip(tails.cells, heads.cells, strict=True)
    ends = np.array([[position.setdefault(word, len(position)) for word in pair] for pair in pairs])
    names, ends = number_words(list(position), ends)
    ambiguities.check_names(source, names, ends, lambda _: tails.line)
    account_for(source, dialect, np.array([row.line for row in table]))
    weights = None
    if weighing and source.options.weighted:
        weights = parse_weights(table[2].cells, lambda _: table[2].line, source.options.decimal)
    return source.graph(names, ends[:, 0], ends[:, 1], weights, lambda _: table[-1].line)
