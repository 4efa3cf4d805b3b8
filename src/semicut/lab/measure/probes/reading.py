"""Whether graphs are read rightly, and as fast as igraph reads them."""

import tempfile
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import igraph
import numpy as np

from semicut.formats import read_graph
from semicut.formats.output import write_graph
from semicut.graph import Graph, components
from semicut.lab.measure.instances import read_file
from semicut.lab.measure.stopwatch import Stopwatch


def misread(path: str, model: Mapping[str, Any]) -> dict[str, float]:
    """Compare a file with its line of index.csv."""
    listing = model["listing"]
    graph = read_file(
        Path(path), {"weights": "ignore" if "negative" in listing["notes"] else "auto"}
    ).graph
    listed = [listing[key] for key in ("n", "m", "components")]
    return {"misread": [graph.n, graph.m, components(graph)[0]] != listed}


def _write(kind: str, graph: Graph, plain: Path) -> Path:
    path = plain.with_suffix({"METIS file": ".graph", "weighted CSV with CRLF": ".csv"}[kind])
    if kind == "METIS file":
        write_graph(path, graph)
    else:
        rows = plain.read_bytes().replace(b" ", b",").replace(b"\n", b",2.5\r\n")
        path.write_bytes(b"# A graph\r\nSource,Target,Weight\r\n" + rows)
    return path


def speed(graph: Graph, stopwatch: Stopwatch, kind: str) -> dict[str, float]:
    """Time reading one kind of file, and igraph on the plain edge list."""
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder) / "graph.txt"
        write_graph(plain, graph)
        read = partial(read_graph, plain if kind == "edge list" else _write(kind, graph, plain))
        found, _, peak = stopwatch.traced(read)
        if not np.array_equal(found.indices, graph.indices):
            raise AssertionError(f"the {kind} was read as another graph")
        peer = stopwatch.best(partial(igraph.Graph.Read_Edgelist, str(plain), directed=False))
        return {"seconds": stopwatch.best(read), "igraph_seconds": peer, "peak_bytes": peak}
