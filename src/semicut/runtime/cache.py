"""The disk cache of compiled kernels. It builds on private parts of numba's.

Numba's own notices edits only to a kernel's file, and fails on a file that is damaged or
cannot be written. This one recompiles instead.
"""

import hashlib
import os
import re
import stat
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, NullCache

_SOURCES = Path(__file__).resolve().parents[2]
_IMPORT = re.compile(rb"^from (semicut[\w.]*) import", re.MULTILINE)


@cache
def _source_stamp(file: Path) -> bytes:
    """Hash a file and all that it imports from the package, any of which a kernel may inline."""
    source = file.read_bytes()
    digest = hashlib.sha256(source)
    for module in _IMPORT.findall(source):
        path = _SOURCES.joinpath(*module.decode().split("."))
        digest.update(
            _source_stamp(path / "__init__.py" if path.is_dir() else path.with_suffix(".py"))
        )
    return digest.digest()


class _KernelCache(FunctionCache):
    _cache_file: Any

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file._source_stamp = _source_stamp(Path(function.__code__.co_filename))

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:
            # Unpickling damaged bytes can raise anything.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        # Saving reads the index too, which may be damaged and beyond repair.
        with suppress(Exception):
            super().save_overload(sig, data)


def _private_cache_folder() -> str | None:
    """Return a temporary folder that only this user can write; cached code is executed."""
    if not hasattr(os, "getuid"):
        return None
    try:
        folder = Path(tempfile.gettempdir()) / f"semicut-kernels-{os.getuid()}"
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
    except OSError:
        return None
    private = status.st_uid == os.getuid() and not status.st_mode & 0o077
    return str(folder) if private and stat.S_ISDIR(status.st_mode) else None


def cache_for(function: Callable[..., Any]) -> Any:
    """Return a cache beside the source, in the user's folder, in a temporary one, or none."""
    with suppress(RuntimeError, OSError):
        return _KernelCache(function)
    if (folder := _private_cache_folder()) is not None:
        numba.config.CACHE_DIR = folder  # type: ignore[attr-defined]
        with suppress(RuntimeError, OSError):
            return _KernelCache(function)
    return NullCache()
