"""Lines as rows of cells in a given dialect, and what a column of them holds."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import NamedTuple

from semicut.formats.decimals import MISSING, is_number
from semicut.formats.source import Source, line_error

SAMPLE_ROWS, _SAMPLE_CHARACTERS = 500, 1 << 18
_MAX_LINES_IN_A_CELL = 100
BRACKETED_ROW = re.compile(r"\s*\[?[(\[]([^()\[\]]*,[^()\[\]]*)[)\]]\]?,?\s*")
_NUMBERS_THEN_COMMENT = re.compile(r"(\s*+[0-9]++[\s,;|]++[0-9][-+0-9.,;|eE\s]*+)(?<=\s)[#%]")
HASHTAG = re.compile(r"(?:[#%]|//)\w")
#: The line under a header, as Markdown and database shells draw it.
_RULE = re.compile(r"[|+: ]*+---[-|+:\s]*+")
SPREADSHEET_ERROR = re.compile(r"#(?:N/A|NAME\?|(?:DIV/0|REF|VALUE|NUM|NULL)!)")
_OPEN_TO_THE_END = {q: re.compile(rf"(?:[^{q}]++|{q}{q})*+\Z") for q in "\"'"}
_DICTIONARY = r"\{(?:[^{}]++|\{[^{}]*+\})*+\}"


class TableRow(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True)
class Dialect:
    #: A space stands for any run of white space.
    separator: str
    quote: str = '"'
    #: Rows are printed tuples or lists, such as `(1, 2)`.
    bracketed: bool = False
    #: If not 0, names such as #python occur: a row of so many cells may begin with one.
    hashtags: int = 0
    #: Whether any line is a comment.
    comments: bool = True
    first_line: int = 1

    def is_comment(self, text: str) -> bool:
        text = text.lstrip()
        if not self.comments or SPREADSHEET_ERROR.match(text):
            return False
        if self.hashtags and HASHTAG.match(text):
            cells = len(split_cells(text, self) or ())
            return cells != self.hashtags if self.separator == " " else cells < 2
        return text.startswith(("#", "%", "//", "```")) or bool(_RULE.fullmatch(text))


@cache
def _cell_pattern(separator: str, quote: str) -> re.Pattern[str]:
    """Match one cell and what ends it. Its quotes may be doubled, or follow a backslash."""
    q = re.escape(quote)
    inside = rf"{q}((?:[^{q}]++|{q}{q})*+){q}|{q}((?:[^{q}\\]++|\\.)*+){q}"
    if separator == " ":
        bare = rf"(?:{_DICTIONARY}|\([^()]*+\))(?!\S)|\S++"
        return re.compile(rf"\s*+(?:(?:{inside})(?!\S)|({bare}))\s*+(\Z)?", re.S)
    s = re.escape(separator)
    pad, bare = rf"(?:(?!{s})\s)*+", rf"{_DICTIONARY}(?=\s*+\Z)|(?:(?!{s}).)*+"
    return re.compile(rf"{pad}(?:(?:{inside}){pad}|({bare}))(?:{s}|(\Z))", re.S)


def split_cells(text: str, dialect: Dialect) -> list[str] | None:
    """Return the cells of `text`, or None if it ends inside quotes."""
    quote, pattern = dialect.quote, _cell_pattern(dialect.separator, dialect.quote)
    cells, at = [], 0
    while match := pattern.match(text, at):
        doubled, escaped, bare, last = match.groups()
        if bare is None:
            cell = doubled.replace(quote * 2, quote) if escaped is None else escaped
            cells.append(cell.replace("\\" + quote, quote) if escaped else cell)
        elif dialect.separator == " " and len(cells) > 1 and bare[0] in "#%":
            break
        elif bare.startswith(quote) and _OPEN_TO_THE_END[quote].match(text, match.start(3) + 1):
            return None
        else:
            cells.append(bare.strip())
        if last is not None:
            break
        at = match.end()
    return cells


def _careful_cells(
    line: int,
    text: str,
    dialect: Dialect,
    following: Iterator[tuple[int, str]],
    continued: set[int],
) -> list[str]:
    if dialect.bracketed and (inner := BRACKETED_ROW.fullmatch(text)):
        text = inner[1]
    if numbers := _NUMBERS_THEN_COMMENT.match(text):
        text = numbers[1] if dialect.separator != "\t" or numbers[1][-1] == " " else text
    last = line
    for _ in range(_MAX_LINES_IN_A_CELL):
        if (cells := split_cells(text, dialect)) is not None:
            return cells
        if dialect.separator == " " or (more := next(following, None)) is None:
            break
        text, last = text + "\n" * (more[0] - last) + more[1], more[0]
        continued.add(last)
    raise line_error(line, "a quote is never closed")


def rows(source: Source, dialect: Dialect, first_line: int = 1) -> Iterator[TableRow]:
    """Yield the rows that hold something, without their empty cells at the end."""
    special = re.compile(r"[#%({\[`]|//|---|" + re.escape(dialect.quote)).search
    lines, separator = source.lines(max(first_line, dialect.first_line)), dialect.separator
    for line, text in lines:
        if special(text):
            if dialect.is_comment(text):
                continue
            cells = _careful_cells(line, text, dialect, lines, source.continued)
        elif separator == " ":
            cells = text.split()
        else:
            cells = [cell.strip() for cell in text.split(separator)]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield TableRow(line, cells)


def sample_rows(source: Source, dialect: Dialect) -> list[TableRow]:
    """Return enough of the first rows to tell what the table holds."""
    sample, size = [], 0
    for row in islice(rows(source, dialect), SAMPLE_ROWS):
        sample.append(row)
        size += len(row.cells)
        if size > _SAMPLE_CHARACTERS and len(sample) > 2:
            break
    return sample


def commonest_width(sample: list[TableRow]) -> int:
    """Return the usual number of cells; in a tie, that of later rows, since titles come first."""
    return Counter(len(row.cells) for row in reversed(sample)).most_common(1)[0][0]


def column(body: list[TableRow], at: int) -> list[str]:
    return [row.cells[at] if at < len(row.cells) else "" for row in body]


def mostly_numbers(cells: list[str], share: float = 0.5) -> bool:
    given = [cell for cell in cells if cell.lower() not in MISSING]
    return bool(given) and sum(map(is_number, given)) >= share * len(given)


def counts_rows(cells: list[str]) -> bool:
    """Whether a column numbers its rows from 0 or 1."""
    return any(cells == list(map(str, range(first, first + len(cells)))) for first in (0, 1))
