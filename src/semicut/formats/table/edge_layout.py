"""Which columns of a table hold the ends and the weights of its edges."""

import re
from dataclasses import dataclass, field

from semicut.errors import InputError
from semicut.formats.decimals import is_word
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
    f"the names, leave them out with {flag('columns', '1,2')}; for lists of neighbours, give "
    "--format adjlist"
)
_WEIGHT_HEADINGS = headings.WEIGHT, headings.WEIGHT_LIKE
#: Unix times from 1980 to 2040, in seconds.
FIRST_TIME, LAST_TIME = 3.15e8, 2.2e9


@dataclass
class EdgeLayout:
    #: The sampled rows of edges.
    body: list[TableRow]
    #: The header's cells, in line with the columns below them.
    header: list[str] = field(default_factory=list)
    #: A row above the edges that may count them and their vertices.
    counts: TableRow | None = None
    ends: tuple[int, int] = (0, 1)
    weight: int | None = None
    #: Only its position says that the weight column is one.
    weight_guessed: bool = False
    #: The weight column holds NetworkX's dictionaries.
    dictionaries: bool = False
    #: Each end counts its own vertices, as in KONECT's `bip` files.
    bipartite: bool = False

    def column(self, at: int) -> list[str]:
        return column(self.body, at)

    def title(self, at: int) -> str:
        named = at < len(self.header) and self.header[at]
        return quoted(self.header[at]) if named else str(at + 1)


def _chosen_column(word: str, layout: EdgeLayout) -> int:
    width = max(len(layout.header), *(len(row.cells) for row in layout.body))
    if (number := whole_numbers([word])) and 1 <= number[0] <= width:
        return number[0] - 1
    if word in layout.header:
        return layout.header.index(word)
    if word.lower() in (lowered := [heading.lower() for heading in layout.header]):
        return lowered.index(word.lower())
    names = ", ".join(map(quoted, layout.header[:10]))
    raise InputError(
        f"there is no column {word!r}; give a number from 1 to {width}"
        + (f", or one of {names}" if names else "")
    )


def _begins_with_index(layout: EdgeLayout, used: list[int], width: int) -> bool:
    """Whether the first of the `used` columns, under a header, only names the rows."""
    header = layout.header + [""] * (width + 1)
    first, second, third = (layout.column(at) for at in used[:3])
    weighs = any(headings.find(kind, header, used[2:3]) for kind in _WEIGHT_HEADINGS)
    if headings.find(headings.ROW_NUMBER, header, used[:1]) is None:
        ends_follow = not set(second).isdisjoint(third) and set(first).isdisjoint(second + third)
        return counts_rows(first) and ends_follow and not weighs
    # In a stacked or melted matrix, the index is one of the ends.
    if used[3] == width and (weighs or not header[used[1]]) and not header[used[0]]:
        return False
    return counts_rows(first) or not header[used[0]]


def _find_ends(source: Source, layout: EdgeLayout, width: int) -> tuple[int, int]:
    header = layout.header
    if known := headings.end_columns(header):
        return known[:2]
    if width < 3:
        if headings.find(headings.WEIGHT, header, [0, 1]) is not None:
            raise InputError("an edge needs two ends, but one of the two columns holds weights")
        return 0, 1
    used = [at for at in range(min(width, 20)) if any(layout.column(at))] + [width] * 3
    first, second, third = (layout.column(at) for at in used[:3])
    if header:
        used = used[_begins_with_index(layout, used, width) :]
        # A table that pandas has read and saved again has one more index each time.
        while used[2] < width and headings.find(headings.OLD_INDEX, header, used[:1]) is not None:
            used = used[1:]
        weight = headings.find(headings.WEIGHT, header, used[:2])
        used = [at for at in used if at != weight]
    elif set(second) <= _ARROWS or (
        not mostly_numbers(second) and set(first) & set(third) and not set(first) & set(second)
    ):
        source.notes.append("read column 2 as the kind of an edge from column 1 to column 3")
        del used[1]
    elif counts_rows(first) and not mostly_numbers(second) and set(second) & set(third):
        source.notes.append("read column 1 as the number of a row")
        del used[0]
    elif counts_rows(first) and second[:-1] != first[1:] and len(set(second) & set(third)) > 2:
        source.notes.append("if column 1 only numbers the rows, give --columns 2,3")
    return used[0], used[1]


def _find_weight(source: Source, layout: EdgeLayout, width: int) -> None:
    header = layout.header
    others = [at for at in range(min(max(width, len(header)), 100)) if at not in layout.ends]
    for at in others:
        if all(cell.startswith("{") for cell in layout.column(at)):
            layout.weight, layout.dictionaries = at, True
            return
    layout.weight = headings.find(headings.WEIGHT, header, others)
    if layout.weight is not None:
        if not any(layout.column(layout.weight)):
            layout.weight = None
        return
    after = [at for at in others if at > max(layout.ends)]
    numeric = [at for at in after if mostly_numbers(layout.column(at))]
    if header:
        numeric = [at for at in numeric if headings.find(headings.NO_WEIGHT, header, [at]) is None]
        layout.weight = headings.find(headings.WEIGHT_LIKE, header, numeric)
        if layout.weight is None and len(after) == len(numeric) == 1 and after[0] < len(header):
            layout.weight, layout.weight_guessed = numeric[0], True
        if layout.weight is not None:
            title = layout.title(layout.weight)
            source.notes.append(f"read column {title} as weights; --weights ignore leaves it out")
    elif after and (after[0] in numeric or set(layout.column(after[0])) <= {"nan", "NaN"}):
        layout.weight, layout.weight_guessed = after[0], True
    elif after:
        source.notes.append(
            f"left out column {after[0] + 1}, which holds no numbers; if it holds the rest of a "
            "name, put quotes around the names"
        )
    spare = [at for at in numeric if at != layout.weight]
    if spare and (not header or layout.weight is None):
        source.notes.append(
            f"left out column {layout.title(spare[0])}; --columns can make it the weights"
        )


def _framed(source: Source, dialect: Dialect, sample: list[TableRow], counted: bool) -> EdgeLayout:
    start, headed = int(counted), counted
    if sample and not counted:
        start, headed = locate_edges(source, sample, dialect.separator == " ")
    if start >= len(sample):
        raise InputError("it lists no edges")
    layout = EdgeLayout(sample[start:], sample[start - 1].cells if headed else [])
    for row in sample[: start - headed]:
        if whole_numbers(row.cells):
            layout.counts = layout.counts or row
        source.notes.append(f"skipped line {row.line} as a title: {quoted(' '.join(row.cells))}")
    if headed and whole_numbers(layout.header) and layout.header[:2] != ["0", "1"]:
        layout.counts, layout.header = sample[start - 1], []
    elif headed and not headings.end_columns(layout.header):
        shown = quoted(" ".join(layout.header))
        source.notes.append(f"read line {sample[start - 1].line} as a header: {shown}")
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


def _check_even_rows(layout: EdgeLayout) -> None:
    """Refuse uneven rows of whole numbers, whose third would be a neighbour and not a weight."""
    if layout.header:
        return
    width = len(layout.body[0].cells)
    uneven = [row for row in layout.body if len(row.cells) != width]
    if uneven and max(len(row.cells) for row in layout.body) > 3:
        numbers = all(whole_numbers(row.cells) for row in layout.body)
        if numbers and not any(float(row.cells[-1]) >= FIRST_TIME for row in layout.body):
            raise line_error(
                uneven[0].line,
                f"rows differ in length; for lists of neighbours give {flag('format', 'adjlist')} "
                "or --format metis, and for edges with further columns --columns 1,2",
            )


def _check_split_names(layout: EdgeLayout) -> None:
    """Refuse words beyond the known columns that seem to be pieces of names."""
    last = max(*layout.ends, layout.weight or 0, len(layout.header) - 1)
    names = {cell for end in layout.ends for cell in layout.column(end)}
    for row in layout.body:
        words = [cell for cell in row.cells[last + 1 :] if is_word(cell) and cell[0] != "{"]
        if words and (layout.header or names.intersection(words)):
            raise line_error(row.line, f"{quoted(words[0])} belongs to no column; {QUOTE_NAMES}")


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
    layout.bipartite = konect is not None and konect[1].lower() == b"bip"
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
        _check_even_rows(layout)
        layout.ends = _find_ends(source, layout, width)
        if source.options.weighted:
            _find_weight(source, layout, max(len(row.cells) for row in layout.body))
        _check_split_names(layout)
    return layout
