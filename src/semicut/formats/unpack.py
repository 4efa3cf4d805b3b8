"""A file's bytes, from a path or a pipe, out of whatever compression or archive holds them."""

import importlib
import io
import os
import re
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import IO

from semicut.errors import InputError
from semicut.formats.limits import MAX_LAYERS, check_unpacked_size

FilePath = str | os.PathLike[str]
COMPRESSED_SUFFIXES = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
_LAYERS = {
    "gzip": re.compile(rb"\x1f\x8b"),
    "bz2": re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P\x90)"),
    "lzma": re.compile(rb"\xfd7zXZ\x00"),
    "zip": re.compile(rb"PK(\x03\x04|\x05\x06)"),
    "tar": re.compile(rb".{257}ustar(\x00|  \x00)", re.DOTALL),
}
_BESIDE_A_GRAPH = re.compile(r"(^|/)(\.[^/.]|__MACOSX/|readme|licen[sc]e)", re.IGNORECASE)
_BLOCK = 1 << 20


def plain_suffix(path: FilePath) -> str:
    """Return the lower-case suffix that is left under a compression's."""
    name = Path(str(path).lower())
    return Path(name.stem).suffix if name.suffix in COMPRESSED_SUFFIXES else name.suffix


def _drain(file: IO[bytes]) -> bytes:
    if file.isatty():
        print("reading from the terminal; end with Ctrl-D", file=sys.stderr)
    elif hasattr(file, "peek") and file.peek(1024).startswith(bytes(1024)):
        raise InputError("it holds zero bytes, not text")
    return file.read()


def _read(path: FilePath) -> bytes:
    try:
        if path == "-":
            if sys.stdin is None:
                raise InputError("it is closed")
            return _drain(sys.stdin.buffer)
        with Path(os.path.expanduser(path)).open("rb") as file:  # noqa: PTH111
            return _drain(file)
    except OSError as error:
        hint = "; download it first" if "://" in str(path) else ""
        raise InputError(f"cannot read it: {error.strerror}{hint}") from None


def _inflate(stream: IO[bytes], packed: IO[bytes], original_size: int) -> bytes:
    """Read `stream`, stopping as soon as it outgrows what has been read of `packed`."""
    unpacked, start = io.BytesIO(), packed.tell()
    while block := stream.read(_BLOCK):
        unpacked.write(block)
        check_unpacked_size(unpacked.tell(), min(packed.tell() - start, original_size))
    return unpacked.getvalue()


def _graph_member(names: Iterable[str]) -> str:
    """Pick an archive's one graph, as KONECT, SuiteSparse and others pack it beside notes."""
    files = [name for name in names if not _BESIDE_A_GRAPH.search(name)]
    if {"[Content_Types].xml", "mimetype"} & set(files):
        raise InputError("it is a spreadsheet or document; save the table of edges as CSV")
    graphs = [
        name
        for name in files
        if Path(name).name.startswith("out.")
        or plain_suffix(name) in (".mtx", ".gml", ".graphml", ".graph", ".net", ".edges")
    ]
    if len(choice := graphs or files) != 1:
        listed = ", ".join(map(repr, choice[:5])) or "nothing"
        raise InputError(f"the archive holds {listed}; unpack it and name one graph file")
    return choice[0]


def _peel(layer: str, data: bytes, name: str, original_size: int) -> tuple[bytes, str] | None:
    """Return the bytes and name inside one layer; None for NumPy's archives, which stay whole."""
    packed = io.BytesIO(data)
    if layer == "zip":
        import zipfile

        archive = zipfile.ZipFile(packed)
        names = [member for member in archive.namelist() if not member.endswith("/")]
        if names and all(member.endswith(".npy") for member in names):
            return None
        name = _graph_member(names)
        # Other methods are unpacked without a bound on one step's output.
        if archive.getinfo(name).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError("the archive uses an unusual compression; unpack it first")
        return _inflate(archive.open(name), packed, original_size), name
    if layer == "tar":
        import tarfile

        with tarfile.open(fileobj=packed, mode="r:") as tape:
            name = _graph_member(member.name for member in tape if member.isfile())
            return _inflate(tape.extractfile(name) or io.BytesIO(), packed, original_size), name
    return _inflate(importlib.import_module(layer).open(packed), packed, original_size), name


def unpack(path: FilePath) -> tuple[bytes, str, list[str]]:
    """Read `path` once; return the innermost file's bytes and name, and the layers around it."""
    data, name = _read(path), str(path)
    size = len(data)
    layers: list[str] = []
    while layer := next((kind for kind, magic in _LAYERS.items() if magic.match(data)), None):
        if len(layers) == MAX_LAYERS:
            raise InputError(f"it is packed in more than {MAX_LAYERS} layers")
        try:
            inner = _peel(layer, data, name, size)
        except (InputError, MemoryError):
            raise
        except Exception as error:  # Each library has its own kinds for damaged data.
            raise InputError(f"its {layer} data is damaged or cut short: {error}") from None
        if inner is None:
            break
        data, name = inner
        layers.append(layer)
    return data, name, layers
