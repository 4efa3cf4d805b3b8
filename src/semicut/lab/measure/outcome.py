"""What a run measured, in the compact form that a record stores."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from semicut.graph import Graph
from semicut.lab.measure.instances import array_digest
from semicut.runtime.trace import Trace

_MOST_POINTS = 50
#: These are claims about the graph, and keep every digit.
_EXACT = ("cut", "cost", "sparsity", "lower_bound", "planted_cut", "cut_before_refinement")


def ratio(value: float, reference: float | None) -> float | None:
    if reference is None or reference <= 0:
        return 1.0 if value == reference else None
    return value / reference


def own_seconds(config: Mapping[str, Any], trace: Trace, whole: float) -> float:
    """Charge a peer for its own call alone, and not for our handing it the graph."""
    alone = not ("function" in config["method"] or config["method"].get("refine"))
    return trace.values.get("peer_seconds", whole) if alone else whole


def _compact(value: float, exact: bool = False) -> float:
    number = float(value)
    if number.is_integer() and abs(number) < 2**53:
        return int(number)
    return number if exact else float(f"{number:.6g}")


def _thinned(values: Sequence[float]) -> list[list[float]]:
    """Return (round, value) pairs at even intervals, with the first round and the last."""
    rounds = np.linspace(0, len(values) - 1, min(len(values), _MOST_POINTS)).round().astype(int)
    return [[int(at), _compact(values[at])] for at in rounds if math.isfinite(values[at])]


def outcome(
    graph: Graph,
    answer: np.ndarray,
    metrics: Mapping[str, float | None],
    trace: Trace,
    exact: Collection[str] = _EXACT,
) -> dict[str, Any]:
    """Join the runner's own `metrics` to the method's trace, leaving out what is undefined."""
    by_stage = {f"seconds/{stage}": seconds for stage, seconds in trace.seconds.items()}
    measured = {**trace.counts, **trace.values, **by_stage, "n": graph.n, "m": graph.m, **metrics}
    return {
        "stage": trace.stage,
        "graph_hash": array_digest(*graph.csr),
        "answer_hash": array_digest(answer),
        "metrics": {
            name: _compact(value, name in exact)
            for name, value in measured.items()
            if value is not None and math.isfinite(value)
        },
        "series": {name: _thinned(values) for name, values in trace.series.items()},
    }
