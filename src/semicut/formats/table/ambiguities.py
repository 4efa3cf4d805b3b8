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
from semicut.formats.table.edge_layout import FIRST_TIME, INDEX_OR_SOURCES, LAST_TIME, EdgeLayout
from semicut.formats.table.preamble import SAY_IF_HEADER
from semicut.formats.table.rows import HASHTAG, SPREADSHEET_ERROR, Dialect

#: So many values within that range are no coincidence.
_CONVINCING_TIMES = 50
_MISSING_IDS = MISSING | {"missing", "nat"}
_NEVER_NAMES = ("<NA>", "\\N")


def check_guessed_weights(
    source: Source, layout: EdgeLayout, values: np.ndarray, ends: np.ndarray
) -> np.ndarray | None:
    """Return the weights that only their place suggests, unless they are times, or may be keys."""
    assert layout.weight is not None
    units, low, high = (1, 1e3, 1e6, 1e9), values.min(), values.max()
    unit = next((u for u in units if FIRST_TIME * u <= low and high <= LAST_TIME * u), None)
    if unit and not layout.header and np.any(values % (unit * 1e5)):
        if values.size < _CONVINCING_TIMES:
            raise layout.ask_about(layout.weight, "may hold timestamps or weights")
        source.notes.append(f"column {layout.weight + 1} seems to hold timestamps")
        return None
    for tails, heads in (np.sort(ends, axis=1).T, ends.T) if values[0] == 0 < high else ():
        order = np.lexsort((values, heads, tails))
        same = (np.diff(tails[order]) == 0) & (np.diff(heads[order]) == 0)
        if np.array_equal(values[order][1:], np.where(same, values[order][:-1] + 1, 0)):
            raise layout.ask_about(layout.weight, "may number parallel edges or hold weights")
    return values


def check_shuffled_index(dialect: Dialect, layout: EdgeLayout, edges: Any) -> None:
    """Refuse to guess if the first column holds each number below that of the rows once."""
    tails = edges.ends[:, 0]
    if layout.header or dialect.separator == " " or tails.size < 3 or np.any(edges.weights % 1):
        return
    distinct = np.bincount(tails).max() == 1
    if distinct and {str(edges.names[at]) for at in tails} == set(map(str, range(tails.size))):
        raise line_error(layout.body[0].line, INDEX_OR_SOURCES)


def check_numbered_header(dialect: Dialect, layout: EdgeLayout, ends: np.ndarray) -> None:
    """Refuse to guess if the file begins 0,1 as pandas heads its columns, and that would matter."""
    line, cells = layout.body[0]
    if len(ends) < 2 or cells != list(map(str, range(len(cells)))) or layout.counts or line > 1:
        return
    repeated = len(cells) == 2 and (np.sort(ends[1:]) == np.sort(ends[0])).all(axis=1).any()
    # Between spaces it is how most lists of edges begin, and not what pandas writes.
    alone = len(cells) > 2 and len(ends) > 2 and not np.isin(ends[1:], ends[0]).any()
    if not repeated and (dialect.separator != " " or alone):
        row = quoted(dialect.separator.join(cells))
        raise line_error(line, f"{row} may number the columns or may be an edge; {SAY_IF_HEADER}")


def check_tagged_rows(source: Source, dialect: Dialect, layout: EdgeLayout, edges: Any) -> None:
    """Refuse to guess if some rows begin with a comment's mark, and nothing says what they are."""
    if not dialect.hashtags or layout.header or source.options.comments is not None:
        return
    tagged = np.array([bool(HASHTAG.match(str(name))) for name in edges.names])[edges.ends]
    if tagged[:, 0].any() and not tagged[:, 0].all() and not tagged[:, 1].any():
        raise line_error(
            edges.line_of(int(tagged[:, 0].argmax())),
            f"it may be a comment or an edge; say which with {flag('comments', True)} or "
            f"{flag('comments', False)}",
        )


def check_modes(layout: EdgeLayout, ends: np.ndarray) -> None:
    """Refuse to guess if one id stands in two columns whose headings name different things."""
    titles = [layout.header[at] for at in layout.ends if at < len(layout.header)]
    if len(titles) == 2 and headings.name_two_kinds(*titles) and np.isin(*ends.T).any():
        raise line_error(
            layout.header_line or layout.body[0].line,
            f"{quoted(titles[0])} and {quoted(titles[1])} have ids in common; if they name two "
            f"kinds of vertex, give {flag('two_mode', True)}, and if not {flag('two_mode', False)}",
        )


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
