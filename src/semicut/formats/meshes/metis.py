"""METIS's meshes: a header, then each element's weights and nodes on a line."""

from itertools import islice

import numpy as np

from semicut.formats.numeric import scan, whole_numbers, words_of
from semicut.formats.options import flag
from semicut.formats.source import Source, line_error
from semicut.graph import Graph
from semicut.graph.core import MAX_INDEX
from semicut.graph.elements import Elements

#: In METIS 4 the header's second number is a kind of element, with this many nodes.
_OLD_KINDS = {1: ("triangles", 3), 2: ("tetrahedra", 4), 3: ("hexahedra", 8), 4: ("quadrangles", 4)}
_MAX_TITLE_LINES = 5
_OTHERWISE = f"if this is no mesh, give {flag('format', 'edgelist')} or --format metis"


def resembles_mesh(source: Source) -> bool:
    """Whether a lone number counts the lines below it, which begin as elements would."""
    rows = (words for _, line in islice(source.lines(), 50) if (words := words_of(line)))
    header, *body = list(map(whole_numbers, rows)) or [None]
    if not (header and len(header) == 1 and body and all(row and len(row) > 2 for row in body)):
        return False
    return sum(bool(words_of(line)) for _, line in source.lines()) == header[0] + 1


def _header(source: Source) -> tuple[int, int, int]:
    """Return the header's line, its count of elements, and its second number or 0."""
    rows = ((number, words) for number, line in source.lines() if (words := words_of(line)))
    number = 1
    for number, words in islice(rows, _MAX_TITLE_LINES + 1):
        if (counts := whole_numbers(words)) is None:
            source.notes.append(f"skipped line {number} as a title")
        elif len(counts) <= 2 and counts[0]:
            return number, counts[0], sum(counts[1:])
        else:
            break
    raise line_error(number, f"a METIS mesh begins with 'elements [weights]'; {_OTHERWISE}")


def read_metis_mesh(source: Source) -> Graph:
    """Return the dual graph, in which each element is a vertex."""
    line, n, lead = _header(source)
    numbers, options = scan(source, line + 1), source.options
    rows = np.flatnonzero(numbers.counts > 0)
    counts, lines = numbers.counts[rows], rows + numbers.first_line
    if rows.size != n:
        raise line_error(
            line, f"the header promises {n} elements, but {rows.size} lines follow; {_OTHERWISE}"
        )
    kind, width = _OLD_KINDS.get(lead, ("", 0))
    if np.all(counts == width) and not options.chosen_vertex_weight:
        source.notes.append(
            f"read the header's {lead} as METIS 4's code for {kind}; if it counts weights, "
            "give --vertex-weights 1"
        )
        lead = 0
    if int(counts.min()) < lead + 2:
        raise line_error(
            int(lines[counts.argmin()]),
            f"by the header, an element has {lead} weights and then two or more nodes, but this "
            f"line has {counts.min()} in all; numbers are separated by spaces",
        )
    leading = ((np.cumsum(counts) - counts)[:, None] + np.arange(lead)).ravel()
    table = None
    if lead and options.vertex_weights != "ignore":
        table = numbers.weights(leading, "--vertex-weights ignore").reshape(n, lead)
        table = source.kept_vertex_weights(table, lambda element: int(lines[element]))
    nodes = numbers.vertices(np.delete(np.arange(numbers.values.size), leading), MAX_INDEX, 0)
    # METIS counts nodes from 1, and some other writers from 0.
    elements = source.elements = Elements(counts - lead, nodes - min(nodes.min(), 1))
    ncommon = options.ncommon or 1
    source.facts |= {"nodes": elements.used.size, "ncommon": ncommon}
    names = range(1, n + 1)
    return elements.dual_graph(ncommon, vertex_weights=table, names=names, notes=source.notes)
