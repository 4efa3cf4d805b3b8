"""Lines of numbers as arrays: compiled for large files, interpreted for small or odd ones."""

import math
import re
from dataclasses import dataclass

import numpy as np

from semicut.formats.decimals import parse_weights
from semicut.formats.source import Source, line_error, quoted
from semicut.formats.tokenizer import COMMENT_LINE, powers_of_ten, tokenize

#: Smaller files are read sooner than a kernel is loaded, let alone compiled.
COMPILED_FROM_BYTES = 4 << 20
_COMMENT = re.compile(r"(?:^|\s)[#%]")
#: Positions among a file's numbers.
Cells = slice | np.ndarray


def words_of(line: str) -> list[str]:
    """Split a line at white space, up to a comment."""
    if ("#" in line or "%" in line) and (comment := _COMMENT.search(line)):
        line = line[: comment.start()]
    return line.split()


@dataclass(frozen=True)
class Numbers:
    source: Source
    first_line: int
    #: Every word in order; NaN for one that is no plain number.
    values: np.ndarray
    #: The words on each line, or `COMMENT_LINE`.
    counts: np.ndarray

    def _places(self, cells: Cells, positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the line and column of some of `cells`."""
        counts = np.maximum(self.counts, 0)
        ends, chosen = np.cumsum(counts), np.arange(self.values.size)[cells][positions]
        rows = np.searchsorted(ends, chosen, side="right")
        return rows + self.first_line, chosen - (ends[rows] - counts[rows])

    def line(self, cells: Cells, position: int) -> int:
        return int(self._places(cells, np.array([position]))[0][0])

    def _words(self, cells: Cells, positions: np.ndarray) -> tuple[list[str], list[int]]:
        lines, columns = (array.tolist() for array in self._places(cells, positions))
        wanted = set(lines)
        text = {n: words_of(line) for n, line in self.source.lines(lines[0]) if n in wanted}
        return [text[line][column] for line, column in zip(lines, columns, strict=True)], lines

    def weights(self, cells: Cells, option: str = "--weights ignore") -> np.ndarray:
        """Return `cells` as real numbers, with a second look at those spelled unusually."""
        values = self.values[cells].copy()
        if (unusual := np.flatnonzero(np.isnan(values))).size:
            words, lines = self._words(cells, unusual)
            decimal = self.source.options.decimal
            values[unusual] = parse_weights(words, lines.__getitem__, decimal, option)
        return values

    def vertices(self, cells: Cells, n: int, first: int = 1) -> np.ndarray:
        """Return `cells`, which number n vertices from `first`, as positions."""
        values = self.values[cells]
        with np.errstate(invalid="ignore"):
            numbers = values.astype(np.int32)
        good = (numbers == values) & (numbers >= first) & (numbers < n + first)
        if not good.all():
            (word,), (line,) = self._words(cells, np.array([good.argmin()]))
            raise line_error(
                line, f"{quoted(word)} is not a vertex number from {first} to {n + first - 1}"
            )
        numbers -= first
        return numbers

    def check_widths(self, *allowed: int) -> int:
        """Return the number of words that all lines share, which must be one of `allowed`."""
        filled = np.flatnonzero(self.counts > 0)
        if not filled.size:
            return allowed[0]
        width = int(self.counts[filled[0]])
        width = width if width in allowed else allowed[0]
        if (odd := filled[self.counts[filled] != width]).size:
            raise line_error(
                self.first_line + int(odd[0]),
                f"expected {width} numbers, but found {self.counts[odd[0]]}",
            )
        return width


def scan_compiled(source: Source, first_line: int, separator: str) -> tuple[Numbers, int] | None:
    """Return the numbers and `tokenize`'s irregular columns; None for a small or odd file."""
    if len(source.data) < COMPILED_FROM_BYTES or len(separator.encode()) > 1:
        return None
    byte, powers = -1 if separator == " " else ord(separator), powers_of_ten()
    values, counts = np.empty(0), np.empty(0, dtype=np.int32)
    total = lines = irregular = done = 0
    for block in source.blocks(first_line):
        # Grow to the size that the blocks so far predict, so that little is ever copied.
        growth = 1.2 * len(source.data) / max(done, len(block))
        values = _with_room(values, total, len(block) // 2 + 1, growth)
        counts = _with_room(counts, lines, len(block), growth)
        text = np.frombuffer(block, dtype=np.uint8)
        found, ended, odd = tokenize(text, byte, powers, values[total:], counts[lines:])
        if found < 0:
            return None
        total, lines, irregular = total + found, lines + ended, irregular | odd
        done += len(block)
    return Numbers(source, first_line, values[:total], counts[:lines]), irregular


def _with_room(array: np.ndarray, used: int, room: int, growth: float) -> np.ndarray:
    if used + room <= array.size:
        return array
    larger = np.empty(int(used * growth) + room, dtype=array.dtype)
    larger[:used] = array[:used]
    return larger


def _float(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        return math.nan


def scan(source: Source, first_line: int) -> Numbers:
    """Return the numbers from `first_line` on, which white space separates."""
    if compiled := scan_compiled(source, first_line, " "):
        return compiled[0]
    values: list[np.ndarray] = [np.empty(0)]
    counts: list[int] = []
    for block in source.blocks(first_line):
        words: list[str] = []
        for line in block.decode().split("\n")[:-1]:
            found = words_of(line)
            counts.append(len(found) if found or not line.strip() else COMMENT_LINE)
            words += found
        try:
            values.append(np.array(list(map(float, words))))
        except ValueError:
            values.append(np.array(list(map(_float, words))))
    return Numbers(source, first_line, np.concatenate(values), np.array(counts, dtype=np.int32))


def whole_numbers(words: list[str]) -> list[int] | None:
    """Return a header's words as counts, or None if one is not."""
    plain = all(word.isascii() and word.isdecimal() and len(word) < 100 for word in words)
    return list(map(int, words)) if plain else None
