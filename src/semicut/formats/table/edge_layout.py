"""Which columns of a table hold the ends and the weights of its edges.

A heading outranks what the values look like. Without one, values decide only where they allow one
reading; otherwise the user is asked.
"""

import re
from dataclasses import dataclass, field
from itertools import combinations

from semicut.errors import InputError
from semicut.formats.decimals import is_word
from semicut.formats.names import whole_number
from semicut.formats.numeric import whole_numbers
from semicut.formats.options import flag
from semicut.formats.source import Source, line_error, quoted
from semicut.formats.table import headings
from semicut.formats.table.preamble import begins_with_counts, commented_header, locate_edges
from semicut.formats.table.rows import (
    Dialect,
    TableRow,
    column,
    commonest_width,
    counts_rows,
    mostly_numbers,
)

KONECT = re.compile(rb"\s*%[ \t]*(sym|asym|bip)[ \t,]+([a-z]+)", re.I)
_ARROWS = frozenset(("->", "--", "-", "<->", "=>", "-->", "→"))
QUOTE_NAMES = (
    "if a name holds the separator, put quotes around it; only if the further cells are no part of "
    f"the names, say which are the ends, as in {flag('columns', '1,2')}; for lists of neighbours, "
    "give --format adjlist"
)
INDEX_OR_SOURCES = (
    "column 1 may number the rows, or may hold the sources; say which with "
    f"{flag('columns', '2,3')} or {flag('columns', '1,2,3')}"
)
#: Unix times from 1980 to 2040, in seconds.
FIRST_TIME, LAST_TIME = 3.15e8, 2.2e9
#: A first column that rises in every one of so many rows may be an index with gaps.
_RISING_ROWS = 20


@dataclass
class EdgeLayout:
    #: The sampled rows of edges.
    body: list[TableRow]
    #: The header's cells, in line with the columns below them, and its line unless it is a comment.
    header: list[str] = field(default_factory=list)
    header_line: int = 0
    #: A row above the edges that may count them and their vertices.
    counts: TableRow | None = None
    ends: tuple[int, int] = (0, 1)
    weight: int | None = None
    #: Only its position says that the weight column is one.
    weight_guessed: bool = False
    #: The weight column holds NetworkX's dictionaries.
    dictionaries: bool = False

    @property
    def width(self) -> int:
        return max(len(self.header), *(len(row.cells) for row in self.body))

    def column(self, at: int) -> list[str]:
        return column(self.body, at)

    def title(self, at: int) -> str:
        named = at < len(self.header) and self.header[at]
        return quoted(self.header[at]) if named else str(at + 1)

    def ask_about(self, at: int, doubt: str) -> InputError:
        """Return the question whether a column holds the weights."""
        columns = ",".join(str(each + 1) for each in (*self.ends, at))
        return line_error(
            self.header_line or self.body[0].line,
            f"column {self.title(at)} {doubt}; leave it out with {flag('weights', 'ignore')}, or "
            f"take it as the weights with {flag('columns', columns)}",
        )


def _chosen_column(word: str, layout: EdgeLayout) -> int:
    if (number := whole_numbers([word])) and 1 <= number[0] <= layout.width:
        return number[0] - 1
    if word in layout.header:
        return layout.header.index(word)
    if word.lower() in (lowered := [heading.lower() for heading in layout.header]):
        return lowered.index(word.lower())
    names = ", ".join(map(quoted, layout.header[:10]))
    raise InputError(
        f"there is no column {word!r}; give a number from 1 to {layout.width}"
        + (f", or one of {names}" if names else "")
    )


def _headed_ends(layout: EdgeLayout, used: list[int]) -> list[int]:
    """Return the first two columns that are neither an index nor the weights."""
    header = layout.header + [""] * layout.width
    first, second, third = (layout.column(at) for at in used[:3])
    weighs = headings.role(header[used[2]]) in headings.WEIGHING
    if headings.find(headings.ROW_NUMBER, header, used[:1]) is None:
        ends_follow = not set(second).isdisjoint(third) and set(first).isdisjoint(second + third)
        indexed = counts_rows(first) and ends_follow and not weighs
    elif len(used) == 3 and (weighs or not header[used[1]]) and not header[used[0]]:
        # In a stacked or melted matrix, the index is one of the ends.
        indexed = False
    else:
        indexed = counts_rows(first) or not header[used[0]]
    used = used[indexed:]
    # A table that pandas has read and saved again has one more index each time.
    while len(used) > 2 and headings.find(headings.OLD_INDEX, header, used[:1]) is not None:
        used = used[1:]
    measures = (*headings.WEIGHING, "distance")
    able = [at for at in used if headings.role(header[at]) not in measures]
    able = [at for at in able if not headings.TIME.fullmatch(headings.normal(header[at]))]
    if len(able) > 2 and header[able[0]] == "index" and counts_rows(layout.column(able[0])):
        able = able[1:]
    if len(able) < 2:
        return sorted(used[:3], key=lambda at: headings.role(header[at]) == "weight")
    _check_other_pairs(layout, able)
    return able


def _check_other_pairs(layout: EdgeLayout, able: list[int]) -> None:
    """Ask if the first two columns have no id in common, while two others have many."""
    ids = {at: set(layout.column(at)) - {""} for at in able}
    for a, b in combinations(able, 2) if ids[able[0]].isdisjoint(ids[able[1]]) else ():
        if 4 * len(ids[a] & ids[b]) >= len(ids[a] | ids[b]):
            one, other = (flag("columns", f"{u + 1},{v + 1}") for u, v in (able[:2], (a, b)))
            raise line_error(
                layout.header_line or layout.body[0].line,
                f"the ends may be the first columns, or {layout.title(a)} and {layout.title(b)}, "
                f"which have ids in common; say which with {one} or {other}",
            )


def _is_relation(cells: list[str]) -> bool:
    """Whether a column between the ends says how they are linked, and is no part of their names."""
    return all(map(is_word, cells)) and 2 * len(set(cells)) <= len(cells)


def _unheaded_ends(layout: EdgeLayout, used: list[int], spaced: bool) -> list[int]:
    """Return the two columns that can be ends, or ask if others can too."""
    cells = {at: layout.column(at) for at in used}
    first, second, third = (cells[at] for at in used[:3])
    words = [at for at in used if any(is_word(c) and c[0] not in "{0123456789" for c in cells[at])]
    if set(second) <= _ARROWS or (words == used[1:2] and not set(first).isdisjoint(third)):
        return [used[0], used[2]]
    if set(words) - set(used[:2]) and set(words) & set(used[:2]):
        # Of several columns of words, the ends are the one pair that has names in common.
        pairs = [(a, b) for a, b in combinations(words, 2) if {*cells[a]} & {*cells[b]} - {""}]
        row = next(row for row in layout.body if any(map(is_word, row.cells[2:])))
        between = [cells[at] for a, b in pairs for at in used if spaced and a < at < b]
        if len(pairs) != 1 or not all(cells[pairs[0][1]]) or not all(map(_is_relation, between)):
            shown = quoted(" ".join(row.cells))
            indexed = f"; after an index, {flag('columns', '2,3')}" * counts_rows(first)
            raise line_error(row.line, f"{shown} has more than two names; {QUOTE_NAMES}{indexed}")
        return list(pairs[0])
    index, ids = whole_numbers(first) or [], [whole_number(cell) for cell in third]
    may_be_ids = None not in ids and min(map(float, third)) < FIRST_TIME
    rising = len(index) >= _RISING_ROWS and index == sorted(set(index))
    # A weighted path counts up too. pandas' index starts at 0, and stands before no space.
    likely = first[0] == "0" and not spaced and len({*second, *third}) < 2 * len(first)
    path = second[:-1] == first[1:] and not likely
    if (
        len(index) > 1
        and (counts_rows(first) or rising)
        and (may_be_ids or used[2] in words)
        and not path
    ):
        raise line_error(layout.body[0].line, INDEX_OR_SOURCES)
    return used


def _find_ends(layout: EdgeLayout, spaced: bool) -> tuple[int, int]:
    if known := headings.end_columns(layout.header):
        return known[:2]
    used = [at for at in range(min(layout.width, 20)) if any(layout.column(at))]
    if commonest_width(layout.body) > 2 and len(used) > 2:
        used = _headed_ends(layout, used) if layout.header else _unheaded_ends(layout, used, spaced)
    elif "weight" in map(headings.role, layout.header[:2]) and len(layout.header) < 3:
        raise InputError("an edge needs two ends, but one of the two columns holds weights")
    first, second, *_ = used if len(used) > 1 else (0, 1)
    return first, second


def _find_weight(source: Source, layout: EdgeLayout) -> None:
    others = [at for at in range(min(layout.width, 100)) if at not in layout.ends]
    for at in others:
        if all(cell.startswith("{") for cell in layout.column(at)):
            layout.weight, layout.dictionaries = at, True
            return
    after = [at for at in others if at > max(layout.ends)]
    if not layout.header:
        cells = layout.column(after[0]) if after else []
        if cells and (mostly_numbers(cells) or set(cells) <= {"nan", "NaN"}):
            layout.weight, layout.weight_guessed = after[0], True
        return
    found: dict[str, list[int]] = {}
    for at in (at for at in others if at < len(layout.header) and any(layout.column(at))):
        role = headings.role(layout.header[at])
        if role == "weight" or (mostly_numbers(layout.column(at)) and (at in after or role != "")):
            found.setdefault(role, []).append(at)
    if "distance" in found and not found.keys() & set(headings.WEIGHING):
        doubt = "is small where vertices are close, but a cut takes weights as strengths"
        raise layout.ask_about(found["distance"][0], doubt)
    lone = found.get("", []) if len(found.get("", [])) == 1 else []
    if chosen := [*found.get("weight", []), *found.get("strength", []), *lone]:
        layout.weight, layout.weight_guessed = chosen[0], chosen == lone
        if "weight" not in found:
            title = layout.title(chosen[0])
            source.notes.append(f"read column {title} as weights; --weights ignore leaves it out")


def _framed(source: Source, dialect: Dialect, sample: list[TableRow], counted: bool) -> EdgeLayout:
    start, headed = int(counted), counted
    if sample and not counted:
        start, headed = locate_edges(source, sample, dialect.separator == " ")
    if start >= len(sample):
        raise InputError("it lists no edges")
    line, header = sample[start - 1] if headed else (0, [])
    layout = EdgeLayout(sample[start:], header, line)
    layout.counts = next(
        (row for row in sample[: start - headed] if whole_numbers(row.cells)), None
    )
    if headed and whole_numbers(header) and header[:2] != ["0", "1"]:
        layout.counts, layout.header = sample[start - 1], []
    elif headed and not headings.end_columns(header):
        source.notes.append(f"read line {line} as a header: {quoted(' '.join(header))}")
    elif not headed and source.options.header is None:
        layout.header = commented_header(source, dialect, layout.body)
    return layout


def _has_row_names(source: Source, layout: EdgeLayout) -> bool:
    """Whether R's write.table put a column before those that the header names."""
    first = layout.column(0)
    quoted_first = next(source.lines(layout.body[0].line))[1].startswith('"')
    if counts_rows(first) and quoted_first:
        return True
    if len(set(first)) == len(first) and whole_numbers(first) and not source.options.columns:
        raise line_error(
            layout.body[0].line,
            "rows have one cell more than the header, at their start or at their end; "
            f"say which with {flag('columns', '2,3')} or --columns 1,2",
        )
    return False


def _check_rows(layout: EdgeLayout) -> None:
    """Refuse cells that belong to no column: pieces of names, or further neighbours."""
    width = len(layout.header or layout.body[0].cells)
    numbers = not layout.header and all(whole_numbers(row.cells) for row in layout.body)
    timed = numbers and any(float(row.cells[-1]) >= FIRST_TIME for row in layout.body)
    for line, cells in layout.body:
        if numbers and not timed and len(cells) != width and layout.width > 3:
            raise line_error(
                line,
                f"rows differ in length; for lists of neighbours give {flag('format', 'adjlist')} "
                "or --format metis, and for edges with further columns --columns 1,2",
            )
        if layout.header and (words := [c for c in cells[width:] if is_word(c) and c[0] != "{"]):
            raise line_error(line, f"{quoted(words[0])} belongs to no column; {QUOTE_NAMES}")


def widest_row(dialect: Dialect, layout: EdgeLayout) -> int:
    """Return how many cells a row may have before they must have slipped."""
    width = commonest_width(layout.body)
    if dialect.separator == " " or not layout.header:
        return max(width, len(layout.header), (layout.weight or 0) + 1)
    # Decimal commas without quotes would add a cell of digits to every row.
    spare = layout.column(len(layout.header))
    split_number = layout.weight is not None and any(cell.isdecimal() for cell in spare)
    return len(layout.header) if split_number else max(width, len(layout.header))


def find_edge_layout(source: Source, dialect: Dialect, sample: list[TableRow]) -> EdgeLayout:
    """Tell the title, the header and the columns from the first rows, within the options."""
    konect = KONECT.match(source.data)
    layout = _framed(source, dialect, sample, not konect and begins_with_counts(source, sample))
    width = commonest_width(layout.body)
    if layout.header and width == len(layout.header) + 1 and _has_row_names(source, layout):
        layout.header = ["", *layout.header]
    if chosen := [_chosen_column(word, layout) for word in source.options.chosen_columns]:
        if len(set(chosen)) < len(chosen):
            raise InputError(f"columns names one column twice: {source.options.columns!r}")
        layout.ends = chosen[0], chosen[1]
        if len(chosen) == 3 and source.options.weighted:
            layout.weight = chosen[2]
            layout.dictionaries = all(cell.startswith("{") for cell in layout.column(chosen[2]))
    elif konect:
        kind = konect[2].lower()
        if source.options.weighted and kind != b"unweighted" and any(layout.column(2)):
            layout.weight, layout.weight_guessed = 2, kind == b"positive"
    else:
        _check_rows(layout)
        layout.ends = _find_ends(layout, dialect.separator == " ")
        if source.options.weighted:
            _find_weight(source, layout)
    return layout
