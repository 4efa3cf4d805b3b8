"""Reading: every public graph is read rightly, and large files as fast as igraph reads them."""

import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from semicut.bench.harness import Options, Row, indexed_graphs, timed, with_peak_bytes
from semicut.formats import read_graph
from semicut.formats.output import write_graph
from semicut.graph import Graph, components, from_edges

_EDGES_PER_VERTEX = 10
#: Ten times the edges may cost this many times more for each edge and still count as linear.
_LINEAR = 1.5


def _misread(graphs: list[tuple[Path, dict[str, str]]]) -> Row:
    wrong = []
    for path, entry in graphs:
        graph = read_graph(path, weights="ignore" if "negative" in entry["notes"] else "auto")
        listed = [int(entry[key]) for key in ("n", "m", "components")]
        if [graph.n, graph.m, components(graph)[0]] != listed:
            wrong.append(entry["path"])
    detail = {"graphs": len(graphs), "wrong": " ".join(wrong)}
    return Row("public graphs misread", len(wrong), at_most=0, detail=detail)


def _random_graph(edges: int) -> Graph:
    n = edges // _EDGES_PER_VERTEX
    return from_edges(n, *np.random.default_rng(0).integers(n, size=(2, edges)), undirected=True)


def _write_files(folder: Path, graph: Graph) -> dict[str, Path]:
    """Write the graph plainly, and as a Windows table with comments, a header and weights."""
    paths = {
        "edge list": folder / "plain.txt",
        "METIS file": folder / "plain.graph",
        "weighted CSV with CRLF": folder / "weighted.csv",
    }
    write_graph(paths["edge list"], graph)
    write_graph(paths["METIS file"], graph)
    rows = paths["edge list"].read_bytes().replace(b" ", b",").replace(b"\n", b",2.5\r\n")
    paths["weighted CSV with CRLF"].write_bytes(b"# A graph\r\nSource,Target,Weight\r\n" + rows)
    return paths


def _best_seconds(work: Callable[[], object], repeats: int) -> float:
    return min(timed(work)[1] for _ in range(repeats))


def _peak_bytes(path: Path, expected: Graph) -> int:
    graph, peak = with_peak_bytes(partial(read_graph, path))
    if not np.array_equal(graph.indices, expected.indices):
        raise AssertionError(f"{path.name} was read as another graph")
    return peak


def _measure(edges: int, repeats: int) -> dict[str, tuple[float, float, int]]:
    """Return each file's seconds, igraph's seconds on the plain edge list, and peak bytes."""
    import igraph

    graph, measured = _random_graph(edges), {}
    with tempfile.TemporaryDirectory() as folder:
        paths = _write_files(Path(folder), graph)
        by_igraph = partial(igraph.Graph.Read_Edgelist, str(paths["edge list"]), directed=False)
        peer = _best_seconds(by_igraph, repeats)
        for kind, path in paths.items():
            peak = _peak_bytes(path, graph)  # This run also warms the kernels.
            measured[kind] = _best_seconds(partial(read_graph, path), repeats), peer, peak
    return measured


def run(options: Options) -> Iterator[Row]:
    if (graphs := indexed_graphs(options)) is not None:
        yield _misread(graphs)
    edges, repeats = (20_000, 1) if options.quick else (10**7, options.seeds)
    small, large = _measure(edges // 10, repeats), _measure(edges, repeats)
    for kind, (seconds, peer, peak) in large.items():
        small_seconds, _, small_peak = small[kind]
        detail = {"edges": edges, "seconds": seconds, "igraph_seconds": peer}
        yield Row(f"{kind}: time / igraph's", seconds / peer, at_most=1, detail=detail)
        yield Row(
            f"{kind}: time per edge / that at a tenth of the size",
            seconds / (10 * small_seconds),
            at_most=_LINEAR,
            detail={"seconds": seconds, "seconds_at_a_tenth": small_seconds},
        )
        yield Row(
            f"{kind}: memory per edge / that at a tenth of the size",
            peak / (10 * small_peak),
            at_most=_LINEAR,
            detail={"bytes_per_edge": peak / edges},
        )
