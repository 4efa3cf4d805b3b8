"""The peers as benchmarks run them: timed on their own call, and never repaired."""

from collections.abc import Callable
from functools import partial

from semicut.baselines import peers
from semicut.graph import Graph

#: A name's first word is that of the library.
RIVALS: dict[str, Callable[[Graph, int, float, int], peers.PeerResult]] = {
    "METIS": partial(peers.metis, recursive=True),
    "METIS k-way": partial(peers.metis, recursive=False),
    "KaMinPar": peers.kaminpar,
    "KaMinPar strong": partial(peers.kaminpar, strong=True),
    "Mt-KaHyPar": peers.mtkahypar,
    "KaHIP fast social": partial(peers.kahip, mode="fastsocial"),
    "KaHIP strong": partial(peers.kahip, mode="strong"),
    "KaHIP strong social": partial(peers.kahip, mode="strongsocial"),
}


def library_name(rival: str) -> str:
    return rival.split(maxsplit=1)[0].lower().replace("-", "")


def run_rival(rival: str, graph: Graph, parts: int, limit: float, seed: int) -> peers.PeerResult:
    """Run one of the `RIVALS`, letting each part weigh `limit`."""
    imbalance = peers.imbalance_for(library_name(rival), graph, parts, limit)
    return RIVALS[rival](graph, parts, imbalance, seed)
