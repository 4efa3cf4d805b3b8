"""Bounds: how close the verified lower bound comes to the cut, and what it costs."""

import math
import statistics
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigsh

from semicut.api.cut import Cut, balanced_cut
from semicut.api.verify import verify
from semicut.baselines.peers import metis
from semicut.bench.harness import (
    Options,
    Row,
    geometric_mean,
    public_graphs,
    timed,
    with_peak_bytes,
)
from semicut.formats import read_graph
from semicut.graph import Graph, components, from_matrix, part_limit
from semicut.models.interiors import INTERIORS
from semicut.models.planted import planted_instance

#: Ten times the edges may take this many times more memory for each and still count as linear.
_LINEAR = 1.5


def _certified(graph: Graph, imbalance: float, seed: int = 0, preset: str = "default") -> Cut:
    """Cut, certify and verify on one thread."""
    return balanced_cut(
        graph, imbalance=imbalance, preset=preset, seed=seed, threads=1, certify=True
    )


def _ratio(value: float, bound: float | None) -> float:
    return value / bound if bound else math.inf


def _planted(options: Options) -> Iterator[Row]:
    n = 600 if options.quick else 20_000
    for interior in INTERIORS:
        if interior == "geometric":
            continue
        ratios, ours, theirs = [], [], []
        for seed in range(1 if options.quick else options.seeds):
            graph = planted_instance(n, interior=interior, seed=seed).graph
            cut, seconds = timed(partial(_certified, graph, 0.03, seed))
            ratios.append(_ratio(cut.value, cut.lower_bound))
            ours.append(seconds)
            theirs.append(metis(graph, 2, 0.03, seed).seconds)
        yield Row(f"{interior}: cut / bound, worst seed", max(ratios), at_most=1.05)
        mean, peer = statistics.mean(ours), statistics.mean(theirs)
        detail = {"seconds": mean, "metis_seconds": peer}
        yield Row(
            f"{interior}: time to cut, certify and verify / METIS's", mean / peer, 50, None, detail
        )


def spectral_bound(graph: Graph, imbalance: float) -> float:
    """Return λ₂·k·(n - k) / n for an unweighted graph, from an estimate of λ₂: not a proof."""
    if components(graph)[0] > 1:
        return 0.0
    n, adjacency, degrees = graph.n, graph.adjacency(), graph.degrees

    def deflated(vector: np.ndarray) -> np.ndarray:
        return degrees * vector - adjacency @ vector + 2 * degrees.mean() * vector.mean()

    operator = LinearOperator((n, n), deflated, dtype=float)
    start = np.random.default_rng(0).standard_normal(n)
    second = eigsh(operator, 1, which="SA", v0=start, ncv=min(n, 60), tol=1e-5)[0][0]
    heavier = part_limit(graph, 2, imbalance)
    return float(second * heavier * (n - heavier) / n)


def _walshaw(options: Options) -> Iterator[Row]:
    ratios, spectral_ratios, times = [], [], []
    for path, _ in public_graphs(options, "walshaw"):
        graph = read_graph(path)
        preset = "fast" if options.quick else "default"
        cut, seconds = timed(partial(_certified, graph, 0.05, preset=preset))
        spectral = spectral_bound(graph, 0.05)
        ratios.append(_ratio(cut.value, cut.lower_bound))
        times.append(seconds)
        if spectral > 0:
            spectral_ratios.append(cut.value / spectral)
        detail = {"cut": cut.value, "bound": cut.lower_bound, "spectral": spectral}
        yield Row(f"{path.stem}: cut / bound", ratios[-1], detail={**detail, "seconds": seconds})
    yield Row("Walshaw: cut / bound, geometric mean", geometric_mean(ratios), at_most=2)
    yield Row(
        "Walshaw: cut / spectral bound, geometric mean of the connected graphs",
        geometric_mean(spectral_ratios),
        detail={"graphs": len(spectral_ratios)},
    )
    yield Row("Walshaw: seconds for the slowest graph", max(times), at_most=60)


def _optimum(graph: Graph, imbalance: float) -> float:
    sides = (np.arange(1, 2 ** (graph.n - 1))[:, None] >> np.arange(graph.n)) & 1
    sizes = sides.sum(axis=1)
    sides = sides[np.maximum(sizes, graph.n - sizes) <= part_limit(graph, 2, imbalance)]
    tails, heads, weights = graph.edges()
    return float(((sides[:, tails] != sides[:, heads]) @ weights).min())


def _tiny(options: Options) -> Iterator[Row]:
    """Use real weights, so that rounding up does not flatter the bound."""
    rng = np.random.default_rng(0)
    ratios: list[float] = []
    while len(ratios) < (5 if options.quick else 200):
        n = int(rng.integers(4, 13))
        upper = np.triu(
            rng.uniform(0.1, 5, (n, n)) * (rng.random((n, n)) < rng.uniform(0.2, 0.9)), 1
        )
        graph = from_matrix(upper + upper.T)
        if (optimum := _optimum(graph, 0.03)) > 0:
            ratios.append((_certified(graph, 0.03).lower_bound or 0.0) / optimum)
    detail = {"graphs": len(ratios), "least": min(ratios)}
    median = statistics.median(ratios)
    yield Row("up to 12 vertices: median bound / optimum", median, at_least=0.95, detail=detail)
    yield Row("up to 12 vertices: greatest bound / optimum", max(ratios), at_most=1)


def _round_trip(graph: Graph) -> dict[str, float]:
    """Certify a cut, then verify the certificate again from a file."""
    cut, seconds = timed(partial(_certified, graph, 0.03))
    assert cut.certificate is not None
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "certificate"
        cut.certificate.save(path)
        verdict, verify_seconds = timed(partial(verify, graph, path))
        file_bytes = path.stat().st_size
    return {
        "ratio": _ratio(cut.value, verdict.lower_bound),
        "edges": graph.m,
        "seconds": seconds,
        "verify_seconds": verify_seconds,
        "file_bytes": file_bytes,
    }


def _planted_round_trip(n: int) -> dict[str, float]:
    graph = planted_instance(n).graph
    figures, peak = with_peak_bytes(partial(_round_trip, graph))
    return figures | {"peak_bytes_per_edge": peak / graph.m}


def _large(options: Options) -> Iterator[Row]:
    n = 6000 if options.quick else 1_000_000
    tenth, whole = _planted_round_trip(n // 10), _planted_round_trip(n)
    yield Row(f"{n:,} vertices: cut / bound", whole.pop("ratio"), at_most=1.05, detail=whole)
    growth = whole["peak_bytes_per_edge"] / tenth["peak_bytes_per_edge"]
    yield Row(f"{n:,} vertices: memory per edge / that at a tenth the size", growth, _LINEAR)


def run(options: Options) -> Iterator[Row]:
    # Between them, these two run every kernel that is timed below.
    for n, interior in ((600, "geometric"), (6000, "random")):
        _certified(planted_instance(n, interior=interior).graph, 0.03)
    yield from _planted(options)
    yield from _tiny(options)
    yield from _large(options)
    yield from _walshaw(options)
