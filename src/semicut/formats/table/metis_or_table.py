"""Whether lines of bare numbers are a METIS file or an edge list, which can look alike."""

from dataclasses import replace
from itertools import islice

from semicut.errors import InputError
from semicut.formats.metis import Header, parse_header, read_metis
from semicut.formats.numeric import whole_numbers, words_of
from semicut.formats.source import Source
from semicut.graph import Graph

_SAMPLE_ROWS = 200
_LONGEST_LINE = 1 << 16


class MetisEvidence:
    """What the first rows say. Blank lines and comments are not counted among them."""

    def __init__(self, source: Source) -> None:
        lines = ((line, words_of(text[:_LONGEST_LINE])) for line, text in source.lines())
        sample = list(islice((row for row in lines if row[1]), _SAMPLE_ROWS))
        self.source = source
        self.header = parse_header(*sample[0]) if sample else None
        self.first_width = len(sample[0][1]) if sample else 0
        self.body = [words for _, words in sample[1:]]
        self.widths = set(map(len, self.body))
        self.lines = source.data.count(b"\n") + 1

    def _outnumber(self, n: int) -> bool:
        """Whether there are more rows than n vertices could have."""
        unseen = len(self.body) == _SAMPLE_ROWS - 1 and self.lines > 2 * n + _SAMPLE_ROWS
        return len(self.body) > n or unseen

    def belies_name(self) -> bool:
        """Whether a file named as METIS is plainly a table, its first row being no header."""
        if len(self.widths) != 1:
            return False
        if any(sign in self.body[-1][0] for sign in ",;"):
            return True
        if self.widths != {self.first_width} or self.first_width == 1:
            return False
        if self.header is None:
            second = parse_header(0, self.body[0])
            return second is None or self._outnumber(second.n + 1)
        regular = self.header.n * self.first_width == self.header.words
        return self._outnumber(self.header.n) and not regular

    def _is_faulty_metis(self, header: Header) -> bool:
        """Whether rows that fail as METIS still fit its header too well to be anything else."""
        numbered = all(whole_numbers(words[:1]) for words in self.body)
        if not numbered or self.lines - header.line < header.n or self._outnumber(header.n + 1):
            return False
        counted = sum(map(len, self.body)) == header.words and self.widths != {self.first_width}
        return counted or (len(self.widths) > 2 and header.m >= header.n / 2)

    def unnamed_graph(self) -> Graph | None:
        """Return the graph if the content is METIS's beyond reasonable doubt."""
        header, size = self.header, len(self.source.data)
        if header is None or header.n < 2:
            return None
        tabular = self.widths <= {2, 3} or self.widths == {self.first_width}
        sized = header.words <= size <= 30 * (header.words + header.n) + _LONGEST_LINE
        if tabular and (self._outnumber(header.n) or not sized):
            return None
        trial = replace(self.source, notes=[], facts={})
        try:
            graph = read_metis(trial)
        except InputError:
            if self._is_faulty_metis(header):
                raise
            return None
        if not graph.m and self.lines - header.line < header.n:
            return None
        if graph.notes and tabular and not (graph.m == header.m and self._is_faulty_metis(header)):
            return None
        if graph.m != header.m and not self._is_faulty_metis(header):
            return None
        self.source.facts |= trial.facts
        return graph
