"""Text in any usual encoding and line end, as UTF-8 with line feeds."""

import codecs
import re

from semicut.errors import InputError
from semicut.formats.options import flag

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,100}?encoding\s*=\s*[\"']([\w.-]+)")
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


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = (data[start:4096:2].count(0) for start in (0, 1))
    if max(even, odd) > min(len(data), 4096) / 16 + 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode(data: bytes, chosen: str | None, notes: list[str]) -> tuple[str, str]:
    if encoding := chosen or _evident_encoding(data):
        try:
            return data.decode(encoding), encoding
        except LookupError:
            raise InputError(f"there is no encoding called {encoding!r}") from None
        except UnicodeError as error:
            raise InputError(
                f"it is not {encoding} text ({error}); name its encoding with "
                f"{flag('encoding', 'NAME')}"
            ) from None
    declared = [match[1].decode()] if (match := _DECLARED.match(data)) else []
    for encoding in ("utf-8", *declared, "cp1252"):
        try:
            text = data.decode(encoding)
            break
        except (UnicodeError, LookupError):
            continue
    else:
        text, encoding = data.decode("latin-1"), "latin-1"
    if encoding not in ("utf-8", *declared):
        notes.append(f"not UTF-8, so read as {encoding}; if names look wrong, give --encoding")
    return text, encoding


def to_utf8(data: bytes, chosen: str | None, notes: list[str]) -> tuple[bytes, str]:
    """Return the text of `data`, and the encoding that it had."""
    for magic, what in _BINARY.items():
        if data.startswith(magic):
            raise InputError(f"it is {what}")
    encoding = "utf-8"
    if chosen or not data.isascii() or b"\0" in data[:4096]:
        text, encoding = _decode(data, chosen, notes)
        # Files joined by `cat` have a byte-order mark at each seam.
        data = text.replace("\ufeff", "").encode(errors="replace")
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
