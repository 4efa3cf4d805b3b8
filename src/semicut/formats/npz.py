"""SciPy's sparse .npz files, checked before SciPy is allowed to trust them."""

import io
import math
from typing import Any

import numpy as np
from scipy import sparse

from semicut.errors import InputError
from semicut.formats.limits import check_promised_vertices, check_unpacked_size
from semicut.formats.source import Source, weight_complaint
from semicut.graph import Graph
from semicut.graph.core import MAX_WEIGHT


def _check_archive(data: bytes) -> None:
    import zipfile

    archive = zipfile.ZipFile(io.BytesIO(data))
    if not {"format.npy", "shape.npy", "data.npy"} <= set(archive.namelist()):
        raise InputError("it holds no sparse matrix; write one with scipy.sparse.save_npz")
    members = archive.infolist()
    # An array of ones packs far tighter than text, but never without indices beside it.
    check_unpacked_size(sum(member.file_size for member in members), len(data))
    for member in members:
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError("it uses a compression that NumPy does not write")
        with archive.open(member) as file:
            old = np.lib.format.read_magic(file) == (1, 0)
            read = (
                np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
            )
            shape, _, dtype = read(file)
        if math.prod(shape) * max(dtype.itemsize, 1) > member.file_size:
            raise InputError(f"its array {member.filename!r} promises more than it holds")


def _load(data: bytes) -> Any:
    _check_archive(data)
    with np.load(io.BytesIO(data), allow_pickle=False) as arrays:
        shape = arrays["shape"].tolist()
    check_promised_vertices(max(shape), len(data))
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"an adjacency matrix must be square, not of shape {tuple(shape)}")
    matrix = sparse.load_npz(io.BytesIO(data))
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)
        if np.any(np.diff(matrix.indptr) < 0):
            raise InputError("its row offsets are out of order")
    return matrix.tocoo()


def read_npz(source: Source) -> Graph:
    try:
        matrix = _load(source.data)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # zipfile, zlib, NumPy and SciPy each have their own kinds.
        raise InputError(f"it is damaged, or not from scipy.sparse.save_npz: {error}") from None
    kind, mode = matrix.dtype.kind, source.options.weights
    if kind not in ("biuf" if mode == "auto" else "biufc"):
        raise InputError(f"an adjacency matrix must hold real numbers, not {matrix.dtype}")
    stored = matrix.data != 0
    tails, heads, values = matrix.row[stored], matrix.col[stored], matrix.data[stored]
    weights = None
    if kind != "b" and source.options.weighted:
        weights = np.abs(values) if kind == "c" else values.astype(np.float64)
        weights = np.abs(weights) if mode == "abs" else weights
        if (bad := ~((weights >= 0) & (weights <= MAX_WEIGHT)) & (tails != heads)).any():
            at = bad.argmax()
            raise InputError(
                f"row {tails[at]}, column {heads[at]}: {weight_complaint(weights[at])}"
            )
    return source.graph(range(matrix.shape[0]), tails, heads, weights, int, mirrored=True)
