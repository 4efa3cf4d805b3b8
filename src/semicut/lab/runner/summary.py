"""The table and the list of mishaps that end a sweep."""

import statistics
from collections import Counter
from collections.abc import Iterator, Sequence

from semicut.lab.records import FINISHED, Record
from semicut.lab.runner.sweep import SweepResult

#: Each metric's heading and format.
_COLUMNS = {
    "m": ("edges", ".0f"),
    "cut": ("cut", ".10g"),
    "cut_over_planted": ("/planted", ".3f"),
    "balance": ("balance", ".3f"),
    "lower_bound": ("bound", ".10g"),
    "gap": ("gap", ".1%"),
    "cost": ("cost", ".10g"),
    "cost_over_generating": ("/generating", ".3f"),
    "sparsity": ("sparsity", ".4g"),
    "clusters_found": ("clusters", ".0f"),
    "ari": ("ARI", ".3f"),
    "seconds": ("seconds", ".4f"),
}


def _median_cell(records: Sequence[Record], metric: str) -> str:
    values = [record["metrics"][metric] for record in records if metric in record["metrics"]]
    return format(statistics.median(values), _COLUMNS[metric][1]) if values else ""


def _table(finished: Sequence[Record]) -> Iterator[str]:
    """One line for each run, with the median over its seeds."""
    groups: dict[str, list[Record]] = {}
    for record in finished:
        groups.setdefault(record["name"].rpartition(" seed=")[0], []).append(record)
    metrics = [name for name in _COLUMNS if any(name in r["metrics"] for r in finished)]
    rows = [["run", "seeds", *(_COLUMNS[name][0] for name in metrics)]]
    rows += [
        [name, str(len(records)), *(_median_cell(records, metric) for metric in metrics)]
        for name, records in groups.items()
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for name, *cells in rows:
        yield "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])


def summary_lines(result: SweepResult, table: bool = True) -> Iterator[str]:
    if table and (finished := [r for r in result.records if r["status"] == FINISHED]):
        yield from _table(finished)
        yield ""
    for record in result.records:
        if record["status"] != FINISHED:
            yield f"{record['status']}: {record['name']}: {record.get('error', 'in another sweep')}"
    for run in result.unstarted:
        yield f"not started: {run.name}"
    counts = Counter(record["status"] for record in result.records)
    counts["not started"] = len(result.unstarted)
    total = counts.total()
    tally = ", ".join(f"{count} {status}" for status, count in counts.items() if count)
    skipped = f" ({result.skipped} earlier; force=true repeats them)" if result.skipped else ""
    yield f"{total} {'run' if total == 1 else 'runs'}: {tally or 'none'}{skipped}"
