"""DIMACS and PACE files: `p KIND vertices edges`, then `e u v`, `a u v weight` or `u v`."""

import re
from dataclasses import replace
from functools import partial

from semicut.errors import InputError
from semicut.formats.limits import check_promised_vertices
from semicut.formats.numeric import scan
from semicut.formats.source import Source
from semicut.graph import Graph

PROBLEM = re.compile(rb"^p[ \t]+[A-Za-z][\w-]*[ \t]+([0-9]{1,30})[ \t]+([0-9]{1,30})[ \t]*$", re.M)


def read_dimacs(source: Source) -> Graph:
    problem = PROBLEM.search(source.data)
    if problem is None:
        raise InputError("a DIMACS file needs a line 'p KIND vertices edges'")
    line = source.data.count(b"\n", 0, problem.start()) + 1
    n, promised = int(problem[1]), int(problem[2])
    check_promised_vertices(n, len(source.data), line)
    if b"\nn " in source.data:
        source.notes.append("left out the 'n' lines, which describe vertices")
    data = re.sub(rb"\n[cn]\b", b"\n#", re.sub(rb"\n[ea][ \t]", b"\n", source.data))
    numbers = scan(replace(source, data=data), line + 1)
    width = numbers.check_widths(2, 3)
    tails, heads = (numbers.vertices(slice(end, None, width), n) for end in (0, 1))
    # Some writers count each edge from both ends.
    if promised not in (tails.size, 2 * tails.size, tails.size / 2):
        raise InputError(f"line {line} promises {promised} edges, but {tails.size} follow")
    weighted = width == 3 and source.options.weighted
    weights = numbers.weights(slice(2, None, 3)) if weighted else None
    line_of = partial(numbers.line, slice(0, None, width))
    return source.graph(range(1, n + 1), tails, heads, weights, line_of)
