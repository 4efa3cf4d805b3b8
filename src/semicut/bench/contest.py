"""Cut and time of semicut and of each peer on one graph, on one thread, over several seeds."""

from collections.abc import Callable, Iterable
from functools import cache, partial
from statistics import fmean, median
from typing import Any, NamedTuple

from semicut.api.cut import balanced_cut
from semicut.api.partition import partition
from semicut.baselines import peers
from semicut.bench.harness import timed
from semicut.graph import Graph, cut_weight, part_limit, part_weights
from semicut.models.planted import planted_instance


class Score(NamedTuple):
    """The mean cut, recounted, and the median time."""

    cut: float
    seconds: float


def _score(graph: Graph, runs: Iterable[tuple[Any, float]]) -> Score:
    cuts, times = zip(
        *((cut_weight(graph, labels), seconds) for labels, seconds in runs), strict=True
    )
    return Score(fmean(cuts), median(times))


@cache
def warm_up() -> None:
    """Compile or load every kernel of the pipeline, so that no measurement pays for it."""
    for n, interior, across in ((2000, "random", 6), (2000, "geometric", 0), (40_000, "tails", 1)):
        graph = planted_instance(n, interior=interior, degree_inside=8, degree_across=across).graph
        balanced_cut(graph.adjacency().copy(), threads=1, balance=0.5)
        partition(graph, parts=3, threads=1, preset="fast" if n > 2000 else "default")


def ours(
    graph: Graph, seeds: Iterable[int], imbalance: float, parts: int = 2, **options: Any
) -> Score:
    """Time the public function on a SciPy matrix, so that converting the input is included."""
    warm_up()
    matrix, runs = graph.adjacency().copy(), []
    solve: Any = balanced_cut if parts == 2 else partial(partition, parts=parts)
    for seed in seeds:
        chosen = {"threads": 1, "imbalance": imbalance, "seed": seed} | options
        result, seconds = timed(partial(solve, matrix, **chosen))
        sizes = part_weights(graph, result.labels, parts)
        if min(sizes) == 0 or max(sizes) > part_limit(graph, parts, imbalance):
            raise AssertionError(f"the parts {sizes} break the balance")
        runs.append((result.labels, seconds))
    return _score(graph, runs)


#: Only a peer's own call is timed, and its cut counts even where it breaks the balance.
PEERS: dict[str, Callable[[Graph, int, float, int], peers.PeerResult]] = {
    "METIS": partial(peers.metis, recursive=True),
    "METIS k-way": partial(peers.metis, recursive=False),
    "KaMinPar": peers.kaminpar,
    "KaMinPar strong": partial(peers.kaminpar, strong=True),
    "KaHIP fast social": partial(peers.kahip, mode="fastsocial"),
    "KaHIP strong": partial(peers.kahip, mode="strong"),
    "KaHIP strong social": partial(peers.kahip, mode="strongsocial"),
}


def peer(name: str, graph: Graph, seeds: Iterable[int], imbalance: float, parts: int = 2) -> Score:
    return _score(graph, (PEERS[name](graph, parts, imbalance, seed) for seed in seeds))


def best_metis(graph: Graph, seeds: range, imbalance: float, parts: int = 2) -> Score:
    """Return the better cut and the shorter time of METIS's two schemes."""
    scores = [peer(name, graph, seeds, imbalance, parts) for name in ("METIS", "METIS k-way")]
    return Score(min(score.cut for score in scores), min(score.seconds for score in scores))
