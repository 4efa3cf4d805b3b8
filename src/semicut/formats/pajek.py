"""Pajek networks. igraph's reader allocates whatever a header promises, and names no lines."""

import html
import re
from array import array
from collections.abc import Sequence
from typing import Any

import numpy as np

from semicut.errors import InputError
from semicut.formats.decimals import is_number, is_zero, parse_weights
from semicut.formats.limits import check_promised_vertices
from semicut.formats.names import typed_names
from semicut.formats.numeric import whole_numbers
from semicut.formats.source import Source, line_error, quoted
from semicut.graph import Graph

OPENING = re.compile(rb"^[ \t]*\*vertices[ \t]+[0-9]", re.I | re.M)
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_LINK_SECTIONS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
#: What a project file holds after its network.
_OTHER_SECTIONS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


class _Network:
    def __init__(self, source: Source, line: int, words: list[str]) -> None:
        sizes = whole_numbers(words[1:2])
        if not sizes:
            raise line_error(line, "expected '*Vertices' and their number")
        self.source, self.n = source, sizes[0]
        check_promised_vertices(self.n, len(source.data), line)
        #: In a two-mode network, the vertices of the first mode.
        self.first_mode = min(self.n, (whole_numbers(words[2:3]) or [0])[0])
        self.labels: dict[int, str] = {}
        self.by_label: dict[str, int] = {}
        self.ends, self.lines = array("i"), array("q")
        self.weights: list[str] = []
        self.undirected: list[bool] = []
        self.given_weights = 0
        self.matrix_cells = 0

    def _vertex(self, word: str, line: int) -> int:
        if word.isascii() and word.isdecimal() and len(word) < 12 and 1 <= int(word) <= self.n:
            return int(word) - 1
        if word in self.by_label:
            return self.by_label[word]
        raise line_error(line, f"{quoted(word)} is not a vertex number from 1 to {self.n}")

    def _link(self, ends: tuple[int, int], weight: str | None, line: int, whole: bool) -> None:
        self.ends.extend(ends)
        self.weights.append(weight or "1")
        self.given_weights += weight is not None
        self.lines.append(line)
        self.undirected.append(whole)

    def _matrix_shape(self) -> tuple[int, int]:
        return self.first_mode or self.n, self.n - self.first_mode

    def end_section(self, section: str, line: int) -> None:
        rows, columns = self._matrix_shape()
        if section == "*matrix" and self.matrix_cells != rows * columns:
            raise line_error(line, f"the matrix ends, but not after {rows} by {columns} entries")
        self.matrix_cells = 0

    def _add_matrix_row(self, words: list[str], line: int) -> None:
        rows, columns = self._matrix_shape()
        if self.matrix_cells + len(words) > rows * columns:
            raise line_error(line, f"the matrix has more than {rows} by {columns} entries")
        for cell, word in enumerate(words, self.matrix_cells):
            if not is_zero(word):
                ends = cell // columns, self.first_mode + cell % columns
                self._link(ends, word, line, False)
        self.matrix_cells += len(words)

    def add(self, section: str, words: list[str], line: int) -> None:
        if section == "*matrix":
            self._add_matrix_row(words, line)
            return
        tail, whole = self._vertex(words[0], line), section.startswith("*edges")
        if section == "*vertices":
            if len(words) > 1:
                self.labels[tail] = html.unescape(words[1]) if "&#" in words[1] else words[1]
                self.by_label[words[1]] = tail
        elif section.endswith("list"):
            for word in words[1:]:
                self._link((tail, self._vertex(word, line)), None, line, whole)
        elif len(words) < 2:
            raise line_error(line, "an edge needs two ends")
        else:
            # Drawing hints may follow the ends, and begin with a word.
            third = words[2] if len(words) > 2 else "hint"
            given = is_number(third) or third.lower() in ("nan", "na") or third[:1].isdigit()
            self._link((tail, self._vertex(words[1], line)), third if given else None, line, whole)

    def check_end(self, section: str, line: int, words: list[str]) -> None:
        """Refuse a file that stops in its list of vertices, or in the middle of a link."""
        if section == "*vertices" and self.labels:
            raise line_error(line, "no *Edges or *Arcs follow the vertices; is the file cut off?")
        open_ended = section in ("*edges", "*arcs") and not self.source.data.endswith(b"\n")
        if open_ended and len(words) == 2 and self.given_weights == len(self.weights) - 1 > 0:
            raise line_error(line, "only the last edge has no weight; is the file cut off?")
        if not self.weights:
            self.source.notes.append("the file lists no edges")

    def _names(self) -> Sequence[Any]:
        if self.labels and len(set(self.labels.values())) == self.n:
            return typed_names([self.labels[vertex] for vertex in range(self.n)])
        return range(1, self.n + 1)

    def graph(self) -> Graph:
        options, ends, line_of = self.source.options, np.array(self.ends), self.lines.__getitem__
        weighted = self.given_weights and options.weighted
        weights = parse_weights(self.weights, line_of, options.decimal) if weighted else None
        whole = np.array(self.undirected, dtype=bool)
        return self.source.graph(
            self._names(), ends[0::2], ends[1::2], weights, line_of, undirected=whole
        )


def read_pajek(source: Source) -> Graph:
    network, section, line, words = None, "", 1, list[str]()
    for line, text in source.lines():
        words = [a or b for a, b in _WORD.findall(text)] if '"' in text else text.split()
        if not words or text.lstrip()[0] in "%#":
            continue
        keyword = words[0].lower() if text.lstrip()[0] == "*" else ""
        if network is None:
            if keyword == "*vertices":
                network, section = _Network(source, line, words), keyword
        elif not keyword:
            # In a network of several relations, a line may begin with its relation, as "2:".
            relation = section != "*vertices" and words[0].endswith(":") and len(words) > 2
            network.add(section, words[relation:], line)
        elif keyword in _LINK_SECTIONS:
            network.end_section(section, line)
            section = keyword
        elif keyword in (*_OTHER_SECTIONS, "*network"):
            source.notes.append(f"read the first network, and nothing from line {line} on")
            break
        else:
            raise line_error(line, f"{quoted(words[0])} does not begin a section of a network")
    if network is None:
        raise InputError("a Pajek file needs a line '*Vertices N'")
    network.end_section(section, line)
    network.check_end(section, line, words)
    return network.graph()
