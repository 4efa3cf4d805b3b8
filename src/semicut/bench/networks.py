"""Real networks of 1,000 vertices or more: the default preset beside the best peer on each."""

from collections.abc import Iterator

from semicut.bench.contest import PEERS, ours, peer
from semicut.bench.harness import Options, Row, geometric_mean, public_graphs
from semicut.formats import read_graph

_IMBALANCE = 0.03


def run(options: Options) -> Iterator[Row]:
    seeds, ratios = range(options.seeds), []
    for path, _ in public_graphs(options, "real", min_vertices=1000):
        graph = read_graph(path)
        rivals = {name: peer(name, graph, seeds, _IMBALANCE) for name in PEERS}
        best = min(rivals, key=lambda name: rivals[name].cut)
        found, rival = ours(graph, seeds, _IMBALANCE), rivals[best]
        # A disconnected graph may have a cut of no edges.
        ratios.append(found.cut / rival.cut if found.cut * rival.cut else max(1.0, found.cut + 1))
        detail = {
            "cut": found.cut,
            "seconds": found.seconds,
            best: rival.cut,
            "its seconds": rival.seconds,
        }
        yield Row(f"{path.name}: cut / best peer", ratios[-1], detail=detail)
    yield Row("cut / best peer, geometric mean", geometric_mean(ratios), 1.0)
