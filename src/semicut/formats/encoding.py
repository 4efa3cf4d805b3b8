"""Text in any usual encoding and line end, as UTF-8 with line feeds."""

import re

from semicut.errors import InputError
from semicut.formats.options import flag

#: Valid UTF-8 and a byte-order mark leave no doubt; any other finding is a guess.
_CERTAIN = ("utf-8", "utf-8-sig", "utf-16", "utf-32")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")
_BINARY = {
    b"\x28\xb5\x2f\xfd": "compressed by zstd; pipe it in with `zstd -dc FILE | semicut COMMAND -`",
    b"7z\xbc\xaf": "a 7-Zip archive; unpack it first",
    b"Rar!\x1a": "a RAR archive; unpack it first",
    b"\x93NUMPY": "a dense NumPy array; use scipy.sparse.save_npz, or semicut.as_graph in Python",
    b"\xd0\xcf\x11\xe0": "a spreadsheet; save the table of edges as CSV",
    b"PAR1\x15": "a Parquet table; save it as CSV",
    b"MATLAB 5": "a MATLAB file; save the matrix in the Matrix Market format",
    b"\x89HDF": "an HDF5 file; save the matrix in the Matrix Market format",
    b"\x80\x04\x95": "a pickle, which is never loaded; use semicut.as_graph in Python",
    b"\x80\x05\x95": "a pickle, which is never loaded; use semicut.as_graph in Python",
}


def _detected(data: bytes) -> str:
    import chardet

    # A leading space keeps a first name such as BMP4 from passing for a bitmap's signature.
    found = chardet.detect(
        b" " * data[:2].isalpha() + data,
        max_bytes=len(data) + 1,
        encoding_era=chardet.EncodingEra.MODERN_WEB | chardet.EncodingEra.LEGACY_ISO,
        compat_names=False,
    )
    return (found["encoding"] or "utf-8").removesuffix("-sig")


def to_utf8(data: bytes, chosen: str | None, notes: list[str]) -> tuple[bytes, str]:
    """Return the text of `data`, and the encoding that it had."""
    for magic, what in _BINARY.items():
        if data.startswith(magic):
            raise InputError(f"it is {what}")
    encoding = "utf-8"
    # Plain ASCII is UTF-8 as it stands, which spares large files two copies and a scan.
    if chosen or not data.isascii() or b"\0" in data[:4096]:
        encoding = chosen or _detected(data)
        try:
            # Files joined by `cat` have a byte-order mark at each seam.
            data = data.decode(encoding).replace("\ufeff", "").encode(errors="replace")
        except LookupError:
            raise InputError(f"there is no encoding called {encoding!r}") from None
        except UnicodeError as error:
            raise InputError(
                f"it is binary data, or text that is not {encoding} ({error}); name its "
                f"encoding with {flag('encoding', 'NAME')}"
            ) from None
        if not (chosen or encoding in _CERTAIN or data.isascii()):
            notes.append(f"not UTF-8, so read as {encoding}; if names look wrong, give --encoding")
    if data.endswith((b"\x1a", b"\0")):
        data = data.rstrip(b"\x1a\0")
    if b"\r" in data:
        # Beside line feeds, a carriage return is nearly always the first half of a line end.
        paired = data.count(b"\r") == data.count(b"\r\n")
        if paired:
            data = data.translate(None, b"\r")
        else:
            data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    control = _CONTROL.search(data, 0, 4096)
    if (position := control.start() if control else data.find(b"\0")) >= 0:
        line = data.count(b"\n", 0, position) + 1
        raise InputError(f"line {line}: it holds binary data, not text")
    return data, encoding
