"""How close the verified lower bound comes to the cut, and what it costs."""

import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigsh

from semicut.api.cut import balanced_cut
from semicut.api.partition import partition
from semicut.api.verify import verify
from semicut.graph import Graph, components, part_limit
from semicut.lab.measure.stopwatch import Stopwatch

_certified = partial(balanced_cut, threads=1, certify=True)


def certified(
    graph: Graph,
    stopwatch: Stopwatch,
    seed: int,
    imbalance: float,
    preset: str = "default",
    parts: int = 2,
) -> dict[str, float | None]:
    """Time the one public call that cuts, certifies and verifies."""
    call: Any = (
        _certified if parts == 2 else partial(partition, parts=parts, threads=1, certify=True)
    )
    solve = partial(call, graph, imbalance=imbalance, preset=preset, seed=seed)
    cut, seconds = stopwatch.warm(solve, has_deadline=False)
    return {"cut": cut.value, "lower_bound": cut.lower_bound, "seconds": seconds}


def in_a_hurry(graph: Graph, stopwatch: Stopwatch, parts: int, short: float) -> dict[str, float]:
    """Certify without a time limit, with a quarter of the time that took, and within `short`."""
    solve: Any = partial(partition, graph, parts, threads=1, certify=True)
    calm, seconds = stopwatch.once(solve)
    limits = seconds / 4, short
    runs = [stopwatch.once(partial(solve, time_limit=limit)) for limit in limits]
    return {
        "seconds": seconds,
        "bound_share": runs[0][0].lower_bound / calm.lower_bound,
        "limit_share": max(run[1] / limit for run, limit in zip(runs, limits, strict=True)),
    }


def spectral(graph: Graph, imbalance: float) -> dict[str, float]:
    """Return λ₂·k·(n - k) / n for a connected, unweighted graph. λ₂ is estimated: no proof."""
    if components(graph)[0] > 1:
        return {}
    n, adjacency, degrees = graph.n, graph.adjacency(), graph.degrees

    def deflated(vector: np.ndarray) -> np.ndarray:
        return degrees * vector - adjacency @ vector + 2 * degrees.mean() * vector.mean()

    operator = LinearOperator((n, n), deflated, dtype=float)
    start = np.random.default_rng(0).standard_normal(n)
    second = eigsh(operator, 1, which="SA", v0=start, ncv=min(n, 60), tol=1e-5)[0][0]
    heavier = part_limit(graph, 2, imbalance)
    return {"estimate": second * heavier * (n - heavier) / n}


def round_trip(graph: Graph, stopwatch: Stopwatch) -> dict[str, float]:
    """Certify a cut, then verify the certificate again from a file."""
    cut, seconds, peak = stopwatch.traced(partial(_certified, graph))
    assert cut.certificate is not None
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "certificate"
        cut.certificate.save(path)
        verdict, verify_seconds, verify_peak = stopwatch.traced(partial(verify, graph, path))
        return {
            "cut": cut.value,
            "lower_bound": verdict.lower_bound,
            "seconds": seconds,
            "verify_seconds": verify_seconds,
            "file_bytes": path.stat().st_size,
            "peak_bytes": max(peak, verify_peak),
        }
