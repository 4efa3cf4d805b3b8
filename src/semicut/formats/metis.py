"""METIS and Chaco files: a header, then one line of neighbours for each vertex."""

from itertools import islice
from typing import NamedTuple

import numpy as np
from scipy import sparse

from semicut.formats import numeric
from semicut.formats.limits import check_promised_vertices
from semicut.formats.numeric import Cells, Numbers, scan, whole_numbers, words_of
from semicut.formats.options import flag
from semicut.formats.source import Source, line_error
from semicut.graph import Graph, from_matrix

_MAX_TITLE_LINES = 5
_MAX_CONSTRAINTS = 1000
_OTHERWISE = f"if this is no METIS file, give {flag('format', 'edgelist')}"


class Header(NamedTuple):
    line: int
    n: int
    m: int
    #: Words before a vertex's weights (its size), its weights, and words for each neighbour.
    sizes: int
    constraints: int
    step: int

    @property
    def lead(self) -> int:
        return self.sizes + self.constraints

    @property
    def words(self) -> int:
        """How many words a faultless file has below the header."""
        return self.n * self.lead + 2 * self.m * self.step


def parse_header(line: int, words: list[str]) -> Header | None:
    """Read `n m [fmt [ncon]]`, or return None if `words` cannot be that."""
    numbers = whole_numbers(words)
    if numbers is None or not 2 <= len(numbers) <= 4:
        return None
    n, m, code, constraints = [*numbers, 0, 0][:4]
    if code not in (0, 1, 10, 11, 100, 101, 110, 111):
        return None
    weighted = code // 10 % 10
    return Header(line, n, m, code // 100, weighted * max(constraints, 1), 1 + code % 10)


def _find_header(source: Source) -> Header:
    rows = ((number, words) for number, line in source.lines() if (words := words_of(line)))
    titles: list[int] = []
    for number, words in islice(rows, _MAX_TITLE_LINES + 1):
        if header := parse_header(number, words):
            source.notes += [f"skipped line {title} as a title" for title in titles]
            return header
        titles.append(number)
        if whole_numbers(words):
            titles = [number]
            break
    raise line_error(
        titles[0] if titles else 1,
        "a METIS header is 'vertices edges [fmt [ncon]]', with an fmt of up to three digits 0 "
        f"and 1; {_OTHERWISE}",
    )


def _vertex_rows(numbers: Numbers, header: Header) -> np.ndarray:
    """Return which lines belong to vertices. Blank ones at the end may be missing or spare."""
    rows = np.flatnonzero(numbers.counts >= 0)
    filled = numbers.counts[rows] > 0
    if not filled[header.n :].any():
        return rows[: header.n]
    if np.count_nonzero(filled) == header.n:
        numbers.source.notes.append("skipped blank lines, since every vertex has a line besides")
        return rows[filled]
    raise line_error(
        numbers.first_line + int(rows[header.n + filled[header.n :].argmax()]),
        f"the header promises {header.n} vertices, but there are more lines (a blank line is a "
        f"vertex too); {_OTHERWISE}",
    )


def _split_lead(
    numbers: Numbers, header: Header, counts: np.ndarray
) -> tuple[Cells, Cells, np.ndarray | None, np.ndarray | None]:
    """Return the cells of the neighbours and of the edge weights, and vertex weights and sizes."""
    if not header.lead:
        return slice(0, None, header.step), slice(1, None, 2), None, None
    leading = (np.cumsum(counts) - counts)[:, None] + np.arange(header.lead)
    arcs = np.delete(np.arange(numbers.values.size), leading.ravel())
    table = None
    if header.constraints and numbers.source.options.vertex_weights != "ignore":
        table = numbers.weights(leading[:, header.sizes :].ravel(), "--vertex-weights ignore")
        table = table.reshape(-1, header.constraints)
    sizes = numbers.values[leading[:, 0]] if header.sizes else None
    return arcs[:: header.step], arcs[1::2], table, sizes


def _adopted(
    source: Source, indptr: np.ndarray, heads: np.ndarray, weights: np.ndarray | None
) -> Graph | None:
    """Return the graph of a large, faultless file, whose lines are its rows as they stand."""
    if len(source.data) < numeric.COMPILED_FROM_BYTES or not (weights is None or weights.min() > 0):
        return None
    data = np.ones(heads.size, dtype=bool) if weights is None else weights.copy()
    matrix = sparse.csr_array((data, heads.copy(), indptr), shape=(indptr.size - 1,) * 2)
    matrix.sort_indices()
    graph = from_matrix(matrix)
    return graph if 2 * graph.m == heads.size and not graph.notes else None


def _check_edges(header: Header, graph: Graph, arcs: int, lines: int) -> list[str]:
    """Compare the edges with the header; return notes, or refuse a file that lacks some."""
    if lines < header.n and (graph.m != header.m or arcs not in (graph.m, 2 * graph.m)):
        raise line_error(
            header.line,
            f"the header promises {header.n} vertices and {header.m} edges, but only {lines} "
            f"lines follow, so the file seems cut short; {_OTHERWISE}",
        )
    notes = ["some edges are listed from one end only"] if arcs < 2 * graph.m else []
    if header.m in (graph.m, arcs / 2):
        return notes
    counts = f"the header promises {header.m} edges, but {graph.m} are listed"
    if notes and header.m != arcs:
        raise line_error(header.line, f"{counts}, some from one end only; {_OTHERWISE}")
    return [*notes, counts]


def read_metis(source: Source) -> Graph:
    header = _find_header(source)
    check_promised_vertices(header.n, len(source.data), header.line)
    if header.constraints > _MAX_CONSTRAINTS:
        raise line_error(
            header.line,
            f"the header gives each vertex {header.constraints:,} weights, but the limit is "
            f"{_MAX_CONSTRAINTS:,}",
        )
    numbers = scan(source, header.line + 1)
    rows = _vertex_rows(numbers, header)
    counts, lines = numbers.counts[rows], rows + numbers.first_line
    if header.lead and rows.size < header.n:
        raise line_error(header.line, f"{header.n} vertices are promised, but {rows.size} follow")
    if (odd := (counts < header.lead) | ((counts - header.lead) % header.step != 0)).any():
        raise line_error(
            int(lines[odd.argmax()]),
            f"by the header, a line has {header.lead} numbers for its vertex and {header.step} "
            f"for each neighbour, but this one has {counts[odd.argmax()]} in all",
        )
    neighbours, weight_cells, table, sizes = _split_lead(numbers, header, counts)
    table = source.kept_vertex_weights(table, lambda vertex: int(lines[vertex]))
    degrees = (counts - header.lead) // header.step
    heads = numbers.vertices(neighbours, header.n)
    weighted = header.step == 2 and source.options.weighted
    weights = numbers.weights(weight_cells) if weighted else None
    del numbers
    tails = np.repeat(np.arange(rows.size, dtype=np.int32), degrees)

    def line_of(arc: int) -> int:
        return int(lines[tails[arc]])

    names = range(1, header.n + 1)
    weights = source.checked_weights(tails, heads, weights, line_of)
    graph = None
    if rows.size == header.n and 0 < heads.size < 2**31:
        indptr = np.concatenate([[0], np.cumsum(degrees)]).astype(np.int32)
        graph = _adopted(source, indptr, heads, weights)
    notes = list(source.notes)
    if graph is None:
        graph = source.graph(names, tails, heads, weights, line_of, mirrored=True)
        notes = list(graph.notes)
    notes += _check_edges(header, graph, heads.size, rows.size)
    indptr, indices, stored, _ = graph.csr
    return Graph(indptr.view(np.int32), indices.view(np.int32), stored, table, names, notes, sizes)
