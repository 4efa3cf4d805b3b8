"""The records that one report is drawn from: one code version, as one table."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from semicut.lab.records import FINISHED, Collection, Record, flatten


@dataclass(frozen=True)
class Data:
    #: The study's name; None for ad-hoc runs.
    study: str | None
    title: str
    question: str
    #: A row for each finished run in each part: `part`, `method`, config keys, metrics.
    frame: pd.DataFrame
    #: What was run, on what, and what is missing.
    notes: list[str]
    #: Whether overrides changed the study, so that its own findings may not apply.
    altered: bool


def _row(part: str, record: Record) -> dict[str, Any]:
    settings = flatten(record["config"])
    return {
        **{
            key: str(value) if isinstance(value, list) else value for key, value in settings.items()
        },
        "balance": math.nan,
        "balance_asked": settings["balance"],
        **record["metrics"],
        "key": record["key"],
        "part": part,
        "method": settings["method.name"],
        "stage": record.get("stage", ""),
        "graph_hash": record.get("graph_hash", ""),
    }


def _runs(count: int) -> str:
    return "1 run" if count == 1 else f"{count} runs"


def _provenance(records: Sequence[Record], version: str) -> str:
    machines = {
        "{processor}, {cores} cores".format_map(record["hardware"])
        for record in records
        if "hardware" in record
    }
    threads = sorted({record["config"]["threads"] for record in records})
    return (
        f"{_runs(len(records))} of semicut {version} on {'; '.join(sorted(machines))}; "
        f"threads a run: {', '.join(map(str, threads))}."
    )


def _notes(stored: Sequence[Record], current: Sequence[Record], absent: int) -> list[str]:
    notes = [_provenance(current, current[0]["code_version"])] if current else []
    if others := len(stored) - len(current):
        notes.append(f"Left out: {_runs(others)} of other code versions.")
    if absent:
        notes.append(f"Left out, for want of a record: {_runs(absent)}.")
    mishaps = Counter(
        (record["status"], record["config"]["method"]["name"], record.get("error", ""))
        for record in current
        if record["status"] != FINISHED
    )
    return notes + [
        f"Left out, {status}: {_runs(count)} of {method}. {error}".strip()
        for (status, method, error), count in mishaps.items()
    ]


def load_data(collection: Collection, keys: Sequence[str] | None = None) -> Data:
    """Read the runs that a study last asked for; otherwise `keys`, or else all."""
    manifest = collection.manifest() or {}
    parts: Mapping[str, Sequence[str]] = manifest.get("parts") or {"all": keys or collection.keys()}
    wanted = dict.fromkeys(key for part in parts.values() for key in part)
    stored = collection.records(wanted)
    newest = max(stored, key=lambda record: record["started"])["code_version"] if stored else None
    current = [record for record in stored if record["code_version"] == newest]
    finished = {record["key"]: record for record in current if record["status"] == FINISHED}
    rows = [_row(part, finished[k]) for part, its in parts.items() for k in its if k in finished]
    title = manifest.get("title", "Ad-hoc runs")
    altered = collection.name.startswith("custom/")
    if manifest and collection.name != manifest["study"]:
        title += " (altered)" if altered else " (quick size)"
    notes = _notes(stored, current, len(wanted) - len(stored))
    question = manifest.get("question", "")
    return Data(manifest.get("study"), title, question, pd.DataFrame(rows), notes, altered)


def part(frame: pd.DataFrame, name: str) -> pd.DataFrame:
    return frame[frame["part"] == name]


def having(frame: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """Return the rows in which all these columns are defined."""
    return frame.reindex(columns=frame.columns.union(columns, sort=False)).dropna(subset=columns)
