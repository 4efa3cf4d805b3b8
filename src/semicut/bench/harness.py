"""What every benchmark suite shares: options, timing, data and the rows that it reports."""

import csv
import gc
import math
import time
import tracemalloc
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

Outcome = TypeVar("Outcome")


class DataMissingError(Exception):
    """A suite needs public graphs that are not there; it is left out with this message."""


@dataclass(frozen=True)
class Options:
    #: A folder with `index.csv`, `walshaw/` and `real/`.
    data: Path | None = None
    seeds: int = 3
    #: Tiny sizes that only prove that the suite runs; their verdicts mean nothing.
    quick: bool = False


@dataclass(frozen=True)
class Row:
    """One measured figure. With a target, it is met when `value` is on the right side of it."""

    name: str
    value: float
    at_most: float | None = None
    at_least: float | None = None
    #: Supporting measurements, such as both sides' seconds.
    detail: Mapping[str, Any] = field(default_factory=dict)

    @property
    def met(self) -> bool | None:
        if self.at_most is not None:
            return bool(self.value <= self.at_most)
        return None if self.at_least is None else bool(self.value >= self.at_least)


def timed(work: Callable[[], Outcome]) -> tuple[Outcome, float]:
    """Return the outcome of `work` and its wall-clock seconds. Warm the kernels up first."""
    gc.collect(0)
    began = time.perf_counter()
    outcome = work()
    return outcome, time.perf_counter() - began


def with_peak_bytes(work: Callable[[], Outcome]) -> tuple[Outcome, int]:
    """Return the outcome of `work` and the most bytes that it had allocated at once."""
    tracemalloc.start()
    try:
        return work(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def geometric_mean(values: Iterable[float]) -> float:
    numbers = list(values)
    if min(numbers) == 0:
        return 0.0
    return math.exp(sum(map(math.log, numbers)) / len(numbers))


def indexed_graphs(options: Options) -> list[tuple[Path, dict[str, str]]] | None:
    """Return the path and index entry of every public graph, or None without an index."""
    if options.data is None or not (options.data / "index.csv").is_file():
        return None
    with (options.data / "index.csv").open(encoding="utf-8", newline="") as file:
        return [
            (options.data / entry["path"], entry) for entry in csv.DictReader(file) if entry["n"]
        ]


def public_graphs(
    options: Options, folder: str, min_vertices: int = 0
) -> list[tuple[Path, dict[str, str]]]:
    """Return the path and index entry of each graph in `folder`; only two when quick."""
    if (graphs := indexed_graphs(options)) is None:
        raise DataMissingError(f"needs --data FOLDER, with index.csv and {folder}/")
    chosen = [
        (path, entry)
        for path, entry in graphs
        if entry["path"].startswith(f"{folder}/") and int(entry["n"]) >= min_vertices
    ]
    return chosen[:2] if options.quick else chosen
