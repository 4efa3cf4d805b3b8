"""Three and sixteen parts of the Walshaw graphs, beside METIS."""

from collections.abc import Iterator

from semicut.bench.contest import best_metis, ours
from semicut.bench.harness import Options, Row, geometric_mean, public_graphs
from semicut.formats import read_graph

_IMBALANCE = 0.03


def run(options: Options) -> Iterator[Row]:
    seeds = range(options.seeds)
    graphs = [read_graph(path) for path, _ in public_graphs(options, "walshaw")]
    for parts in (3, 16):
        pairs = [
            (ours(graph, seeds, _IMBALANCE, parts), best_metis(graph, seeds, _IMBALANCE, parts))
            for graph in graphs
        ]
        ratios = [found.cut / metis.cut for found, metis in pairs]
        slowdown = geometric_mean(found.seconds / metis.seconds for found, metis in pairs)
        detail = {"worst graph": max(ratios), "time / METIS": slowdown}
        yield Row(f"{parts} parts: cut / METIS", geometric_mean(ratios), 0.95, detail=detail)
