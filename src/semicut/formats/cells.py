"""Lines as rows of cells, under whichever separator, quotes and comments a table uses."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import NamedTuple

from semicut.formats.decimals import is_number
from semicut.formats.options import flag
from semicut.formats.source import Source, line_error

_SAMPLE_ROWS, _SAMPLE_CHARACTERS = 500, 1 << 18
_MAX_LINES_IN_A_CELL = 100
_CANDIDATES = ("\t", ";", ",", "|", "::")
_EXCEL_SEPARATOR = re.compile(r'"?sep=(.)"?[\s,;]*', re.I)
_ENCLOSED = re.compile(r'"[^"]*"|\{.*\}|\([^()]*\)')
_BRACKETED_ROW = re.compile(r"\s*\[?[(\[]([^()\[\]]*,[^()\[\]]*)[)\]]\]?,?\s*")
_NUMBERS_THEN_COMMENT = re.compile(r"(\s*+[0-9]++[\s,;|]++[0-9][-+0-9.,;|eE\s]*+)(?<=\s)[#%]")
_TAG = re.compile(r"#\w")
#: The line under a header, as Markdown and database shells draw it.
_RULE = re.compile(r"[|+: ]*+---[-|+:\s]*+")
SPREADSHEET_ERROR = re.compile(r"#(?:N/A|NAME\?|(?:DIV/0|REF|VALUE|NUM|NULL)!)")
_DICTIONARY = r"\{(?:[^{}]++|\{[^{}]*+\})*+\}"


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True)
class Dialect:
    #: A space stands for any run of white space.
    separator: str
    quote: str = '"'
    #: Rows are printed tuples or lists, such as `(1, 2)`.
    bracketed: bool = False
    #: Names such as #python occur, so only a # before a space begins a comment.
    hashtags: bool = False
    first_line: int = 1

    def is_comment(self, text: str) -> bool:
        text = text.lstrip()
        if SPREADSHEET_ERROR.match(text) or (self.hashtags and _TAG.match(text)):
            return False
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


@cache
def _open_to_the_end(quote: str) -> re.Pattern[str]:
    return re.compile(rf"(?:[^{quote}]++|{quote}{quote})*+\Z")


def _split_quoted(text: str, dialect: Dialect) -> list[str] | None:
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
        elif bare.startswith(quote) and _open_to_the_end(quote).match(text, match.start(3) + 1):
            return None
        else:
            cells.append(bare.strip())
        if last is not None:
            break
        at = match.end()
    return cells


def _careful_cells(
    line: int, text: str, dialect: Dialect, following: Iterator[tuple[int, str]]
) -> list[str]:
    if dialect.bracketed and (inner := _BRACKETED_ROW.fullmatch(text)):
        text = inner[1]
    if numbers := _NUMBERS_THEN_COMMENT.match(text):
        text = numbers[1] if dialect.separator != "\t" or numbers[1][-1] == " " else text
    last = line
    for _ in range(_MAX_LINES_IN_A_CELL):
        if (cells := _split_quoted(text, dialect)) is not None:
            return cells
        if dialect.separator == " " or (more := next(following, None)) is None:
            break
        text, last = text + "\n" * (more[0] - last) + more[1], more[0]
    raise line_error(line, "a quote is never closed")


def rows(source: Source, dialect: Dialect, first_line: int = 1) -> Iterator[Row]:
    """Yield the rows that hold something, without their empty cells at the end."""
    special = re.compile(r"[#%({\[`]|//|---|" + re.escape(dialect.quote)).search
    lines, separator = source.lines(max(first_line, dialect.first_line)), dialect.separator
    for line, text in lines:
        if special(text):
            if dialect.is_comment(text):
                continue
            cells = _careful_cells(line, text, dialect, lines)
        elif separator == " ":
            cells = text.split()
        else:
            cells = [cell.strip() for cell in text.split(separator)]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(line, cells)


def sample_rows(source: Source, dialect: Dialect) -> list[Row]:
    """Return enough of the first rows to tell what the table holds."""
    sample, size = [], 0
    for row in islice(rows(source, dialect), _SAMPLE_ROWS):
        sample.append(row)
        size += len(row.cells)
        if size > _SAMPLE_CHARACTERS and len(sample) > 2:
            break
    return sample


def commonest_width(sample: list[Row]) -> int:
    """Return the usual number of cells; in a tie, that of later rows, since titles come first."""
    return Counter(len(row.cells) for row in reversed(sample)).most_common(1)[0][0]


def _agreeing(outlines: list[str], separator: str) -> int:
    """Count the lines that hold `separator` the usual number of times; 0 if few hold it."""
    counts = [count for outline in outlines if (count := outline.count(separator))]
    half = 2 * len(counts) > len(outlines) or (separator in outlines[-1] and len(outlines) < 8)
    return Counter(counts).most_common(1)[0][1] if counts and half else 0


def _commas_are_decimal(outlines: list[str]) -> bool:
    """Whether commas stand only inside numbers, after two words that have none."""
    rows = [outline.split() for outline in outlines if "," in outline]
    return all(
        "," not in "".join(words[:2]) and all(is_number(word) for word in words if "," in word)
        for words in rows
    )


def _tabs_are_spaces(outlines: list[str]) -> bool:
    """Whether tabs only pad columns, or take turns with spaces."""
    if len({len(outline.split()) for outline in outlines}) > 1:
        return False
    cells = [outline.split("\t") for outline in outlines]
    numeric = all(is_number(word) for outline in outlines[1:] for word in outline.split()[:2])
    ragged = len(set(map(len, cells))) > 1 or all("" in row[1:] for row in cells)
    return ragged or (numeric and len(cells) > 1 and any(" " in row[0].strip() for row in cells))


def _guess_separator(lines: list[tuple[int, str]]) -> str:
    outlines = [_ENCLOSED.sub("x", text[:1000]).rstrip() for _, text in lines]
    outlines = [
        re.sub(r"([,;|])\t", r"\1 ", outline) for outline in outlines if outline.strip(",; ")
    ]
    if not outlines:
        return ","
    votes = {separator: _agreeing(outlines, separator) for separator in _CANDIDATES}
    if votes[","] and _commas_are_decimal(outlines):
        votes[","] = 0
    separator = max(votes, key=votes.__getitem__)
    if not votes[separator] or (separator == "\t" and _tabs_are_spaces(outlines)):
        return " "
    pairs = [outline.split()[:2] for outline in outlines]
    if separator != "\t" and all(
        len(pair) == 2 and all(separator in word.strip(separator) for word in pair)
        for pair in pairs
    ):
        raise line_error(
            lines[0][0],
            f"cells may be separated by spaces or by {separator!r}; say which with "
            f"{flag('separator', 'space')} or --separator {separator!r}",
        )
    return separator


def _has_hashtags(lines: list[tuple[int, str]], plain: list[tuple[int, str]]) -> bool:
    """Whether #words are names: they stand second in rows, or begin most rows."""
    tagged = [text for _, text in lines if _TAG.match(text.lstrip())]
    second = re.compile(r"\s*+[^\s,;|]++[\s,;|]++#\w").match
    if any(second(text) for _, text in plain) or sum(map(bool, map(second, tagged))) > 1:
        return True
    return bool(tagged) and not plain


def guess_dialect(source: Source) -> Dialect:
    lines, separator, first_line = source.lines(), source.options.chosen_separator, 1
    seen: list[tuple[int, str]] = []
    plain: list[tuple[int, str]] = []
    for line, text in lines:
        if not seen and (stated := _EXCEL_SEPARATOR.fullmatch(text)):
            separator, first_line = separator or stated[1], line + 1
            continue
        if len(seen) < _SAMPLE_ROWS:
            seen.append((line, text[:1000]))
        if not Dialect(" ").is_comment(text):
            plain.append((line, text[:1000]))
            if len(plain) == _SAMPLE_ROWS:
                break
    if hashtags := _has_hashtags(seen, plain):
        plain = [row for row in seen if not Dialect(" ", hashtags=True).is_comment(row[1])] or plain
    bracketed = bool(plain) and all(_BRACKETED_ROW.fullmatch(text) for _, text in plain)
    single = sum(bool(re.match(r"\s*[(\[]*'[^']*'([\s,;|]|$)", text)) for _, text in plain)
    quote = "'" if 2 * single > len(plain) else '"'
    if quote == "'":
        plain = [(line, text.replace("'", '"')) for line, text in plain]
    separator = separator or ("," if bracketed else _guess_separator(plain))
    return Dialect(separator, quote, bracketed, hashtags, first_line)
