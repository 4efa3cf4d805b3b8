"""The rows above a table's edges: titles, counts and the header."""

import re

from semicut.errors import InputError
from semicut.formats.decimals import is_number, is_word
from semicut.formats.numeric import whole_numbers
from semicut.formats.options import flag
from semicut.formats.source import Source, line_error
from semicut.formats.table import headings
from semicut.formats.table.rows import (
    HASHTAG,
    Dialect,
    TableRow,
    column,
    commonest_width,
    counts_rows,
    mostly_numbers,
    rows,
)

MAX_PREAMBLE = 10
_DIGIT = re.compile("[0-9]")
SAY_IF_HEADER = f"say which with {flag('header', True)} or {flag('header', False)}"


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


def begins_with_counts(source: Source, sample: list[TableRow]) -> bool:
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
            f"'{n} {m}' may count the vertices and edges, or may be an edge; {SAY_IF_HEADER}",
        )
    source.notes.append(f"read line {sample[0].line} as the numbers of vertices and edges")
    return True


def _contrasts(row: TableRow, below: list[TableRow]) -> bool:
    """Whether `row` has words wherever the rows below it have numbers, and they have some."""
    below = below[MAX_PREAMBLE:] if len(below) > 3 * MAX_PREAMBLE else below
    numeric = [at for at in range(len(row.cells[:20])) if mostly_numbers(column(below, at), 0.9)]
    numeric = [at for at in numeric if row.cells[at]]
    names = {cell for other in below for cell in other.cells[:2] if is_word(cell)}
    is_edge = len(names & set(row.cells[:2])) > 0 and min(numeric, default=0) > 1
    return bool(numeric) and not is_edge and all(is_word(row.cells[at]) for at in numeric)


def _looks_like_names_below(name: str, below: list[TableRow]) -> bool:
    """Whether `name` recurs, or is numbered like the vertices, as node1 is beside node7."""
    names = {cell for row in below for cell in row.cells[:3]}
    stem = name.rstrip("0123456789")
    if len(name) == 1 and any(len(other) == 1 and other.isalpha() for other in names):
        return True
    stem = stem[:-1] if stem == name and name[-1:] in "aAbB" else stem
    return name in names or (
        stem != name and any(len(n) <= len(stem) + 6 and n.startswith(stem) for n in names)
    )


def _heads_stacked_matrix(row: TableRow, below: list[TableRow]) -> bool:
    """Whether `row` names the axes of a stacked pandas matrix, whose values it calls 0."""
    names = {cell for other in below for cell in other.cells[:3]}
    axes = row.cells[-3:-1]
    if len(axes) < 2 or row.cells[-1] != "0" or any(map(is_number, axes)) or names & set(axes):
        return False
    first = below[0].cells[-3:-1]
    return axes[0] == axes[1] or len(set(first)) == 1 or axes == ["level_0", "level_1"]


def _is_header(row: TableRow, below: list[TableRow]) -> bool:
    """Whether `row` differs from the rows below it as headings do."""
    cells, ends = row.cells, [cell for other in below for cell in other.cells[:2]]
    if not below:
        return False
    known = headings.end_columns(cells)
    if _heads_stacked_matrix(row, below):
        return True
    if known and not any(_looks_like_names_below(cells[end], below) for end in known[:2]):
        return all(map(is_word, cells[1:])) or cells[-1] == "0" or _contrasts(row, below)
    above_index = len(cells) > 2 and not cells[0] and all(column(below, 0))
    above_codes = len(below) > 2 and all(map(_DIGIT.search, ends))
    above_codes &= not _DIGIT.search("".join(cells))
    # pandas numbers the columns that have no names.
    numbered = cells == list(map(str, range(len(cells)))) and not any(map(is_number, ends))
    # Above an index, its heading is missing, or is `index`.
    indexed = cells[1:] if cells[0] == "index" else cells
    if len(below) > 1 and len(below[0].cells) == len(indexed) + 1:
        numbered |= indexed[0] == "0" and counts_rows(indexed) and counts_rows(column(below, 0))
    tagged = [bool(HASHTAG.match(other.cells[0])) for other in (row, *below)]
    above_tags = len(below) > 1 and all(tagged[1:]) and not tagged[0]
    return above_index or above_codes or above_tags or numbered or _contrasts(row, below)


def _is_title(row: TableRow, below: list[TableRow], width: int, spaced: bool) -> bool:
    cells = [cell for cell in row.cells if cell]
    if len(cells) < 2:
        return width > 1
    if whole_numbers(cells):
        return False
    numbered = all(mostly_numbers(column(below, at), 0.7) for at in (0, 1))
    if numbered and is_word(cells[0]) and cells[0] not in {c for r in below for c in r.cells}:
        return len(cells) != width or not is_number(cells[1])
    regular = all(len(other.cells) == width for other in below[2:]) and len(below) > 2
    names = {cell for other in below for cell in other.cells[:2]}
    return regular and spaced and len(cells) != width and not names & set(cells[:2])


def _can_head(row: TableRow, width: int, spaced: bool) -> bool:
    """Whether `row` is about as wide as the table; words of a title split at spaces too."""
    return len(row.cells) >= max(2, width - 1) and (not spaced or len(row.cells) <= width)


def _certain_header(sample: list[TableRow], width: int, spaced: bool) -> int | None:
    """Find a row such as `source,target` that has nothing like a table above it."""
    for at, row in enumerate(sample[:MAX_PREAMBLE]):
        known = headings.end_columns(row.cells)
        if known and known.certain and (not spaced or _can_head(row, width, spaced)):
            names = {cell for below in sample[at + 1 :] for cell in below.cells[:2]} - {""}
            table_above = any(
                len(above.cells) == width and names.issuperset(above.cells[:2])
                for above in sample[:at]
            )
            return None if table_above or any(map(is_number, row.cells)) else at
        if all(map(is_number, row.cells[:2])) and len(row.cells) > 1:
            break
    return None


def locate_edges(source: Source, sample: list[TableRow], spaced: bool) -> tuple[int, bool]:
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


def commented_header(source: Source, dialect: Dialect, body: list[TableRow]) -> list[str]:
    """Return the column names in the comment above the edges, as SNAP and NumPy write them."""
    above = b""
    for line, text in source.lines():
        if line >= body[0].line:
            break
        above = text.lstrip("#% \t").encode()
    for separator in (dialect.separator, " "):
        try:
            row = next(rows(Source(above, "", source.options), Dialect(separator)), TableRow(0, []))
        except InputError:
            continue
        known = headings.end_columns(row.cells)
        if known and len(row.cells) == commonest_width(body) and all(map(is_word, row.cells)):
            return row.cells
    return []
