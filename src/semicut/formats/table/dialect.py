"""Which separator, quotes and comments a table uses, told from its first lines."""

import re
from collections import Counter
from dataclasses import replace

from semicut.formats.decimals import is_number
from semicut.formats.options import flag
from semicut.formats.source import Source, line_error
from semicut.formats.table.rows import BRACKETED_ROW, HASHTAG, SAMPLE_ROWS, Dialect, split_cells

_CANDIDATES = ("\t", ";", ",", "|", "::")
_EXCEL_SEPARATOR = re.compile(r'"?sep=(.)"?[\s,;]*', re.I)
_ENCLOSED = re.compile(r'"[^"]*"|\{.*\}|\([^()]*\)')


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


def _may_be_names(plain: list[str]) -> bool:
    """Whether lines that begin like #python can be edges: not if the others' ids are numbers."""
    numbered = [
        text for text in plain if re.match(r"""[\s"'(\[]*[-+]?[0-9.]+(?![^\s,;|:"'])""", text)
    ]
    return len(numbered) <= len(plain) / 2


def guess_dialect(source: Source) -> Dialect:
    lines, separator, first_line = source.lines(), source.options.chosen_separator, 1
    seen: list[tuple[int, str]] = []
    plain: list[tuple[int, str]] = []
    for line, text in lines:
        if not seen and (stated := _EXCEL_SEPARATOR.fullmatch(text)):
            separator, first_line = separator or stated[1], line + 1
            continue
        if len(seen) < SAMPLE_ROWS:
            seen.append((line, text[:1000]))
        if not Dialect(" ").is_comment(text):
            plain.append((line, text[:1000]))
            if len(plain) == SAMPLE_ROWS:
                break
    tagged = [(line, text) for line, text in seen if HASHTAG.match(text.lstrip())]
    comments = source.options.comments
    hashtags = not comments and _may_be_names([text for _, text in plain])
    if comments is False or (hashtags and len(tagged) >= len(plain)):
        plain = seen if comments is False else sorted(tagged + plain)
    bracketed = bool(plain) and all(BRACKETED_ROW.fullmatch(text) for _, text in plain)
    single = sum(bool(re.match(r"\s*[(\[]*'[^']*'([\s,;|]|$)", text)) for _, text in plain)
    quote = "'" if 2 * single > len(plain) else '"'
    if quote == "'":
        plain = [(line, text.replace("'", '"')) for line, text in plain]
    separator = separator or ("," if bracketed else _guess_separator(plain))
    dialect = Dialect(separator, quote, bracketed, 0, comments is not False, first_line)
    widths = Counter(len(split_cells(text, dialect) or ()) for _, text in reversed(plain))
    return replace(dialect, hashtags=widths.most_common(1)[0][0]) if hashtags and plain else dialect
