"""Files that appear whole or not at all: partitions, graphs and whatever callers write."""

import importlib
import os
import re
import secrets
import stat
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import ArrayLike

from semicut.errors import InputError
from semicut.formats.escaping import spreadsheet_text
from semicut.formats.meshes import vtk
from semicut.formats.meshes.mesh import WRITTEN_SUFFIXES, Mesh
from semicut.formats.unpack import COMPRESSED_SUFFIXES, FilePath, plain_suffix
from semicut.formats.writers import writer_for
from semicut.graph import Graph

#: Any other name is quoted, lest it be trimmed, split into cells or read as a comment.
_BARE_CELL = re.compile(r"-?\w(?:[\w .@/+-]*[\w.])?")
_NEVER_WRITTEN = (
    *(".xlsx", ".xls", ".ods", ".parquet", ".feather", ".json", ".npy", ".npz", ".pkl", ".h5"),
    *(".mat", ".msh", ".mesh", ".vtp", ".gml", ".graphml", ".gexf", ".png", ".pdf", ".svg"),
)
_DESCRIPTORS = {"-": 1, "/dev/stdout": 1, "/dev/stderr": 2}


def _descriptor(path: FilePath) -> int | None:
    """Return the open descriptor that `path` names; reopening it would undo a shell's `>>`."""
    folder, _, number = str(path).rpartition("/")
    if folder in ("/dev/fd", "/proc/self/fd") and number.isdecimal():
        return int(number)
    return _DESCRIPTORS.get(str(path))


def _real(path: FilePath) -> Path:
    return Path(os.path.realpath(os.path.expanduser(path)))  # noqa: PTH111


def _is_stream(target: Path) -> bool:
    return target.exists() and not target.is_file()


def _create_beside(target: Path) -> tuple[int, Path]:
    temporary = target.with_name(f".semicut-{secrets.token_hex(8)}.tmp")
    flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)
    return os.open(temporary, flags, 0o666), temporary


def _obstacle(path: FilePath) -> str | None:
    if (descriptor := _descriptor(path)) is not None:
        os.fstat(descriptor)
        return None
    target = _real(path)
    if not str(path):
        return "the name is empty"
    if target.is_dir() or str(path).endswith(os.sep):
        return "it is a folder; name a file"
    if target.is_symlink():
        return "its symbolic links form a loop"
    if not target.parent.is_dir():
        return f"there is no folder {target.parent}"
    if target.exists() and not os.access(target, os.W_OK):
        return "the file is read-only"
    if not _is_stream(target):
        descriptor, temporary = _create_beside(target)
        os.close(descriptor)
        temporary.unlink()
    return None


def check_writable(path: FilePath) -> None:
    """Raise `InputError` unless `atomic_write` can write `path`. Nothing is left behind."""
    try:
        obstacle = _obstacle(path)
    except OSError as error:
        obstacle = error.strerror
    if obstacle:
        raise InputError(f"cannot write {path}: {obstacle}")


def _inherit_access(temporary: Path, target: Path) -> None:
    with suppress(OSError, AttributeError):
        old = target.stat()
        temporary.chmod(stat.S_IMODE(old.st_mode))
        os.chown(temporary, old.st_uid if os.geteuid() == 0 else -1, old.st_gid)


@contextmanager
def _naming(path: FilePath) -> Iterator[None]:
    """Name the user's file in a failure to write, which names none, or the temporary one."""
    try:
        yield
    except OSError as error:
        if error.errno and (error.filename is None or ".semicut-" in str(error.filename)):
            raise OSError(error.errno, error.strerror, str(path)) from error
        raise


@contextmanager
def atomic_write(path: FilePath, mode: str = "w") -> Iterator[IO[Any]]:
    """Open `path` for UTF-8 text ("w") or bytes ("wb"), replacing it only if the block ends well.

    A symbolic link is followed, and an existing file keeps its permissions. Pipes, devices
    and `-` (standard output) are written directly.
    """
    check_writable(path)
    text: dict[str, Any] = {"encoding": "utf-8", "newline": "", "errors": "backslashreplace"}
    options = {} if "b" in mode else text
    descriptor, target = _descriptor(path), _real(path)
    if descriptor is not None or _is_stream(target):
        sys.stdout.flush()
        direct = os.open(target, os.O_WRONLY) if descriptor is None else os.dup(descriptor)
        with _naming(path), os.fdopen(direct, mode, **options) as file:
            yield file
        return
    descriptor, temporary = _create_beside(target)
    try:
        with _naming(path), os.fdopen(descriptor, mode, **options) as file:
            _inherit_access(temporary, target)
            yield file
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


@contextmanager
def _written_as_named(path: FilePath, binary: bool = False) -> Iterator[IO[Any]]:
    """Like `atomic_write`, but compressed if the name says so."""
    module = COMPRESSED_SUFFIXES.get(Path(path).suffix.lower())
    with ExitStack() as stack:
        file = stack.enter_context(atomic_write(path, "wb" if binary or module else "w"))
        if module:
            options = {"mode": "wb"} if binary else {"mode": "wt", "encoding": "utf-8"}
            file = stack.enter_context(importlib.import_module(module).open(file, **options))
        yield file


def _csv_cell(name: object) -> str:
    text = spreadsheet_text(name)
    return text if _BARE_CELL.fullmatch(text) else '"' + text.replace('"', '""') + '"'


def check_partition_name(path: FilePath, mesh: Mesh | None) -> None:
    """Refuse a name that promises a format which is not written, or not for this input."""
    if (suffix := plain_suffix(path)) in _NEVER_WRITTEN:
        raise InputError(
            f"{path}: parts are not written as {suffix}; use .csv, .tsv, .vtu or .part"
        )
    if suffix in WRITTEN_SUFFIXES:
        if mesh is None:
            raise InputError(f"{path}: only a Gmsh, VTK or Medit mesh has the coordinates for it")
        vtk.library("vtkIOXML")


def write_partition(
    path: FilePath, graph: Graph, labels: ArrayLike, mesh: Mesh | None = None, heading: str = "part"
) -> None:
    """Write a table for .csv or .tsv, `mesh` for .vtu or .vtk, else a part number a line."""
    check_partition_name(path, mesh)
    parts, suffix = np.asarray(labels).astype(np.int64), plain_suffix(path)
    if len(parts) != graph.n:
        raise InputError(f"there are {len(parts)} labels for {graph.n} vertices")
    if mesh is not None and suffix in WRITTEN_SUFFIXES:
        with _written_as_named(path, binary=True) as file:
            file.write(vtk.with_parts(mesh, parts, suffix))
    elif separator := {".csv": ",", ".tsv": "\t"}.get(suffix):
        rows = zip(map(_csv_cell, graph.names), parts.tolist(), strict=True)
        with _written_as_named(path) as file:
            file.writelines(
                f"{name}{separator}{part}\n" for name, part in [("vertex", heading), *rows]
            )
    else:
        write_numbers(path, parts)


def write_numbers(path: FilePath, numbers: np.ndarray) -> None:
    with _written_as_named(path) as file:
        file.writelines(f"{number}\n" for number in numbers.tolist())


def write_graph(path: FilePath, graph: Graph) -> None:
    """Write METIS (.graph, .metis), Matrix Market (.mtx), SciPy's .npz, or else an edge list.

    Vertices are written by position, so `read_graph` returns them in the same order.
    """
    suffix = plain_suffix(path)
    write = writer_for(suffix, graph)
    with _written_as_named(path, binary=suffix == ".npz") as file:
        write(file, graph)
