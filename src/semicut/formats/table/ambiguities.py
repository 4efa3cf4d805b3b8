"""Guesses that only the whole of an edge list can test: settled, or else put to the user."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import Any
from unicodedata import normalize

import numpy as np

from semicut.formats.decimals import MISSING
from semicut.formats.names import whole_number
from semicut.formats.options import flag
from semicut.formats.source import LineOf, Source, line_error, quoted
from semicut.formats.table import headings
from semicut.formats.table.edge_layout import FIRST_TIME, LAST_TIME, EdgeLayout
from semicut.formats.table.preamble import SAY_IF_HEADER
from semicut.formats.table.rows import SPREADSHEET_ERROR, Dialect

#: So many values within that range are no coincidence.
_CONVINCING_TIMES = 50
_MISSING_IDS = MISSING | {"missing", "nat"}
_NEVER_NAMES = ("<NA>", "\\N")


def are_times(source: Source, layout: EdgeLayout, values: np.ndarray | None) -> bool:
    """Whether a column that was taken for weights holds Unix times."""
    if values is None or layout.weight is None:
        return False
    low, high = values.min(), values.max()
    units = (1, 1e3, 1e6, 1e9)
    unit = next((u for u in units if FIRST_TIME * u <= low and high <= LAST_TIME * u), None)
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


def are_keys(
    source: Source, layout: EdgeLayout, values: np.ndarray | None, ends: np.ndarray
) -> bool:
    """Whether a column that was taken for weights numbers each pair's edges from 0."""
    if values is None or layout.weight is None or values[0] != 0 or not values.any():
        return False
    pairs = np.sort(ends, axis=1)
    for tails, heads in (pairs.T, ends.T):
        order = np.lexsort((values, heads, tails))
        same = (np.diff(tails[order]) == 0) & (np.diff(heads[order]) == 0)
        if np.array_equal(values[order][1:], np.where(same, values[order][:-1] + 1, 0)):
            source.notes[:] = [note for note in source.notes if "as weights;" not in note]
            source.notes.append(
                f"left out column {layout.title(layout.weight)}, which numbers parallel edges; "
                "--weights count adds them up"
            )
            return True
    return False


def check_numbered_header(
    source: Source, dialect: Dialect, layout: EdgeLayout, ends: np.ndarray
) -> None:
    """Refuse to guess if the first row is 0, 1, … as pandas writes it, and joins no other edge."""
    line, cells = layout.body[0]
    if len(ends) < 3 or cells != list(map(str, range(len(cells)))) or layout.counts:
        return
    degrees = np.bincount(ends.ravel())
    if degrees[ends[0, 0]] > 1:
        return
    alone, row = (degrees[ends] == 1).all(axis=1), quoted(dialect.separator.join(cells))
    plain_pair = dialect.separator == " " and len(cells) == 2
    if alone[0] and np.count_nonzero(alone) == 1 and not plain_pair:
        raise line_error(line, f"{row} may number the columns or may be an edge; {SAY_IF_HEADER}")
    path = ends[0, 1] == ends[1, 0] and len(cells) == 2
    if not plain_pair and not path:
        source.notes.append(f"read {row} as an edge; if it numbers the columns, give --header yes")


def _shape(name: str) -> str:
    """Return what kinds of characters `name` is made of."""
    return re.sub(r"[0-9]+", "0", re.sub(r"[^\W\d_]+", "a", name))


def check_first_edge(
    source: Source, layout: EdgeLayout, names: Sequence[Any], ends: np.ndarray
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
        raise line_error(layout.body[0].line, f"{row} may be a header or an edge; {SAY_IF_HEADER}")
    source.notes.append(f"read {row} as an edge; if it is a header, give --header yes")


def note_recurring_header(source: Source, layout: EdgeLayout) -> None:
    """Say that a header was skipped if its words are vertices too, as in a graph of words."""
    words = {word for word in layout.header[:2] if word.isalpha()}
    if any(words.intersection(row.cells[:2]) for row in layout.body if row.cells != layout.header):
        source.notes.append("the header's words are vertices too; for an edge, give --header no")


def _strays(names: Sequence[str]) -> list[int]:
    """Return the few names that are no whole numbers, where nearly all are."""
    most = min(4, len(names) // 3)
    words = (at for at, name in enumerate(names) if whole_number(name) is None)
    strays = list(islice(words, most + 1))
    return strays if len(strays) <= most else []


def _is_missing(source: Source, name: str, numbered: bool) -> bool:
    """Whether a mark for a missing value cannot be a name, as NA can be Namibia's."""
    if numbered or name in _NEVER_NAMES:
        return True
    # R quotes every name, and leaves its mark bare.
    return name == "NA" and source.data.startswith(b'"') and b'"NA"' not in source.data


def check_names(source: Source, names: Sequence[Any], ends: np.ndarray, line_of: LineOf) -> None:
    """Refuse a mark for a missing id, and point out names that may be slips of the pen."""
    if not isinstance(names[0], str):
        return
    strays = _strays(names)
    marks = [at for at, name in enumerate(names) if name.lower() in _MISSING_IDS]
    others = (name for name in names if name.lower() not in _MISSING_IDS)
    numbered = len(marks) < len(names) - 1 and all(whole_number(n) is not None for n in others)
    missing = [at for at in marks if _is_missing(source, names[at], numbered or at in strays)]
    for at in missing + [at for at, name in enumerate(names) if SPREADSHEET_ERROR.fullmatch(name)]:
        line = line_of(int((ends == at).any(axis=1).argmax()))
        raise line_error(line, f"an edge needs two ends, but one is {quoted(names[at])}")
    if marks:
        source.notes.append(
            f"read {quoted(names[marks[0]])} as a vertex; if it marks a missing id, delete its rows"
        )
    if strays:
        stray = quoted(names[strays[0]])
        source.notes.append(f"among ids that are whole numbers, {stray} is a vertex too")
    seen: dict[str, str] = {}
    for name in names:
        twin = seen.setdefault(normalize("NFKC", name).casefold().rstrip("."), name)
        if twin != name:
            source.notes.append(f"{quoted(twin)} and {quoted(name)} are different vertices")
            return
