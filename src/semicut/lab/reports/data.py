"""The records that one report is drawn from, as one table."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from semicut.lab.config.figures import FigureSpec
from semicut.lab.config.studies import load_study, study_files
from semicut.lab.records import FINISHED, Collection, Record
from semicut.lab.reports.columns import as_row, with_derived
from semicut.lab.sources import is_present
from semicut.lab.targets import Target


@dataclass(frozen=True)
class Data:
    #: The study's name; None for ad-hoc runs.
    study: str | None
    title: str
    question: str
    #: A row for each finished run in each part.
    rows: list[dict[str, Any]]
    #: What was run, on what, and what is missing.
    notes: list[str]
    #: Whether overrides changed the study, which then gets the general figures too.
    altered: bool
    targets: list[Target]
    #: The parts in which a run is missing or has not finished.
    incomplete: set[str]
    #: What a hunt found against each method.
    worst_cases: dict[str, dict[str, Any]] = field(default_factory=dict)
    figures: Sequence[FigureSpec] = ()

    @cached_property
    def frame(self) -> pd.DataFrame:
        return with_derived(pd.DataFrame(self.rows)) if self.rows else pd.DataFrame()


def _runs(count: int) -> str:
    return "1 run" if count == 1 else f"{count} runs"


def _notes(records: Sequence[Record], absent: int) -> list[str]:
    machines = {
        "{processor}, {cores} cores".format_map(r["hardware"]) for r in records if "hardware" in r
    }
    releases = {record["code_version"].partition("+")[0] for record in records}
    threads = sorted({record["config"]["threads"] for record in records})
    notes = [
        f"{_runs(len(records))} of semicut {', '.join(sorted(releases))} on "
        f"{'; '.join(sorted(machines))}; threads a run: {', '.join(map(str, threads))}."
    ] * bool(records)
    if stale := sum(not is_present(record) for record in records):
        notes.append(f"Stale: the code behind {_runs(stale)} has changed since.")
    if absent:
        notes.append(f"Left out, for want of a record: {_runs(absent)}.")
    mishaps = Counter(
        (record["status"], record["config"]["method"]["name"], record.get("error", ""))
        for record in records
        if record["status"] != FINISHED
    )
    return notes + [
        f"Left out, {status}: {_runs(count)} of {method}. {error}".strip()
        for (status, method, error), count in mishaps.items()
    ]


def load_data(collection: Collection, keys: Sequence[str] | None = None) -> Data:
    """Read the runs that a study last asked for; otherwise `keys`, or else the current ones."""
    manifest = collection.manifest() or {}
    parts: Mapping[str, Sequence[str]] = manifest.get("parts") or {
        "all": keys or [record["key"] for record in collection.sorted_out()[0]]
    }
    wanted = dict.fromkeys(key for part in parts.values() for key in part)
    stored = collection.records(wanted)
    finished = {record["key"]: record for record in stored if record["status"] == FINISHED}
    rows = [as_row(finished[k], part) for part, its in parts.items() for k in its if k in finished]
    study, title = manifest.get("study"), manifest.get("title", "Ad-hoc runs")
    altered = collection.name.startswith("custom/")
    if manifest and collection.name != study:
        title += " (altered)" if altered else " (quick size)"
    return Data(
        study,
        title,
        manifest.get("question", ""),
        rows,
        _notes(stored, len(wanted) - len(stored)),
        altered,
        [Target(**target) for target in manifest.get("targets", ())],
        {part for part, its in parts.items() if not its or set(its) - finished.keys()},
        manifest.get("worst_cases", {}),
        load_study(study).figures if study in study_files() else (),
    )
