"""Gmsh's MSH files of the versions 1, 2 and 4, as text or binary.

Gmsh's own library needs OpenGL's to load, and runs the scripts that it is given as meshes.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from semicut.errors import InputError
from semicut.formats.meshes.mesh import Block, Mesh, highest_blocks

#: By dimension and corners, each type's code and its nodes.
_CODES = {
    (0, 1): "15:1",
    (1, 2): "1:2 8:3 26:4 27:5 28:6 62:7 63:8 64:9 65:10 66:11",
    (2, 3): "2:3 9:6 20:9 21:10 22:12 23:15 24:15 25:21 42:28 43:36 44:45 45:55 46:66 52:18 53:21 "
    "54:24 55:27 56:30",
    (2, 4): "3:4 10:9 16:8 36:16 37:25 38:36 39:12 40:16 41:20 47:49 48:64 49:81 50:100 51:121 "
    "57:24 58:28 59:32 60:36 61:40",
    (3, 4): "4:4 11:10 29:20 30:35 31:56 32:22 33:28 71:84 72:120 73:165 74:220 75:286 79:34 80:40 "
    "81:46 82:52 83:58 137:16",
    (3, 5): "7:5 14:14 19:13 118:30 119:55 120:91 121:140 122:204 123:285 124:385 125:21 126:29 "
    "127:37 128:45 129:53 130:61 131:69",
    (3, 6): "6:6 13:18 18:15 90:40 91:75 106:126 107:196 108:288 109:405 110:550 111:24 112:33 "
    "113:42 114:51 115:60 116:69 117:78",
    (3, 8): "5:8 12:27 17:20 92:64 93:125 94:216 95:343 96:512 97:729 98:1000 99:32 100:44 101:56 "
    "102:68 103:80 104:92 105:104",
}
_TYPES = {
    int(code): (*kind, int(nodes))
    for kind, text in _CODES.items()
    for code, nodes in re.findall(r"(\d+):(\d+)", text)
}
_SAVE_AGAIN = "save it with `gmsh FILE -save -format msh41 -o NEW.msh`"
_INT, _SIZE, _REAL = "<i4", "<u8", "<f8"


class _Cells(NamedTuple):
    code: int
    #: A row for each: its place in the file, its tag, its physical group, its entity, its nodes.
    rows: np.ndarray


class _Numbers:
    """A section's numbers, taken in turn."""

    def __init__(self, body: bytes, binary: bool) -> None:
        self._at, self._binary = 0, binary
        self._body = body if binary else np.fromstring(body, sep=" ")

    def take(self, kind: str, count: int, width: int = 1) -> np.ndarray:
        if isinstance(self._body, bytes):
            found = np.frombuffer(self._body, kind, max(count * width, 0), self._at)
        else:
            found = self._body[self._at : self._at + count * width]
        self._at += found.nbytes if self._binary else found.size
        return found.reshape(max(count, 0), width).astype(float if kind == _REAL else np.int64)

    def few(self, kind: str, count: int = 1) -> list[int]:
        return self.take(kind, 1, count)[0].tolist()


def _kind(code: int) -> tuple[int, int, int]:
    if code not in _TYPES:
        raise InputError(f"Gmsh's elements of the type {code} are not read")
    return _TYPES[code]


def _sections(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    at = 0
    while opening := re.compile(rb"\$(\w+)[ \t\r]*\n").search(data, at):
        ending = re.compile(rb"\$(?:End|END)" + opening[1] + rb"\b").search(data, opening.end())
        if ending is None:
            raise InputError(f"it lacks $End{opening[1].decode()}, so it is cut short")
        yield opening[1], data[opening.end() : ending.start()]
        at = ending.end()


def _old_nodes(body: bytes, binary: bool) -> tuple[np.ndarray, np.ndarray]:
    count, _, rest = body.partition(b"\n")
    if binary:
        rows = np.frombuffer(rest, [("tag", _INT), ("at", _REAL, 3)], int(count))
        return rows["tag"], rows["at"]
    table = np.loadtxt(rest.splitlines(), usecols=range(4), ndmin=2).reshape(int(count), 4)
    return table[:, 0].astype(np.int64), table[:, 1:]


def _old_cells(body: bytes, binary: bool, version: float) -> Iterator[_Cells]:
    count, _, rest = body.partition(b"\n")
    numbers = (
        np.frombuffer(rest, _INT, len(rest) // 4) if binary else np.fromstring(rest, int, sep=" ")
    )
    words, at, starts, place = numbers.tolist(), 0, defaultdict(list), 0
    while place < int(count):
        # A run's header, or a line's start, says how many tags stand before the nodes.
        code, run, tags = words[at : at + 3] if binary else (words[at + 1], 1, words[at + 2])
        tags, nodes, at = 3 if version < 2 else tags, _kind(code)[2], at + 3 * binary
        lead = 1 if binary else 2 if version < 2 else 3
        if tags < 0 or not 0 < run <= len(words):
            raise ValueError("an element's header is faulty")
        for _ in range(run):
            starts[code].append((place, at, at + lead, tags))
            place, at = place + 1, at + lead + tags + nodes
    for code, found in starts.items():
        places, first, tagged, tags = np.array(found).T
        groups = [np.where(tags > each, numbers[tagged + each], 0) for each in (0, 1) if tags.any()]
        nodes = numbers[(tagged + tags)[:, None] + np.arange(_kind(code)[2])]
        yield _Cells(
            code, np.column_stack([places, numbers[first], *(groups or [tags] * 2), nodes])
        )


def _nodes(numbers: _Numbers, version: float) -> tuple[np.ndarray, np.ndarray]:
    tags, points = [], []
    for _ in range(numbers.few(_SIZE, 4 if version > 4 else 2)[0]):
        (first, second, parametric), (count,) = numbers.few(_INT, 3), numbers.few(_SIZE)
        if version > 4:
            tags.append(numbers.take(_SIZE, count)[:, 0])
            points.append(numbers.take(_REAL, count, 3 + parametric * first)[:, :3])
        else:
            rows = numbers.take(_REAL, count, 4 + parametric * second)
            tags.append(rows[:, 0].astype(np.int64))
            points.append(rows[:, 1:4])
    return np.concatenate(tags), np.concatenate(points)


def _physical_groups(numbers: _Numbers) -> dict[tuple[int, int], int]:
    groups = {}
    for dimension, count in enumerate(numbers.few(_SIZE, 4)):
        for _ in range(count):
            (entity,), _box = numbers.few(_INT), numbers.few(_REAL, 6 if dimension else 3)
            groups[dimension, entity] = [*numbers.few(_INT, *numbers.few(_SIZE)), 0][0]
            numbers.few(_INT, numbers.few(_SIZE)[0] if dimension else 0)
    return groups


def _cells(
    numbers: _Numbers, version: float, groups: dict[tuple[int, int], int]
) -> Iterator[_Cells]:
    place = 0
    for _ in range(numbers.few(_SIZE, 4 if version > 4 else 2)[0]):
        (*where, code), (count,) = numbers.few(_INT, 3), numbers.few(_SIZE)
        dimension, entity = where if version > 4 else where[::-1]
        rows = numbers.take(_SIZE, count, 1 + _kind(code)[2])
        tagged = np.insert(rows, [1, 1], [groups.get((dimension, entity), 0), entity], axis=1)
        yield _Cells(code, np.column_stack([place + np.arange(count), tagged]))
        place += count


def _periodic_pairs(body: bytes, binary: bool, version: float) -> np.ndarray:
    newest = version > 4
    numbers = _Numbers(body if newest else re.sub(rb"Affine.*", b"", body), binary and newest)
    pairs = [np.empty((0, 2), np.int64)]
    for _ in range(numbers.few(_SIZE)[0]):
        numbers.few(_INT, 3)
        numbers.few(_REAL, numbers.few(_SIZE)[0] if newest else 0)
        pairs.append(numbers.take(_SIZE, numbers.few(_SIZE)[0], 2))
    return np.concatenate(pairs).T


def _positions(tags: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Return where each of `wanted` stands in `tags`, or -1."""
    order = np.argsort(tags)
    found = order[np.searchsorted(tags, wanted, sorter=order).clip(max=tags.size - 1)]
    return np.where(tags[found] == wanted, found, -1)


def _field(body: bytes, binary: bool, tags: np.ndarray) -> tuple[str, np.ndarray]:
    """Return a view's name, and its values by the place of their tag."""
    headers = []
    for _ in range(3):
        length, body = body.split(b"\n", 1)
        *lines, body = body.split(b"\n", int(length))
        headers.append(lines)
    width, count = map(int, headers[2][1:3])
    kind = np.dtype([("tag", _INT), ("values", _REAL, (width,))])
    rows = (
        np.frombuffer(body, kind, count) if binary else np.loadtxt(body.splitlines(), kind, ndmin=1)
    )
    values, places = np.full((tags.size, width), np.nan), _positions(tags, rows["tag"])
    values[places[places >= 0]] = rows["values"][places >= 0]
    return headers[0][0].strip(b'"\r').decode(errors="replace"), values


def _distinct(rows: np.ndarray, corners: int) -> np.ndarray:
    """Version 2 lists a cell once for each of its physical groups."""
    first = np.unique(np.sort(rows[:, 4 : 4 + corners]), axis=0, return_index=True)[1]
    return rows[np.sort(first)]


def parse_gmsh(data: bytes, notes: list[str]) -> Mesh:
    listed = list(_sections(data))
    sections = {
        {b"NOD": b"Nodes", b"ELM": b"Elements"}.get(name, name): text for name, text in listed
    }
    header = sections.get(b"MeshFormat", b"1 0 8")
    version, binary = float(header.split()[0]), header.split()[1] == b"1"
    if b"Elements" not in sections:
        raise InputError("it lacks $Elements, so it is cut short or holds no mesh")
    odd = (
        version == 4
        or b"ParametricNodes" in sections
        or b"8\n\1\0\0\0" not in header.replace(b"\r", b"")
    )
    if int(version) not in (1, 2, 4) or (binary and odd):
        raise InputError(f"this kind of MSH {version:g} file is not read; {_SAVE_AGAIN}")
    if version < 4:
        tags, points = _old_nodes(sections.get(b"ParametricNodes") or sections[b"Nodes"], binary)
        cells = list(_old_cells(sections[b"Elements"], binary, version))
    else:
        tags, points = _nodes(_Numbers(sections[b"Nodes"], binary), version)
        entities = sections.get(b"Entities") if version > 4 else None
        groups = _physical_groups(_Numbers(entities, binary)) if entities else {}
        cells = list(_cells(_Numbers(sections[b"Elements"], binary), version, groups))
    labels = np.concatenate([np.empty((0, 4), np.int64), *(rows[:, :4] for _, rows in cells)])
    _, numbers, physical, entity = labels[np.argsort(labels[:, 0])].T
    blocks = []
    for code, rows in cells:
        dimension, corners, _ = _kind(code)
        rows = _distinct(rows, corners) if version < 4 else rows
        blocks.append(Block(dimension, corners, rows[:, 0], _positions(tags, rows[:, 4:])))
    if repeated := numbers.size - sum(block.places.size for block in blocks):
        notes.append(f"counted once the cells that are listed in several groups: {repeated:,}")
    twins = _positions(
        tags,
        _periodic_pairs(
            sections.get(b"Periodic", b"0"), binary and b"Periodic" in sections, version
        ),
    )
    return Mesh(
        points,
        highest_blocks(blocks, len(points), notes),
        twins[:, (twins >= 0).all(axis=0)],
        {"gmsh:physical": physical, "gmsh:geometrical": entity}
        | dict(_field(text, binary, numbers) for name, text in listed if name == b"ElementData"),
        dict(_field(text, binary, tags) for name, text in listed if name == b"NodeData"),
    )
