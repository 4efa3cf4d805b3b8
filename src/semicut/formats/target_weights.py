"""METIS's `-tpwgts` files: lines of `PART[-PART][:WEIGHT[-WEIGHT]] = SHARE`, counted from 0."""

import re

import numpy as np

from semicut.errors import InputError
from semicut.formats.options import ReadOptions
from semicut.formats.source import line_error, opened
from semicut.formats.unpack import FilePath

_LINE = re.compile(r"(\d+)(?:-(\d+))?(?::(\d+)(?:-(\d+))?)?=(\d*\.?\d+(?:[eE][-+]?\d+)?|\d+\.)")


def read_target_weights(path: FilePath, parts: int, kinds: int) -> np.ndarray:
    """Return a row of shares for each part. Parts that are not named divide what is left."""
    shares = np.zeros((parts, kinds))
    with opened(path, ReadOptions()) as source:
        for number, line in source.lines():
            if not (text := "".join(line.split())) or text[0] in "%#":
                continue
            if not (match := _LINE.fullmatch(text)) or not 0 < float(match[5]) < 1:
                raise line_error(number, "write 'PART = SHARE' as in 0-3 = 0.1, with 0 < SHARE < 1")
            first, last = int(match[1]), int(match[2] or match[1])
            low, high = int(match[3] or 0), int(match[4] or match[3] or kinds - 1)
            if not (first <= last < parts and low <= high < kinds):
                raise line_error(number, f"there are {parts} parts and {kinds} weights, from 0")
            shares[first : last + 1, low : high + 1] = float(match[5])
        unnamed, left = (shares == 0).sum(axis=0), 1 - shares.sum(axis=0)
        if np.any((unnamed > 0) & (left < 1e-9)):
            raise InputError(
                "the shares add up to 1 or more, and leave nothing for the other parts"
            )
    return np.where(shares == 0, left / np.maximum(unnamed, 1), shares)
