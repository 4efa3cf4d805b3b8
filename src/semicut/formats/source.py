"""An opened file: its text, what has been learnt about it, and the step from arcs to a graph."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from semicut.errors import InputError
from semicut.formats.encoding import to_utf8
from semicut.formats.meshes.mesh import Mesh, is_binary_mesh
from semicut.formats.options import ReadOptions, flag
from semicut.formats.unpack import FilePath, plain_suffix, unpack
from semicut.graph import Graph, from_edges
from semicut.graph.core import MAX_WEIGHT
from semicut.graph.elements import Elements

#: Maps an entry's position to its line. Called only on the way to an error.
LineOf = Callable[[int], int]
ZIP_MAGIC = b"PK\x03\x04"
_BLOCK_BYTES = 1 << 18
_ONLY_COMMENTS = re.compile(rb"(?:\s*+[#%](?!\w).*+)*+\s*+")


def quoted(text: object) -> str:
    """Show a piece of a file in a message: short, and without control characters."""
    text = str(text)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def line_error(line: int, message: str) -> InputError:
    return InputError(f"line {line}: {message}")


@dataclass
class Source:
    #: UTF-8 with line feeds, except in a NumPy archive or a binary mesh.
    data: bytes
    suffix: str
    options: ReadOptions
    notes: list[str] = field(default_factory=list)
    #: What `semicut info` says about the reading.
    facts: dict[str, Any] = field(default_factory=dict)
    #: The cells behind the vertices, where the file gives their coordinates.
    mesh: Mesh | None = None
    elements: Elements | None = None
    #: The lines of a table that go on with a quoted cell.
    continued: set[int] = field(default_factory=set)

    def blocks(self, first_line: int = 1) -> Iterator[bytes]:
        """Yield whole lines from `first_line` on, many at a time, each ended by a line feed."""
        start = 0
        for _ in range(first_line - 1):
            start = self.data.find(b"\n", start) + 1 or len(self.data)
        while start < len(self.data):
            end = self.data.find(b"\n", start + _BLOCK_BYTES) + 1 or len(self.data)
            block = self.data[start:end]
            yield block if block.endswith(b"\n") else block + b"\n"
            start = end

    def lines(self, first_line: int = 1) -> Iterator[tuple[int, str]]:
        """Yield each line that is not blank, with its number, skipping long runs of comments."""
        for block in self.blocks(first_line):
            if len(block) < _BLOCK_BYTES or not _ONLY_COMMENTS.fullmatch(block):
                for number, line in enumerate(block.decode().split("\n"), first_line):
                    if line and not line.isspace():
                        yield number, line
            first_line += block.count(b"\n")

    def checked_weights(
        self, tails: np.ndarray, heads: np.ndarray, weights: ArrayLike | None, line_of: LineOf
    ) -> np.ndarray | None:
        """Apply the `weights` option, and refuse what no edge can weigh. Loops are let pass."""
        if weights is None or not self.options.weighted:
            return None
        values = np.asarray(weights, dtype=np.float64)
        if self.options.weights == "abs":
            values = np.abs(values)
        bad = np.flatnonzero(~((values >= 0) & (values <= MAX_WEIGHT)))
        if (bad := bad[tails[bad] != heads[bad]]).size:
            raise line_error(line_of(int(bad[0])), weight_complaint(values[bad[0]]))
        return values

    def kept_vertex_weights(self, table: np.ndarray | None, line_of: LineOf) -> np.ndarray | None:
        """Apply the `vertex_weights` option to a table with one row for each vertex."""
        chosen = self.options.chosen_vertex_weight
        if table is None or self.options.vertex_weights == "ignore":
            return None
        if chosen > table.shape[1]:
            raise InputError(f"there is no vertex weight {chosen}: a vertex has {table.shape[1]}")
        table = table[:, chosen - 1 : chosen] if chosen else table
        bad = np.argwhere(~((table >= 0) & (table <= MAX_WEIGHT)))
        if bad.size:
            raise line_error(
                line_of(int(bad[0][0])),
                f"a vertex weighs {table[tuple(bad[0])]:g}, not a number from 0 to "
                f"{MAX_WEIGHT:g}; count each vertex as 1 with --vertex-weights ignore",
            )
        self.facts["vertex_weights"] = table.shape[1]
        return table

    def graph(
        self,
        names: Any,
        tails: ArrayLike,
        heads: ArrayLike,
        weights: ArrayLike | None,
        line_of: LineOf,
        *,
        undirected: ArrayLike = False,
        mirrored: bool = False,
        vertex_weights: np.ndarray | None = None,
    ) -> Graph:
        """Build the graph. `undirected` marks all entries, or each, as whole edges, not arcs.

        `mirrored` says that the format lists an edge from both ends, which counts as once.
        """
        n, tail, head, whole = len(names), *map(np.asarray, (tails, heads, undirected))
        values = self.checked_weights(tail, head, weights, line_of)
        if self.options.weights == "count":
            values, whole = np.ones(tail.size), np.asarray(not mirrored)
        notes = list(self.notes)
        if values is not None and whole.any() and not whole.all():
            # Opposite arcs are settled among themselves before whole edges are added.
            arcs = from_edges(n, tail[~whole], head[~whole], values[~whole])
            notes += arcs.notes
            pairs = zip((tail, head, values), arcs.edges(), strict=True)
            tail, head, values = (np.concatenate([own[whole], more]) for own, more in pairs)
        return from_edges(
            n,
            tail,
            head,
            values,
            undirected=bool(whole.any()),
            vertex_weights=vertex_weights,
            names=names,
            notes=notes,
        )


def weight_complaint(value: float) -> str:
    way_out = f"count every edge as 1 with {flag('weights', 'ignore')}"
    if -MAX_WEIGHT <= value < 0:
        signs = flag("weights", "abs")
        return f"the weight {value:.15g} is negative; {way_out}, or drop signs with {signs}"
    if np.isnan(value):
        return f"the weight is missing or NaN; {way_out}"
    return f"the weight {value:g} is infinite or beyond {MAX_WEIGHT:g}; {way_out}"


@contextmanager
def opened(path: FilePath, options: ReadOptions) -> Iterator[Source]:
    """Read `path`, and put its name before every complaint raised in the block."""
    guesses: list[str] = []
    try:
        data, name, layers = unpack(path)
        source = Source(data, plain_suffix(name), options)
        source.facts["compression"] = layers
        if not (data.startswith(ZIP_MAGIC) or is_binary_mesh(data)):
            source.data, source.facts["encoding"] = to_utf8(data, options.encoding, guesses)
            source.notes += guesses
        del data
        if not source.data or source.data.isspace():
            raise InputError("it is empty")
        yield source
    except InputError as error:
        where = "standard input" if path == "-" else path
        joint = ", " if str(error).startswith("line ") else ": "
        # A wrong guess at the encoding may be the real cause.
        guessed = "".join(f" ({guess})" for guess in guesses)
        raise InputError(f"{where}{joint}{error}{guessed}") from None
