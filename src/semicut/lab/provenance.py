"""Which code, packages and hardware produced a result. Nothing here names a host or a user."""

import hashlib
import os
import platform
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from semicut import __version__

PACKAGE = Path(__file__).resolve().parents[1]
#: No result depends on these parts of the package, apart from lab/measure.
_PRESENTATION = ("cli", "lab", "estimator.py", "pymetis.py", "__main__.py", "_packaged")
_LIBRARIES = ("numpy", "scipy", "numba", "igraph")
_HASH_LENGTH = 16


def short_hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:_HASH_LENGTH]


def file_hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:_HASH_LENGTH]


def versioned_sources(package: Path) -> list[Path]:
    """Return the files that can change a result."""
    return [
        file
        for file in sorted(package.rglob("*.py"), key=Path.as_posix)
        if file.is_relative_to(package / "lab" / "measure")
        or file.relative_to(package).parts[0] not in _PRESENTATION
    ]


def source_hash(package: Path) -> str:
    """Hash the sources, whatever their line ends and wherever the package lies."""
    parts = [
        file.relative_to(package).as_posix().encode() + file.read_bytes().replace(b"\r\n", b"\n")
        for file in versioned_sources(package)
    ]
    return short_hash(b"\0".join(parts))


@cache
def code_version() -> str:
    return f"{__version__}+{source_hash(PACKAGE)[:10]}"


@cache
def package_versions(*others: str) -> dict[str, str]:
    """Return the versions of Python, the numerical libraries and those `others` installed."""
    versions = {"python": platform.python_version()}
    for name in (*_LIBRARIES, *others):
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    return versions


def _processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


@cache
def hardware() -> dict[str, object]:
    described: dict[str, object] = {
        "processor": _processor(),
        "cores": os.cpu_count(),
        "system": f"{platform.system()} {platform.machine()}",
    }
    with suppress(AttributeError, ValueError, OSError):
        memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
        described["memory_gib"] = round(memory / 2**30)
    return described
