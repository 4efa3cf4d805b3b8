"""Where the edges of a table begin, and which columns hold their ends and weights."""

from dataclasses import dataclass, field

from semicut.errors import InputError
from semicut.formats import headings
from semicut.formats.cells import Dialect, Row, commonest_width, rows
from semicut.formats.decimals import MISSING, is_number
from semicut.formats.names import whole_number
from semicut.formats.numeric import whole_numbers
from semicut.formats.options import flag
from semicut.formats.source import Source, line_error, quoted

MAX_PREAMBLE = 10
_ARROWS = frozenset(("->", "--", "-", "<->", "=>", "-->", "→"))


@dataclass
class Layout:
    #: The sampled rows of edges.
    body: list[Row]
    #: The header's cells, in line with the columns below them.
    header: list[str] = field(default_factory=list)
    #: A row above the edges that may count them and their vertices.
    counts: Row | None = None
    ends: tuple[int, int] = (0, 1)
    weight: int | None = None
    #: Only its position says that the weight column is one.
    weight_guessed: bool = False
    #: The weight column holds NetworkX's dictionaries.
    dictionaries: bool = False

    def column(self, at: int) -> list[str]:
        return column(self.body, at)

    def title(self, at: int) -> str:
        named = at < len(self.header) and self.header[at]
        return quoted(self.header[at]) if named else str(at + 1)


def column(body: list[Row], at: int) -> list[str]:
    return [row.cells[at] if at < len(row.cells) else "" for row in body]


def mostly_numbers(cells: list[str], share: float = 0.5) -> bool:
    given = [cell for cell in cells if cell.lower() not in MISSING]
    return bool(given) and sum(map(is_number, given)) >= share * len(given)


def counts_rows(cells: list[str]) -> bool:
    """Whether a column numbers its rows from 0 or 1."""
    return any(cells == list(map(str, range(first, first + len(cells)))) for first in (0, 1))


def _is_text(cell: str) -> bool:
    return cell.lower() not in MISSING and not is_number(cell)


def _contrasts(row: Row, below: list[Row]) -> bool:
    """Whether `row` has words wherever the rows below it have numbers, and they have some."""
    below = below[MAX_PREAMBLE:] if len(below) > 3 * MAX_PREAMBLE else below
    numeric = [at for at in range(len(row.cells[:20])) if mostly_numbers(column(below, at), 0.9)]
    numeric = [at for at in numeric if row.cells[at]]
    return bool(numeric) and all(_is_text(row.cells[at]) for at in numeric)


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
    cells = row.cells
    if len(cells) < 2:
        return False
    if known := headings.end_columns(cells):
        if known[2] and not any(map(is_number, cells)):
            return True
        if not any(_looks_like_names_below(cells[end], below) for end in known[:2]):
            return all(map(_is_text, cells[1:]))
    if not below:
        return False
    if len(cells) > 2 and not cells[0] and all(column(below, 0)):
        return True
    # pandas numbers the columns that have no names.
    return cells == list(map(str, range(len(cells)))) and not any(
        is_number(cell) for row in below for cell in row.cells[:2]
    )


def _is_title(row: Row, below: list[Row], width: int, spaced: bool) -> bool:
    cells = [cell for cell in row.cells if cell]
    if len(cells) < 2 <= width:
        return True
    if whole_numbers(cells):
        return False
    numbered = all(mostly_numbers(column(below, at), 0.7) for at in (0, 1))
    if numbered and _is_text(cells[0]) and cells[0] not in {c for r in below for c in r.cells}:
        return len(cells) != width or not is_number(cells[1])
    regular = all(len(other.cells) == width for other in below[2:]) and len(below) > 2
    names = {cell for other in below for cell in other.cells[:2]}
    return regular and spaced and len(cells) != width and not names & set(cells[:2])


def _locate(source: Source, sample: list[Row], spaced: bool) -> tuple[int, bool]:
    """Return how many rows precede the edges, and whether the last of them is a header."""
    wanted, width = source.options.header, commonest_width(sample)
    for at, row in enumerate(sample[:MAX_PREAMBLE] if wanted is not False else []):
        known = headings.end_columns(row.cells)
        fits = len(row.cells) >= width - 1 and (not spaced or len(row.cells) <= width)
        if known and known[2] and fits and _is_header(row, sample[at + 1 :]):
            if not any(all(map(is_number, above.cells[:2])) for above in sample[:at]) and (
                at < 3 or all(len(above.cells) != width for above in sample[: at - 1])
            ):
                return at + 1, True
            break
    for at, row in enumerate(sample[:MAX_PREAMBLE]):
        below = sample[at + 1 :]
        fits = len(row.cells) >= max(2, width - 1) and (not spaced or len(row.cells) <= width)
        if wanted is False and len(row.cells) > 1:
            return at, False
        if fits and (wanted or _is_header(row, below) or _contrasts(row, below)):
            # Words above words: the lower row is the header, and this one a title.
            if wanted or not (len(below) > 1 and _contrasts(below[0], below[1:])):
                return at + 1, True
        elif not (below and _is_title(row, below, width, spaced)):
            return at + bool(wanted), bool(wanted)
    return 0, False


def _commented_header(source: Source, dialect: Dialect, body: list[Row]) -> list[str]:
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


def _chosen_column(word: str, layout: Layout) -> int:
    width = max(len(layout.header), *(len(row.cells) for row in layout.body))
    if (number := whole_numbers([word])) and 1 <= number[0] <= width:
        return number[0] - 1
    for names, wanted in ((layout.header, word), (map(str.lower, layout.header), word.lower())):
        if wanted in (names := list(names)):
            return names.index(wanted)
    names = ", ".join(map(quoted, layout.header[:10]))
    raise InputError(
        f"there is no column {word!r}; give a number from 1 to {width}"
        + (f", or one of {names}" if names else "")
    )


def _find_ends(source: Source, layout: Layout, width: int) -> tuple[int, int]:
    header = layout.header
    if known := headings.end_columns(header):
        return known[:2]
    if width < 3:
        return 0, 1
    used = [at for at in range(min(width, 20)) if any(layout.column(at))] + [width] * 3
    first, second, third = (layout.column(at) for at in used[:3])
    if header:
        named = headings.find(headings.ROW_NUMBER, header, used[:1]) is not None
        if named and (counts_rows(first) or not header[used[0]]):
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
    elif len(first) > 4 and counts_rows(first) and all(whole_number(c) is not None for c in third):
        if second[:-1] != first[1:] and len(set(second) & set(third)) > 2:
            source.notes.append("if column 1 only numbers the rows, give --columns 2,3")
    return used[0], used[1]


def _find_weight(source: Source, layout: Layout, width: int) -> None:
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
            source.notes.append(f"read column {layout.title(layout.weight)} as weights")
    elif after and (after[0] in numeric or set(layout.column(after[0])) <= {"nan", "NaN"}):
        layout.weight, layout.weight_guessed = after[0], True
    elif after and not numeric:
        source.notes.append(f"left out column {after[0] + 1}, which holds no numbers")
    spare = [at for at in numeric if at != layout.weight]
    if spare and (not header or layout.weight is None):
        source.notes.append(
            f"left out column {layout.title(spare[0])}; --columns SOURCE,TARGET,WEIGHT can choose it"
        )


def find_layout(source: Source, dialect: Dialect, sample: list[Row], counted: bool) -> Layout:
    """Tell the title, the header and the columns from the first rows, within the options.

    `counted` says that the first row is known to count the vertices and edges.
    """
    start, headed = int(counted), counted
    if sample and not counted:
        start, headed = _locate(source, sample, dialect.separator == " ")
    if start >= len(sample):
        raise InputError("it lists no edges")
    layout = Layout(sample[start:], sample[start - 1].cells if headed else [])
    for row in sample[: start - headed]:
        if whole_numbers(row.cells):
            layout.counts = layout.counts or row
        source.notes.append(f"skipped line {row.line} as a title: {quoted(' '.join(row.cells))}")
    width = commonest_width(layout.body)
    if headed and whole_numbers(layout.header):
        layout.counts, layout.header = sample[start - 1], []
    elif headed and not headings.end_columns(layout.header):
        source.notes.append(
            f"read line {sample[start - 1].line} as a header: {quoted(' '.join(layout.header))}"
        )
    elif not headed and source.options.header is None:
        layout.header = _commented_header(source, dialect, layout.body)
    if layout.header and width == len(layout.header) + 1 and _has_row_names(source, layout):
        layout.header = ["", *layout.header]
    if chosen := [_chosen_column(word, layout) for word in source.options.chosen_columns]:
        if len(set(chosen)) < len(chosen):
            raise InputError(f"columns names one column twice: {source.options.columns!r}")
        layout.ends, layout.weight = (chosen[0], chosen[1]), [*chosen, None][2]
        layout.dictionaries = all(cell.startswith("{") for cell in layout.column(chosen[-1]))
    else:
        layout.ends = _find_ends(source, layout, width)
        if source.options.weighted:
            _find_weight(source, layout, max(len(row.cells) for row in layout.body))
    if not source.options.weighted:
        layout.weight = None
    return layout


def _has_row_names(source: Source, layout: Layout) -> bool:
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
