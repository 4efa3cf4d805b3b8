"""Numbers as people spell them: decimal commas, grouped thousands, and words for nothing."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from string import ascii_lowercase

import numpy as np

from semicut.formats.options import flag
from semicut.formats.source import LineOf, line_error, quoted

#: As R, pandas, Excel, databases, Weka, SAS and Stata write a missing value.
MISSING = frozenset(
    ("", "na", "n/a", "#n/a", "nan", "null", "none", "<na>", "\\n", "?", "-", ".")
) | {f".{letter}" for letter in ascii_lowercase}
_NUMBER = re.compile(r"[-+−]?(?:[0-9]|[.,][0-9])[0-9.,'’_ \xa0\u202f]*+(?:[eEdD][-+]?[0-9]+)?")
_SPACED_GROUPS = re.compile(r"[-+−]?[0-9]{1,3}(?:['’_ \xa0\u202f][0-9]{3})+(?:[.,][0-9]*)?")
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9][0-9]{0,2}(?:(?:,[0-9]{2})*,[0-9]{3})+(?:\.[0-9]*)?"),
    ",": re.compile(r"[-+]?[1-9][0-9]{0,2}(?:\.[0-9]{3})+(?:,[0-9]*)?"),
}
_ZERO = re.compile(r"[-+−]?(?:0+[.,]?0*|[.,]0+)(?:[eEdD][-+]?[0-9]+)?")
_SPELLINGS = str.maketrans({"−": "-", "D": "e", "d": "e"})


def is_number(word: str) -> bool:
    """Whether `word` is a number in some spelling; dates and addresses are not."""
    if _NUMBER.fullmatch(word) is None:
        return word.lower().lstrip("+-") in ("inf", "infinity")
    return _value(word, ".") is not None or _value(word, ",") is not None


def is_zero(word: str) -> bool:
    return _ZERO.fullmatch(word) is not None


def is_word(cell: str) -> bool:
    return cell.lower() not in MISSING and not is_number(cell)


def _value(word: str, decimal: str) -> float | None:
    if _SPACED_GROUPS.fullmatch(word):
        word = re.sub(r"[^-+−0-9.,]", "", word)
    word, grouping = word.translate(_SPELLINGS), "," if decimal == "." else "."
    if "_" in word or (grouping in word and not _GROUPED[decimal].fullmatch(word)):
        return None
    try:
        return float(word.replace(grouping, "").replace(",", "."))
    except ValueError:
        return None


def evident_mark(words: Sequence[str]) -> str | None:
    """Return the decimal mark of the first number that can be read in only one way."""
    for word in words:
        if "," in word or "." in word:
            with_point, with_comma = _value(word, "."), _value(word, ",")
            if (with_point is None) != (with_comma is None):
                return "," if with_point is None else "."
    return None


def _decimal_mark(words: Sequence[str], line_of: LineOf, separator: str) -> str:
    if mark := evident_mark(words) or (not re.search("[.,]", "".join(words)) and "."):
        return mark
    marked = [
        at for at, word in enumerate(words) if ("," in word or "." in word) and is_number(word)
    ]
    doubtful = [at for at in marked if "," in words[at]]
    # Programs write no zeros at a fraction's end, or else no whole numbers beside it.
    signs = any(words[at][-1] == "0" for at in marked) + any(map(str.isdecimal, words))
    if not (doubtful := doubtful or marked * (signs >= {";": 1, "\t": 2}.get(separator, 3))):
        return "."
    raise line_error(
        line_of(doubtful[0]),
        f"the mark in {quoted(words[doubtful[0]])} may be decimal or may group thousands; "
        f"name the decimal mark with {flag('decimal', ',')} or {flag('decimal', '.')}",
    )


def parse_weights(
    words: Sequence[str],
    line_of: LineOf,
    decimal: str | None,
    option: str = "--weights ignore",
    separator: str = " ",
) -> np.ndarray:
    """Return the numbers of one column, which share a decimal mark; NaN where one is missing."""
    decimal = decimal or _decimal_mark(words, line_of, separator)
    with suppress(ValueError):
        if decimal == ".":
            return np.array(list(map(float, words)))
    spelled = {word: _value(word, decimal) for word in set(words)}
    values = np.empty(len(words))
    for position, word in enumerate(words):
        value = math.nan if word.lower() in MISSING else spelled[word]
        if value is None:
            mark = f" with the decimal mark '{decimal}'" if is_number(word) else ""
            raise line_error(
                line_of(position),
                f"the weight {quoted(word)} is not a number{mark}; mend it, or give {option}",
            )
        values[position] = value
    return values
