"""The rows above a table's edges: titles, counts and the header."""

import re

from semicut.errors import InputError
from semicut.formats import headings
from semicut.formats.cells import Dialect, Row, commonest_width, rows
from semicut.formats.columns import column, mostly_numbers
from semicut.formats.decimals import MISSING, is_number
from semicut.formats.numeric import whole_numbers
from semicut.formats.source import Source

MAX_PREAMBLE = 10
_DIGIT = re.compile("[0-9]")


def _is_text(cell: str) -> bool:
    return cell.lower() not in MISSING and not is_number(cell)


def _contrasts(row: Row, below: list[Row]) -> bool:
    """Whether `row` has words wherever the rows below it have numbers, and they have some."""
    below = below[MAX_PREAMBLE:] if len(below) > 3 * MAX_PREAMBLE else below
    numeric = [at for at in range(len(row.cells[:20])) if mostly_numbers(column(below, at), 0.9)]
    numeric = [at for at in numeric if row.cells[at]]
    names = {cell for other in below for cell in other.cells[:2] if _is_text(cell)}
    is_edge = len(names & set(row.cells[:2])) > 0 and min(numeric, default=0) > 1
    return bool(numeric) and not is_edge and all(_is_text(row.cells[at]) for at in numeric)


def _looks_like_names_below(name: str, below: list[Row]) -> bool:
    """Whether `name` recurs, or is numbered like the vertices, as node1 is beside node7."""
    names = {cell for row in below for cell in row.cells[:3]}
    stem = name.rstrip("0123456789")
    if len(name) == 1 and any(len(other) == 1 and other.isalpha() for other in names):
        return True
    stem = stem[:-1] if stem == name and name[-1:] in "aAbB" else stem
    return name in names or (
        stem != name and any(len(n) <= len(stem) + 6 and n.startswith(stem) for n in names)
    )


def _is_header(row: Row, below: list[Row]) -> bool:
    """Whether `row` differs from the rows below it as headings do."""
    cells, ends = row.cells, [cell for other in below for cell in other.cells[:2]]
    if not below:
        return False
    known = headings.end_columns(cells)
    if known and not any(_looks_like_names_below(cells[end], below) for end in known[:2]):
        return all(map(_is_text, cells[1:])) or _contrasts(row, below)
    above_index = len(cells) > 2 and not cells[0] and all(column(below, 0))
    above_codes = len(below) > 2 and all(map(_DIGIT.search, ends))
    above_codes &= not _DIGIT.search("".join(cells))
    # pandas numbers the columns that have no names.
    numbered = cells == list(map(str, range(len(cells)))) and not any(map(is_number, ends))
    return above_index or above_codes or numbered or _contrasts(row, below)


def _is_title(row: Row, below: list[Row], width: int, spaced: bool) -> bool:
    cells = [cell for cell in row.cells if cell]
    if len(cells) < 2:
        return width > 1
    if whole_numbers(cells):
        return False
    numbered = all(mostly_numbers(column(below, at), 0.7) for at in (0, 1))
    if numbered and _is_text(cells[0]) and cells[0] not in {c for r in below for c in r.cells}:
        return len(cells) != width or not is_number(cells[1])
    regular = all(len(other.cells) == width for other in below[2:]) and len(below) > 2
    names = {cell for other in below for cell in other.cells[:2]}
    return regular and spaced and len(cells) != width and not names & set(cells[:2])


def _can_head(row: Row, width: int, spaced: bool) -> bool:
    """Whether `row` is about as wide as the table; words of a title split at spaces too."""
    return len(row.cells) >= max(2, width - 1) and (not spaced or len(row.cells) <= width)


def _certain_header(sample: list[Row], width: int, spaced: bool) -> int | None:
    """Find a row such as `source,target` that has nothing like a table above it."""
    for at, row in enumerate(sample[:MAX_PREAMBLE]):
        known = headings.end_columns(row.cells)
        if known and known.certain and _can_head(row, width, spaced):
            names = {cell for below in sample[at + 1 :] for cell in below.cells[:2]} - {""}
            table_above = any(
                len(above.cells) == width and names.issuperset(above.cells[:2])
                for above in sample[:at]
            )
            return None if table_above or any(map(is_number, row.cells)) else at
        if all(map(is_number, row.cells[:2])) and len(row.cells) > 1:
            break
    return None


def locate_edges(source: Source, sample: list[Row], spaced: bool) -> tuple[int, bool]:
    """Return how many rows precede the edges, and whether the last of them is a header."""
    wanted, width = source.options.header, commonest_width(sample)
    if wanted is not False and (at := _certain_header(sample, width, spaced)) is not None:
        return at + 1, True
    for at, row in enumerate(sample[:MAX_PREAMBLE]):
        below = sample[at + 1 :]
        if wanted is False and len(row.cells) > 1:
            return at, False
        if _can_head(row, width, spaced) and (wanted or _is_header(row, below)):
            # Of two rows of words above numbers, the lower is the header.
            if wanted or not (len(below) > 1 and _contrasts(below[0], below[1:])):
                return at + 1, True
        elif not (below and _is_title(row, below, width, spaced)):
            return at + bool(wanted), bool(wanted)
    return 0, False


def commented_header(source: Source, dialect: Dialect, body: list[Row]) -> list[str]:
    """Return the column names in the comment above the edges, as SNAP and NumPy write them."""
    above = b""
    for line, text in source.lines():
        if line >= body[0].line:
            break
        above = text.lstrip("#% \t").encode()
    for separator in (dialect.separator, " "):
        try:
            row = next(rows(Source(above, "", source.options), Dialect(separator)), Row(0, []))
        except InputError:
            continue
        known = headings.end_columns(row.cells)
        if known and len(row.cells) == commonest_width(body) and all(map(_is_text, row.cells)):
            return row.cells
    return []
