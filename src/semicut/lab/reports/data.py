"""The records that one report is drawn from: one code version, as one table."""

import json
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from semicut.lab.records import FINISHED, Collection, Record, flatten
from semicut.lab.targets import Target


@dataclass(frozen=True)
class Data:
    #: The study's name; None for ad-hoc runs.
    study: str | None
    title: str
    question: str
    #: A row for each finished run in each part: `part`, `method`, config keys, metrics.
    rows: list[dict[str, Any]]
    #: What was run, on what, and what is missing.
    notes: list[str]
    #: Whether overrides changed the study, which then gets the general report too.
    altered: bool
    targets: list[Target]
    #: The parts in which a run is missing or has not finished.
    incomplete: set[str]
    #: What a hunt found against each method.
    worst_cases: dict[str, dict[str, Any]] = field(default_factory=dict)

    @cached_property
    def frame(self) -> pd.DataFrame:
        return pd.DataFrame(self.rows)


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
        "name": record["name"],
        "setup": json.dumps(record["config"] | {"seed": None}),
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
    targets = [Target(**target) for target in manifest.get("targets", ())]
    incomplete = {part for part, its in parts.items() if not its or set(its) - finished.keys()}
    study, cases = manifest.get("study"), manifest.get("worst_cases", {})
    return Data(study, title, question, rows, notes, altered, targets, incomplete, cases)


def part(frame: pd.DataFrame, name: str) -> pd.DataFrame:
    return frame[frame["part"] == name]


def having(frame: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """Return the rows in which all these columns are defined."""
    return frame.reindex(columns=frame.columns.union(columns, sort=False)).dropna(subset=columns)


def with_cut_over_known(frame: pd.DataFrame, *case: str) -> pd.DataFrame:
    """Add the cut over the best known on its `case`. A cut of 0 counts as 1, for a finite ratio."""
    known = frame.reindex(columns=["cut", "planted_cut"]).min(axis=1)
    best = known.groupby([frame[key] for key in case]).transform("min")
    return frame.assign(cut_over_known=frame["cut"].clip(lower=1) / best.clip(lower=1))
