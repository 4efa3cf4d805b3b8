"""The compiled loop that turns lines of numbers into an array."""

# Numba builds and searches a tuple for `in`, which is slower than comparisons.
# ruff: noqa: SIM109

from fractions import Fraction
from functools import cache

import numpy as np

from semicut.runtime.jit import inline, kernel

COMMENT_LINE = -1
_MAX_EXPONENT = 150
_NEWLINE, _TAB, _SPACE, _QUOTE, _HASH, _PERCENT, _PLUS, _MINUS, _POINT, _ZERO, _E = b'\n\t "#%+-.0e'


@cache
def powers_of_ten() -> np.ndarray:
    """Return each power of ten as the sum of two doubles, which is exact to 106 bits."""
    exact = [Fraction(10) ** power for power in range(-_MAX_EXPONENT, _MAX_EXPONENT + 1)]
    return np.array([(float(power), float(power - Fraction(float(power)))) for power in exact])


@inline
def _upper_half(value: float) -> float:
    spread = value * 134217729.0
    return spread - (spread - value)


@inline
def _scaled(digits: np.uint64, power: float, power_rest: float) -> float:
    """Round digits × power correctly by Dekker's exact product; NaN if too close to call."""
    value = float(digits)
    value_rest = float(np.int64(digits - np.uint64(value)))
    product = value * power
    a, b = _upper_half(value), _upper_half(power)
    rest = (a * b - product) + a * (power - b) + (value - a) * b + (value - a) * (power - b)
    rest += value * power_rest + value_rest * power
    rounded = product + rest
    return rounded if rounded + ((product - rounded) + rest) * (1 + 2.0**-40) == rounded else np.nan


@inline
def _real(text: np.ndarray, at: int, end: int, powers: np.ndarray) -> float:
    """Return what `float` makes of a word of up to 19 digits, and NaN for any other word."""
    sign = -1.0 if text[at] == _MINUS else 1.0
    at += text[at] == _MINUS or text[at] == _PLUS
    digits = np.uint64(0)
    seen = significant = exponent = fraction = 0
    while at < end:
        if _ZERO <= text[at] <= _ZERO + 9:
            digits = digits * np.uint64(10) + np.uint64(text[at] - _ZERO)
            significant += significant > 0 or text[at] != _ZERO
            exponent -= fraction
            seen += 1
        elif text[at] == _POINT and not fraction:
            fraction = 1
        else:
            break
        at += 1
    if at + 1 < end and text[at] | 32 == _E:
        direction = -1 if text[at + 1] == _MINUS else 1
        at += 1 + (at + 2 < end and (text[at + 1] == _MINUS or text[at + 1] == _PLUS))
        written = 0
        while at < end and _ZERO <= text[at] <= _ZERO + 9 and written < 1000:
            written = written * 10 + int(text[at]) - _ZERO
            at += 1
        exponent += direction * written
    if at < end or seen == 0 or significant > 19 or abs(exponent) > _MAX_EXPONENT:
        return np.nan
    row = exponent + _MAX_EXPONENT
    return sign * _scaled(digits, powers[row, 0], powers[row, 1])


@kernel
def tokenize(
    text: np.ndarray, separator: int, powers: np.ndarray, values: np.ndarray, counts: np.ndarray
) -> tuple[int, int, int]:
    """Fill `values` with each word's number and `counts` with each line's words.

    `text` ends with a line feed, and `separator` is a byte, or -1 for white space. A word that
    starts with # or % ends its line. Return how many values and lines there are, and a bit for
    each of the first 62 columns that holds other than plain integers. The values are counted
    as -1 if quotes, foreign letters, empty cells or spaces in cells need a more careful reader.
    """
    at = total = lines = words = separators = irregular = 0
    while at < text.size:
        byte = int(text[at])
        if byte == _NEWLINE:
            counts[lines] = words
            lines += 1
            words = separators = 0
            at += 1
        elif byte == separator or byte == _SPACE or byte == _TAB:
            separators += byte == separator
            at += 1
        elif byte == _HASH or byte == _PERCENT:
            while text[at] != _NEWLINE:
                at += 1
            words = words if words else COMMENT_LINE
        else:
            if separator >= 0 and separators != words:
                return -1, 0, 0
            start, first, whole = at, byte, 0
            while 0 <= byte - _ZERO <= 9 and at - start < 15:
                whole = whole * 10 + byte - _ZERO
                at += 1
                byte = int(text[at])
            digits_end = at
            while not (byte == _SPACE or byte == _NEWLINE or byte == _TAB or byte == separator):
                if byte < _SPACE or byte == _QUOTE or byte > 127:
                    return -1, 0, 0
                at += 1
                byte = int(text[at])
            if at == digits_end and (first != _ZERO or at == start + 1):
                values[total] = whole
            else:
                values[total] = _real(text, start, at, powers)
                irregular |= 1 << min(words, 62)
            total += 1
            words += 1
    return total, lines, irregular
