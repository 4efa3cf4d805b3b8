"""Edge lists that can be read in two ways: settled by evidence, or else put to the user."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import Any
from unicodedata import normalize

import numpy as np

from semicut.formats import headings
from semicut.formats.cells import SPREADSHEET_ERROR, Row, commonest_width
from semicut.formats.decimals import MISSING
from semicut.formats.layout import Layout
from semicut.formats.names import whole_number
from semicut.formats.numeric import whole_numbers
from semicut.formats.options import flag
from semicut.formats.source import LineOf, Source, line_error, quoted

#: Unix times from 1980 to 2040, in seconds.
_FIRST_TIME, _LAST_TIME = 3.15e8, 2.2e9
#: So many values within that range are no coincidence.
_CONVINCING_TIMES = 50
_SAY_WHICH = f"say which with {flag('header', True)} or {flag('header', False)}"


def _rows_below(source: Source, line: int, limit: int) -> int:
    """Count the rows below `line`, or return -1 if that is plainly not `limit`."""
    lines = source.data.count(b"\n") - line + 1
    if not limit <= lines <= 2 * limit + 100:
        return -1
    unfilled = re.compile(rb"\n(?=[ \t,;]*+[\n#%])")
    return sum(
        block.count(b"\n") - len(unfilled.findall(b"\n" + block))
        for block in source.blocks(line + 1)
    )


def begins_with_counts(source: Source, sample: list[Row]) -> bool:
    """Whether the first row is `n m` or `n n m`, rather than an edge."""
    counts = whole_numbers(sample[0].cells) if len(sample) > 1 else None
    if source.options.header is not None or not counts or len(counts) not in (2, 3):
        return False
    n, m = counts[0], counts[-1]
    ids = whole_numbers([cell for row in sample[1:] for cell in row.cells[:2]])
    if not ids or max(ids) > n - (0 in ids) or (len(counts) == 3 and counts[1] != n):
        return False
    if _rows_below(source, sample[0].line, m) != m:
        return False
    if len(counts) == 2 and commonest_width(sample[1:]) == 2 and m <= n:
        if n > 2 * m + 1:
            return False
        raise line_error(
            sample[0].line,
            f"'{n} {m}' may count the vertices and edges, or may be an edge; {_SAY_WHICH}",
        )
    source.notes.append(f"read line {sample[0].line} as the numbers of vertices and edges")
    return True


def are_times(source: Source, layout: Layout, values: np.ndarray | None) -> bool:
    """Whether a column that was taken for weights holds Unix times."""
    if values is None or layout.weight is None:
        return False
    low, high = values.min(), values.max()
    units = (1, 1e3, 1e6, 1e9)
    unit = next((u for u in units if _FIRST_TIME * u <= low and high <= _LAST_TIME * u), None)
    if unit is None or not np.any(values % (unit * 1e5)):
        return False
    columns = ",".join(str(at + 1) for at in (*layout.ends, layout.weight))
    if values.size < _CONVINCING_TIMES:
        raise line_error(
            layout.body[0].line,
            f"column {layout.weight + 1} may hold timestamps or weights; say which with "
            f"{flag('weights', 'ignore')} or {flag('columns', columns)}",
        )
    source.notes.append(
        f"left out column {layout.weight + 1} as timestamps; for weights, give --columns {columns}"
    )
    return True


def _shape(name: str) -> str:
    """Return what kinds of characters `name` is made of."""
    return re.sub(r"[0-9]+", "0", re.sub(r"[^\W\d_]+", "a", name))


def check_first_edge(
    source: Source, layout: Layout, names: Sequence[Any], ends: np.ndarray
) -> None:
    """Refuse to guess if the first row is two words that occur nowhere else, as headings are."""
    if not isinstance(names[0], str) or len(ends) < 3 or layout.weight is not None:
        return
    degrees = np.bincount(ends.ravel())
    alone = (degrees[ends] == 1).all(axis=1)
    first = [names[at] for at in ends[0]]
    if not alone[0] or (min(map(len, first)) < 2 and not headings.end_columns(first)):
        return
    shapes = set(map(_shape, names[2:1000]))
    if all("0" in _shape(name) and _shape(name) in shapes for name in first):
        return
    row = quoted(" ".join(first))
    if np.count_nonzero(alone) == 1:
        raise line_error(layout.body[0].line, f"{row} may be a header or an edge; {_SAY_WHICH}")
    source.notes.append(f"read {row} as an edge; if it is a header, give --header yes")


def note_recurring_header(source: Source, layout: Layout) -> None:
    """Say that a header was skipped if its words are vertices too, as in a graph of words."""
    words = {word for word in layout.header[:2] if word.isalpha()}
    if any(words.intersection(row.cells[:2]) for row in layout.body if row.cells != layout.header):
        source.notes.append("the header's words are vertices too; for an edge, give --header no")


def check_even_rows(source: Source, layout: Layout) -> None:
    """Refuse uneven rows of whole numbers, whose third would be a neighbour and not a weight."""
    if layout.header or source.options.columns:
        return
    width = len(layout.body[0].cells)
    uneven = [row for row in layout.body if len(row.cells) != width]
    if uneven and max(len(row.cells) for row in layout.body) > 3:
        numbers = all(whole_numbers(row.cells) for row in layout.body)
        if numbers and not any(float(row.cells[-1]) >= _FIRST_TIME for row in layout.body):
            raise line_error(
                uneven[0].line,
                f"rows differ in length; for lists of neighbours give {flag('format', 'adjlist')} "
                "or --format metis, and for edges with further columns --columns 1,2",
            )


def _strays(names: Sequence[str]) -> list[int]:
    """Return the few names that are no whole numbers, where nearly all are."""
    most = min(4, len(names) // 3)
    words = (at for at, name in enumerate(names) if whole_number(name) is None)
    strays = list(islice(words, most + 1))
    return strays if len(strays) <= most else []


def check_names(source: Source, names: Sequence[Any], ends: np.ndarray, line_of: LineOf) -> None:
    """Refuse a mark for a missing id, and point out names that may be slips of the pen."""
    if not isinstance(names[0], str):
        return
    strays = _strays(names)
    missing = [at for at in strays if names[at].lower() in MISSING]
    for at in missing + [at for at, name in enumerate(names) if SPREADSHEET_ERROR.fullmatch(name)]:
        line = line_of(int((ends == at).any(axis=1).argmax()))
        raise line_error(line, f"an edge needs two ends, but one is {quoted(names[at])}")
    if strays:
        stray = quoted(names[strays[0]])
        source.notes.append(f"among ids that are whole numbers, {stray} is a vertex too")
    seen: dict[str, str] = {}
    for name in names:
        twin = seen.setdefault(normalize("NFKC", name).casefold().rstrip("."), name)
        if twin != name and len(name) > 2:
            source.notes.append(f"{quoted(twin)} and {quoted(name)} are different vertices")
            return
