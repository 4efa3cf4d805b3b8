"""From the ids in a file to vertices: whole numbers in rising order, other names as they come."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any
from unicodedata import normalize

import numpy as np

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
#: As pandas and numpy.savetxt write an integer that has passed through a float, and R 100000.
_AS_FLOAT = re.compile(r"-?(0|[1-9][0-9]{0,20})(\.0+|(\.[0-9]{1,30})?[eE]\+[0-9]{2})")
_FRACTION = re.compile(r"[0-9]+([.,][0-9]+)+")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}\.000")


def whole_number(word: str) -> int | None:
    """Return the integer that `word` spells, as 7 or 7.0 do; 007 is a name of its own."""
    if _INTEGER.fullmatch(word):
        return int(word)
    if _AS_FLOAT.fullmatch(word) and (value := Decimal(word)) == int(value):
        return int(value)
    return None


def typed_names(words: list[str]) -> Sequence[Any]:
    """Return distinct names as integers if all are; their order stays."""
    return list(map(int, words)) if all(map(_INTEGER.fullmatch, words)) else words


def two_mode_names(left: Sequence[Any], right: Sequence[Any]) -> list[str]:
    return [*(f"left-{name}" for name in left), *(f"right-{name}" for name in right)]


def _compact(names: list[int]) -> Sequence[int]:
    if names and names[-1] - names[0] == len(names) - 1:
        return range(names[0], names[-1] + 1)
    return names


def _pointed(word: str) -> str:
    return word[:-2] + ".0" if word.endswith(",0") else word


def _spelling(word: str, versions: bool) -> str:
    """Return one spelling for é and e with a separate accent, and for 2 and 2.0."""
    number = None if versions or _THOUSANDS.fullmatch(word) else whole_number(_pointed(word))
    return normalize("NFC", word) if number is None else str(number)


def _merge_spellings(words: list[str], ends: np.ndarray) -> tuple[Sequence[Any], np.ndarray]:
    """Make one vertex of a name's spellings, under the plain one or else the first."""
    dotted = [word for word in words if "." in word or "," in word or "+" in word]
    if not dotted and all(map(str.isascii, words)):
        return words, ends
    # Beside 1.1, the name 1.0 is a version or a section; beside 1,1, the name 1,0 is a place.
    versions = any(
        _FRACTION.fullmatch(word) and whole_number(_pointed(word)) is None for word in dotted
    )
    spellings, first = [_spelling(word, versions) for word in words], dict[str, int]()
    twins = [first.setdefault(spelling, at) for at, spelling in enumerate(spellings)]
    kept, positions = np.unique(twins, return_inverse=True)
    plain = set(filter(str.isdecimal, words))
    names = [spellings[at] if spellings[at] in plain else words[at] for at in kept]
    return names, positions[ends]


def number_words(words: list[str], ends: np.ndarray) -> tuple[Sequence[Any], np.ndarray]:
    """Return the names and renumbered `ends`, which point into the distinct `words`."""
    numbers = []
    for word in words:
        if (number := whole_number(word)) is None:
            return _merge_spellings(words, ends)
        numbers.append(number)
    # Beside a plain 30, 5.000 is five thousand rather than five.
    if any(map(_THOUSANDS.fullmatch, words)) and any(map(_INTEGER.fullmatch, words)):
        return words, ends
    names = sorted(set(numbers))
    position = {name: index for index, name in enumerate(names)}
    return _compact(names), np.array([position[number] for number in numbers], np.int32)[ends]


def number_integers(ids: np.ndarray) -> tuple[Sequence[int], np.ndarray]:
    """Return the distinct `ids`, which are whole and not negative, and each one's position."""
    largest = int(ids.max())
    if largest >= min(2**31, 8 * ids.size):
        names, positions = np.unique(ids.astype(np.int64), return_inverse=True)
        return _compact(names.tolist()), positions.astype(np.int32).reshape(ids.shape)
    numbers = ids.astype(np.int32, order="C")
    present = np.zeros(largest + 1, dtype=bool)
    present[numbers] = True
    names = np.flatnonzero(present)
    if names.size == largest + 1 - names[0]:
        numbers -= int(names[0])
        return range(int(names[0]), largest + 1), numbers
    return names.tolist(), (np.cumsum(present, dtype=np.int32) - 1)[numbers]
