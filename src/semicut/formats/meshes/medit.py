"""Medit's text meshes: keywords, each followed by its count and its rows."""

import re

import numpy as np

from semicut.errors import InputError
from semicut.formats.meshes.mesh import Block, Mesh, highest_blocks

#: Each kind's dimension and corners. A suffix such as P2 or Q2 adds nodes after the corners.
_KINDS = {
    **{b"Edges": (1, 2), b"Triangles": (2, 3), b"Quadrilaterals": (2, 4), b"Tetrahedra": (3, 4)},
    **{b"Pyramids": (3, 5), b"Prisms": (3, 6), b"Pentahedra": (3, 6), b"Hexahedra": (3, 8)},
    b"Hexaedra": (3, 8),
}


def _table(keyword: bytes, text: bytes) -> np.ndarray:
    numbers = np.fromstring(text, sep=" ")
    if (count := int(numbers[0])) and (numbers.size <= count or (numbers.size - 1) % count):
        raise InputError(f"{keyword.decode()} promises {count:,} rows, but seems cut short")
    return numbers[1:].reshape(count, -1 if count else 1)


def parse_medit(data: bytes, notes: list[str]) -> Mesh:
    pieces = re.split(rb"(?<![\w.])([A-Z][A-Za-z]\w+)", re.sub(rb'#.*|"[^"]*"', b"", data))
    sections = list(zip(pieces[1::2], pieces[2::2], strict=True))
    points = _table(b"Vertices", dict(sections)[b"Vertices"])[:, :-1]
    blocks, references, place = [], [], 0
    for keyword, text in sections:
        if kind := _KINDS.get(linear := re.sub(rb"[PQ]\d+$", b"", keyword)):
            rows = _table(keyword, text).astype(np.int64)
            if len(rows) and rows.shape[1] <= kind[1] + (linear != keyword):
                raise InputError(f"{keyword.decode()} lists too few nodes, and seems cut short")
            blocks.append(Block(*kind, place + np.arange(len(rows)), rows[:, :-1] - 1))
            references.append(rows[:, -1])
            place += len(rows)
    kept = highest_blocks(blocks, len(points), notes)
    points = np.pad(points, ((0, 0), (0, 3 - points.shape[1])))
    return Mesh(points, kept, np.empty((2, 0)), {"medit:ref": np.concatenate(references)})
