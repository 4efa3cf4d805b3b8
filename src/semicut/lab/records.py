"""Records, one versioned JSON object a run, and the folder that holds a collection of them.

A run writes a file of its own, so that workers never share one. A study then packs these files
into `records.jsonl`. Where both hold a run, its own file is the newer.
"""

import json
import logging
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from filelock import BaseFileLock, FileLock, Timeout

from semicut.errors import InputError
from semicut.formats.output import atomic_write
from semicut.lab.sources import is_present
from semicut.lab.targets import BENCHMARKS

FORMAT = 1
RUNNING, FINISHED, FAILED, OVERRAN, KILLED = "running", "finished", "failed", "overran", "killed"
ADHOC = "adhoc"
_PACKED = "records.jsonl"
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


def _bytes(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        return None


def _parsed(text: bytes, fields: set[str], path: object) -> dict[str, Any] | None:
    try:
        content = json.loads(text)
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


def _read(path: Path, fields: set[str]) -> dict[str, Any] | None:
    text = _bytes(path)
    return None if text is None else _parsed(text, fields, path)


@lru_cache(maxsize=2)
def _lines_by_key(text: bytes, path: Path) -> dict[str, bytes]:
    """Cached by content, as another process may pack the file again at any moment."""
    return {
        record["key"]: line
        for number, line in enumerate(text.splitlines(), 1)
        if (record := _parsed(line, _FIELDS, f"line {number} of {path}"))
    }


def _write(path: Path, *contents: Mapping[str, Any]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_write(path) as file:
        for content in contents:
            versioned = {"format": FORMAT, **content}
            file.write(json.dumps(versioned, separators=(",", ":"), allow_nan=False) + "\n")


def _place(record: Record) -> tuple[list[tuple[Any, ...]], str]:
    """Order by input, method and seed, so that a rerun of other code keeps each run's line."""
    settings = flatten(record["config"])
    order = sorted(settings, key=lambda key: (not key.startswith("model."), key == "seed", key))
    return [
        (key, "", value) if isinstance(value, int | float) else (key, str(value), 0)
        for key in order
        if (value := settings[key]) is not None
    ], record["started"]


def _question(record: Record) -> str:
    settings = {k: value for k, value in flatten(record["config"]).items() if value is not None}
    return json.dumps([settings, record.get("inputs", {}).get("file")], sort_keys=True)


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

    @property
    def superseded(self) -> "Collection":
        return Collection(self.root, f"superseded/{self.name}")

    def path(self, key: str) -> Path:
        return self.folder / "runs" / f"{key}.json"

    @property
    def packed_path(self) -> Path:
        return self.folder / _PACKED

    def _packed(self) -> dict[str, bytes]:
        return _lines_by_key(_bytes(self.packed_path) or b"", self.packed_path)

    def _latest(self, key: str) -> Record | None:
        # `pack` writes before it deletes, so looking in this order misses nothing.
        record = _read(self.path(key), _FIELDS)
        return record or json.loads(self._packed().get(key, b"null"))

    def files(self) -> list[Path]:
        return [*self.folder.glob("runs/*.json"), *self.folder.glob(_PACKED)]

    def keys(self) -> list[str]:
        return sorted({*(path.stem for path in self.folder.glob("runs/*.json")), *self._packed()})

    def claim(self, key: str) -> BaseFileLock:
        """Return the lock held while a run is under way. It ends with its process."""
        return FileLock(work_folder(self.root, f"locks/{self.name}") / key)

    def write(self, record: Record) -> None:
        _write(self.path(record["key"]), record)

    def read(self, key: str) -> Record | None:
        """Return a run's record. One left running by a process that has died becomes killed."""
        record = self._latest(key)
        if record is None or record["status"] != RUNNING:
            return record
        try:
            with self.claim(key).acquire(blocking=False):
                record = self._latest(key)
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

    def sorted_out(self) -> tuple[list[Record], list[Record]]:
        """Return the current records and those that others have replaced, ordered by settings.

        A study names its current runs. Elsewhere each question has one: the present code's, or
        else the newest.
        """
        records = sorted(self.records(), key=_place)
        if (manifest := self.manifest()) and not self.name.startswith("custom/"):
            keys = set().union(*manifest["parts"].values())
        else:
            ranked = sorted(records, key=lambda record: (is_present(record), record["started"]))
            keys = set({_question(record): record["key"] for record in ranked}.values())
        current = [record for record in records if record["key"] in keys]
        stamps = {(record["key"], record["started"]) for record in current}
        every = {(r["key"], r["started"]): r for r in (*self.superseded.records(), *records)}
        replaced = [record for stamp, record in every.items() if stamp not in stamps]
        return current, sorted(replaced, key=_place)

    def write_manifest(self, manifest: Mapping[str, Any]) -> None:
        _write(self.folder / "study.json", manifest)

    def pack(self, without: Iterable[str] = ()) -> int:
        """Gather the ended runs in one file; move those `without` to `superseded`, and count them.

        A crash at any point loses nothing, and other sweeps may be at work meanwhile.
        """
        with FileLock(work_folder(self.root, f"locks/{self.name}") / "pack"):
            ended, unwanted = [r for r in self.records() if r["status"] != RUNNING], set(without)
            kept = [record for record in ended if record["key"] not in unwanted]
            for record in ended:
                if record["key"] in unwanted:
                    self.superseded.write(record)
            if ended:
                _write(self.packed_path, *sorted(kept, key=_place))
            for record in ended:
                path = self.path(record["key"])
                with suppress(Timeout), self.claim(record["key"]).acquire(blocking=False):
                    if _read(path, _FIELDS) == record:
                        path.unlink()
        return len(ended) - len(kept)


def collections(root: Path) -> list[Collection]:
    """Return every collection in a results folder, the full-size studies first."""
    found = [
        Collection(root, folder.relative_to(root).as_posix())
        for kind in ("", f"{BENCHMARKS}/")
        for size in ("", "quick/", "custom/")
        for folder in sorted(root.glob(f"{size}{kind}*/"))
    ]
    return [collection for collection in found if collection.files()]


def chosen_collections(results: Path, name: str | None) -> list[Collection]:
    """Return all collections, or the one named; a study's name falls back on its other sizes."""
    if not (stored := collections(results.expanduser().resolve())):
        raise InputError(f"there are no records in {results}; try `semicut run` first")
    if name is None:
        return stored
    name = name.removeprefix("experiment=").strip("/")
    if not (matches := [each for each in stored if name in (each.name, each.folder.name)]):
        names = ", ".join(collection.name for collection in stored)
        raise InputError(f"there are no records of {name}; there are of {names}")
    return matches[:1]
