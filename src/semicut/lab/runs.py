"""`semicut.load_runs`."""

import os
from pathlib import Path

import pandas as pd

from semicut.lab.records import Collection, chosen_collections
from semicut.lab.reports.columns import as_row, with_derived
from semicut.lab.sources import is_present


def _frame(collection: Collection, superseded: bool) -> pd.DataFrame:
    current, replaced = collection.sorted_out()
    parts: dict[str, list[str]] = {}
    for part, keys in (collection.manifest() or {}).get("parts", {}).items():
        for key in keys:
            parts.setdefault(key, []).append(part)
    rows = [
        as_row(record, first)
        | {"other_parts": tuple(others), "superseded": old, "stale": not is_present(record)}
        for old, records in ((False, current), (True, replaced if superseded else []))
        for record in records
        for first, *others in [parts.get(record["key"], ["all"])]
    ]
    return with_derived(pd.DataFrame(rows)).drop(columns="setup") if rows else pd.DataFrame()


def load_runs(
    name: str | None = None, results: str | os.PathLike[str] = "results", superseded: bool = False
) -> pd.DataFrame:
    """Return a row for each stored run, finished or not. Nothing is solved.

    The columns are the config's dotted keys, with the names in `model` and `method`; the metrics;
    `key`, `status` and `part`; `stale`, for a run whose code has changed since; and those that
    docs/experiments.md derives from them.

    Parameters
    ----------
    name : str, optional
        A study, `quick/STUDY`, `custom/STUDY` or `adhoc`. Without one, all of them are loaded, and
        named in the column `study`.
    superseded : bool
        Whether to add the runs that others have replaced. The column `superseded` tells them apart.
    """
    chosen = chosen_collections(Path(results), name)
    if name is not None:
        return _frame(chosen[0], superseded)
    frames = {each.name: _frame(each, superseded) for each in chosen}
    return (
        pd.concat(frames, names=["study", None]).copy().reset_index("study").reset_index(drop=True)
    )
