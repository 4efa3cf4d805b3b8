"""The record: one versioned JSON file a run, in a folder that holds a collection of them."""

import json
import logging
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import BaseFileLock, FileLock, Timeout

from semicut.errors import InputError
from semicut.formats.output import atomic_write

FORMAT = 1
RUNNING, FINISHED, FAILED, OVERRAN, KILLED = "running", "finished", "failed", "overran", "killed"
ADHOC = "adhoc"
_FIELDS = {"key", "name", "status", "started", "config", "code_version", "metrics", "series"}

Record = dict[str, Any]
_log = logging.getLogger("semicut")


def flatten(tree: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Return nested settings under dotted keys.

    Examples
    --------
    >>> flatten({"model": {"n": 8}, "seed": 0})
    {'model.n': 8, 'seed': 0}
    """
    flat = {}
    for key, value in tree.items():
        if isinstance(value, Mapping):
            flat.update(flatten(value, f"{prefix}{key}."))
        else:
            flat[f"{prefix}{key}"] = value
    return flat


def _read(path: Path, fields: set[str]) -> dict[str, Any] | None:
    try:
        content = json.loads(path.read_bytes())
    except FileNotFoundError:
        return None
    except ValueError:
        content = None
    if isinstance(content, dict) and content.get("format", FORMAT) != FORMAT:
        raise InputError(
            f"{path} has format {content['format']}, and this semicut reads format {FORMAT}; "
            "upgrade semicut"
        )
    if not isinstance(content, dict) or not fields <= content.keys():
        _log.warning("note: %s is damaged, and is ignored", path)
        return None
    return content


def _write(path: Path, content: Mapping[str, Any]) -> None:
    text = json.dumps({"format": FORMAT, **content}, separators=(",", ":"), allow_nan=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_write(path) as file:
        file.write(text + "\n")


def work_folder(root: Path, name: str) -> Path:
    """Return a folder for files that are no results, such as locks and launchers' logs."""
    folder = root / ".work" / name
    folder.mkdir(parents=True, exist_ok=True)
    return folder


@dataclass(frozen=True)
class Collection:
    """The records of one study at one size, or those of the ad-hoc runs."""

    #: The results folder.
    root: Path
    #: `scaling`, `quick/scaling`, `custom/scaling` or `adhoc`; also the MLflow experiment's name.
    name: str

    @property
    def folder(self) -> Path:
        return self.root / self.name

    @property
    def report_folder(self) -> Path:
        return self.folder / "report"

    def path(self, key: str) -> Path:
        return self.folder / "runs" / f"{key}.json"

    def keys(self) -> list[str]:
        return sorted(path.stem for path in self.folder.glob("runs/*.json"))

    def claim(self, key: str) -> BaseFileLock:
        """Return the lock held while a run is under way. It ends with its process."""
        return FileLock(work_folder(self.root, f"locks/{self.name}") / key)

    def write(self, record: Record) -> None:
        _write(self.path(record["key"]), record)

    def read(self, key: str) -> Record | None:
        """Return a run's record. One left running by a process that has died becomes killed."""
        record = _read(self.path(key), _FIELDS)
        if record is None or record["status"] != RUNNING:
            return record
        try:
            with self.claim(key).acquire(blocking=False):
                record = _read(self.path(key), _FIELDS)
                if record is not None and record["status"] == RUNNING:
                    record.update(status=KILLED, error="the sweep was killed during this run")
                    self.write(record)
        except Timeout:
            pass
        return record

    def records(self, keys: Iterable[str] | None = None) -> list[Record]:
        found = map(self.read, self.keys() if keys is None else keys)
        return [record for record in found if record is not None]

    def manifest(self) -> dict[str, Any] | None:
        """Return the study's title and, by part, the keys of the runs that it last asked for."""
        return _read(self.folder / "study.json", {"study", "title", "question", "parts"})

    def write_manifest(self, manifest: Mapping[str, Any]) -> None:
        _write(self.folder / "study.json", manifest)

    def set_aside(self, record: Record) -> None:
        """Keep a copy of a record that is about to be replaced."""
        Collection(self.root, f"superseded/{self.name}").write(record)

    def set_aside_all_but(self, keys: Iterable[str]) -> int:
        """Move records of other code or configs under `superseded`, and return how many."""
        stale = [r for r in self.records(set(self.keys()) - set(keys)) if r["status"] != RUNNING]
        for record in stale:
            self.set_aside(record)
            self.path(record["key"]).unlink(missing_ok=True)
        return len(stale)


def collections(root: Path) -> list[Collection]:
    """Return every collection in a results folder, the full-size studies first."""
    folders = [
        runs.parent
        for pattern in ("*/runs", "quick/*/runs", "custom/*/runs")
        for runs in sorted(root.glob(pattern))
        if any(runs.glob("*.json"))
    ]
    return [Collection(root, folder.relative_to(root).as_posix()) for folder in folders]
