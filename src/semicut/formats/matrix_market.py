"""Matrix Market files. SciPy's reader cannot name a bad weight's line, and trusts the header."""

import re
from functools import partial

import numpy as np

from semicut.errors import InputError
from semicut.formats.limits import check_promised_vertices
from semicut.formats.numeric import Numbers, scan, whole_numbers, words_of
from semicut.formats.options import flag
from semicut.formats.source import LineOf, Source, line_error
from semicut.graph import Graph

BANNER = re.compile(rb"^[ \t]*%+[ \t]*MatrixMarket[ \t]+(?:matrix|vector|graph)\b.*", re.I | re.M)
_VALUES_PER_ENTRY = {"pattern": 0, "complex": 2}


def _size_line(source: Source, banner_line: int, dense: bool) -> tuple[int, int, int]:
    """Return the line that gives the size, the vertices, and the entries of a sparse matrix."""
    rows = ((number, words_of(line)) for number, line in source.lines(banner_line))
    line, words = next((row for row in rows if row[1]), (banner_line, []))
    sizes = whole_numbers(words)
    if sizes is None or len(sizes) != 3 - dense:
        raise line_error(
            line,
            f"expected the size, 'rows columns{'' if dense else ' entries'}'; for a bare list of "
            f"edges give {flag('format', 'edgelist')}",
        )
    check_promised_vertices(max(sizes[:2]), len(source.data), line)
    if sizes[0] != sizes[1]:
        raise line_error(line, f"an adjacency matrix must be square, not {sizes[0]} by {sizes[1]}")
    return line, sizes[0], sizes[-1]


def _values(numbers: Numbers, first: int, width: int, complex_field: bool) -> np.ndarray:
    values = numbers.weights(slice(first, None, width), "a file of numbers")
    if not complex_field or width < first + 2:
        return values
    imaginary = numbers.weights(slice(first + 1, None, width), "a file of numbers")
    if numbers.source.options.weights == "auto" and imaginary.any():
        raise line_error(
            numbers.line(slice(first, None, width), int((imaginary != 0).argmax())),
            f"the weight is complex; give {flag('weights', 'abs')} or {flag('weights', 'ignore')}",
        )
    return np.hypot(values, imaginary) if imaginary.any() else values


def matrix_graph(
    source: Source,
    names: object,
    entries: tuple[np.ndarray, np.ndarray, np.ndarray],
    line_of: LineOf,
) -> Graph:
    """Build a matrix's graph: a stored zero is no edge, even when weights are ignored."""
    kept = np.flatnonzero(entries[2] != 0)
    tails, heads, values = (array[kept] for array in entries)
    return source.graph(
        names, tails, heads, values, lambda entry: line_of(int(kept[entry])), mirrored=True
    )


def read_matrix_market(source: Source) -> Graph:
    banner = BANNER.search(source.data, 0, 1 << 16)
    kinds = banner[0].decode(errors="replace").lower().split() if banner else []
    banner_line = source.data.count(b"\n", 0, banner.start()) + 1 if banner else 1
    dense, skew = "array" in kinds, "skew-symmetric" in kinds
    if skew and source.options.weights == "auto":
        raise line_error(
            banner_line,
            f"a skew-symmetric matrix has negative weights; give {flag('weights', 'abs')} or "
            f"{flag('weights', 'ignore')}",
        )
    line, n, promised = _size_line(source, banner_line, dense)
    numbers = scan(source, line + 1)
    own = next((count for kind, count in _VALUES_PER_ENTRY.items() if kind in kinds), 1)
    triangle = skew or "symmetric" in kinds or "hermitian" in kinds
    if dense:
        width, promised = max(own, 1), n * (n + 1 - 2 * skew) // 2 if triangle else n * n
    else:
        width = numbers.check_widths(2 + own, 2, 3)
    if numbers.values.size != promised * width:
        raise InputError(
            f"line {line} promises {promised} entries, but {numbers.values.size // width} follow"
        )
    names, line_of = range(1, n + 1), partial(numbers.line, slice(0, None, width))
    if dense:
        tails, heads = np.triu_indices(n, skew) if triangle else np.divmod(np.arange(n * n), n or 1)
        values = _values(numbers, 0, width, own == 2)
        return matrix_graph(source, names, (tails, heads, values), line_of)
    tails, heads = (numbers.vertices(slice(end, None, width), n) for end in (0, 1))
    if width == 2 or not own:
        if width > 2:
            source.notes.append("the banner says 'pattern', so the third column is left out")
        return source.graph(names, tails, heads, None, line_of, mirrored=True)
    values = _values(numbers, 2, width, own == 2)
    if zeros := values.size - np.count_nonzero(values):
        source.notes.append(f"dropped stored zeros: {zeros:,}")
    return matrix_graph(source, names, (tails, heads, values), line_of)
