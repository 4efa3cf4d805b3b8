"""The disk cache of compiled kernels. It builds on private parts of numba's.

Numba's own notices edits only to a kernel's file, and fails on a file that is damaged or
cannot be written. This one recompiles instead, and also reads a cache that is read-only.
"""

import copy
import hashlib
import itertools
import os
import re
import stat
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching
from numba.core.caching import FunctionCache, NullCache

_SOURCES = Path(__file__).resolve().parents[2]
_NAMED_FOLDER = os.environ.get("NUMBA_CACHE_DIR")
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

    def _elsewhere(self) -> Iterator["_KernelCache"]:
        """Yield the caches that numba passes over because it cannot write to them."""
        function = self._py_func
        beside = caching.InTreeCacheLocator, caching.UserWideCacheLocator
        for locator in beside if not _NAMED_FOLDER else (caching.UserProvidedCacheLocator,):
            folder = locator(function, function.__code__.co_filename).get_cache_path()
            if _NAMED_FOLDER:
                folder = str(Path(_NAMED_FOLDER, Path(folder).name))
            if folder != self.cache_path:
                other = copy.copy(self)
                other._cache_file = caching.IndexDataCacheFile(
                    folder, self._impl.filename_base, self._cache_file._source_stamp
                )
                yield other

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        for each in itertools.chain([self], self._elsewhere()):
            try:
                if (loaded := FunctionCache.load_overload(each, sig, target_context)) is not None:
                    return loaded
            except Exception:
                # Unpickling damaged bytes can raise anything.
                with suppress(OSError):
                    each.flush()
        return None

    def save_overload(self, sig: Any, data: Any) -> None:
        # Saving reads the index too, which may be damaged and beyond repair.
        with suppress(Exception):
            super().save_overload(sig, data)


class _Unwritable(caching.InTreeCacheLocator):
    def ensure_cache_path(self) -> None:
        """Nothing can be saved, but what was compiled earlier is still found."""


class _UnwritableImpl(caching.CompileResultCacheImpl):
    _locator_classes: Any = (_Unwritable,)


class _UnwritableCache(_KernelCache):
    _impl_class: Any = _UnwritableImpl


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
    with suppress(RuntimeError, OSError):
        return _UnwritableCache(function)
    return NullCache()
