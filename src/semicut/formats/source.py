"""A file's bytes."""

import os
from pathlib import Path

FilePath = str | os.PathLike[str]
COMPRESSED_SUFFIXES = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}


def plain_suffix(path: FilePath) -> str:
    """Return the lower-case suffix that is left under a compression's."""
    name = Path(str(path).lower())
    return Path(name.stem).suffix if name.suffix in COMPRESSED_SUFFIXES else name.suffix
