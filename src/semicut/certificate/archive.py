"""NumPy's .npz container, written atomically and read without trusting what it declares."""

import io
import math
import os
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import IO

import numpy as np
from numpy.lib import format as npy

from semicut.errors import CertificateError, InputError

#: An archive may unpack to this many bytes, plus `_MAX_EXPANSION` times its own size.
_FREE_BYTES = 1 << 26
_MAX_EXPANSION = 16
_MAX_MEMBERS = 64


def _write_zip(file: IO[bytes], arrays: Mapping[str, np.ndarray]) -> None:
    # Floats hardly compress, and a large archive must stay within the reader's limit.
    small = sum(array.nbytes for array in arrays.values() if array.dtype.kind == "i")
    with zipfile.ZipFile(file, "w") as archive:
        for name, array in arrays.items():
            content = io.BytesIO()
            npy.write_array(content, array, version=(1, 0), allow_pickle=False)
            squeeze = array.dtype.kind == "i" and small < _FREE_BYTES
            method = zipfile.ZIP_DEFLATED if squeeze else zipfile.ZIP_STORED
            # A bare ZipInfo has a fixed date, so equal certificates are equal files.
            archive.writestr(zipfile.ZipInfo(f"{name}.npy"), content.getvalue(), method)


def write_arrays(path: str | os.PathLike[str], arrays: Mapping[str, np.ndarray]) -> None:
    """Replace the file that `path` names or links to; a failure leaves it as it was."""
    # Imported here, so that verifying loads none of the code that builds graphs.
    from semicut.formats.output import atomic_write

    if os.path.exists(path) and not os.path.isfile(path):  # noqa: PTH110, PTH113
        raise InputError(f"cannot write {path}: it is not a regular file")
    with atomic_write(os.path.realpath(path), "wb") as file:
        _write_zip(file, arrays)


def _read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> np.ndarray:
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError("only deflate compression is allowed")
    with archive.open(member) as stream:
        content = io.BytesIO(stream.read(member.file_size))
    if npy.read_magic(content) != (1, 0):
        raise ValueError("arrays must be in .npy format 1.0")
    shape, _, dtype = npy.read_array_header_1_0(content)
    data = content.read()
    if dtype.kind not in "ifU" or len(data) != math.prod(shape) * dtype.itemsize:
        raise ValueError(f"{member.filename!r} does not hold the plain array that it declares")
    if dtype.kind == "U" and np.frombuffer(data, f"{dtype.byteorder}u4").max(initial=0) > 127:
        raise ValueError(f"{member.filename!r} is not ASCII text")
    return np.frombuffer(data, dtype).reshape(shape)


def _read_zip(file: io.BufferedReader) -> dict[str, np.ndarray]:
    allowed = _FREE_BYTES + _MAX_EXPANSION * os.fstat(file.fileno()).st_size
    with zipfile.ZipFile(file) as archive:
        members = archive.infolist()
        if len(members) > _MAX_MEMBERS or sum(member.file_size for member in members) > allowed:
            raise ValueError("it is oversized when unpacked")
        return {
            member.filename.removesuffix(".npy"): _read_member(archive, member)
            for member in members
        }


def read_arrays(path: str | os.PathLike[str]) -> dict[str, np.ndarray]:
    """Return the read-only arrays of an archive, in memory proportional to the file's size."""
    try:
        file = Path(path).open("rb")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"cannot read the certificate {path}: {error.strerror}") from None
    with file:
        try:
            if file.read(2) != b"PK":
                raise ValueError("it is not a zip archive")
            return _read_zip(file)
        except MemoryError:
            raise
        except Exception as error:
            # zipfile, zlib and NumPy's header parser raise a dozen types on damaged bytes.
            raise CertificateError(f"{path} is damaged or is not a certificate: {error}") from None
