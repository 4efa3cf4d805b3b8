"""What the tests of files share."""

import json

from semicut.cli import main
from semicut.formats import read_graph


def saved(folder, content, name="graph.txt"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read(folder, content, name="graph.txt", **options):
    return read_graph(saved(folder, content, name), **options)


def edge_table(graph):
    """Return each edge's weight by the names of its ends, whatever the order of the vertices."""
    return {
        frozenset((graph.names[tail], graph.names[head])): weight
        for tail, head, weight in zip(*graph.edges(), strict=True)
    }


def table(*edges):
    return {frozenset(edge[:2]): edge[2] if len(edge) > 2 else 1 for edge in edges}


def command(capsys, *words):
    """Run a command with --json; return its status, its result and its standard error."""
    status = main([*map(str, words), "--json"])
    printed = capsys.readouterr()
    return status, json.loads(printed.out or "null"), printed.err
