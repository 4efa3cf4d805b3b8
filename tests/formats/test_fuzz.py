"""Mutated files give a sound graph or a clear error, by both routes alike."""

import gzip
import io
import logging
import os
import random

import numpy as np
import pytest
from formats_support import edge_table, saved
from scipy import sparse

from semicut import InputError, read_graph
from semicut.formats import numeric
from semicut.formats.partition import read_partition
from semicut.graph import from_edges

ROUNDS = int(os.environ.get("SEMICUT_FUZZ_ROUNDS", 150))
sparse.save_npz(NPZ := io.BytesIO(), sparse.csr_array([[0, 2], [2, 0]]), compressed=False)
GRAPHS = [
    ("g.graph", b"% c\n4 3 11\n1 2 5\n2 1 5 3 2\n1 2 2 4 1.5\n3 3 1.5\n"),
    ("g", b"4 3\n2\n1 3\n2 4\n3\n"),
    ("g.txt", b"# from to\n1 2\n2 3\n3 4\n4 1\n10 1\n"),
    ("g.txt", b"% bip posweighted\n1 2 1 1217567877\n2 3 2 1217567878\n"),
    ("g.txt", b"a b {'weight': 2}\nb c {}\n"),
    ("g.csv", b"source,target,weight\n1,2,3\n2,3,0.5\n3,4,1\n"),
    ("g.csv", b'Title\n;From;To;Weight\n0;"a b";c;1,5\n1;c;d;2\n'),
    ("g.csv", b",a,b,c\na,0,1,0\nb,1,0,2\nc,0,2,0\n"),
    ("g.adjlist", b"1: 2 3\n2: 3\n4:\n"),
    ("g", b"%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 1.5\n3 2 2\n"),
    ("g", b"%%MatrixMarket matrix array complex hermitian\n2 2\n0 0\n1 0\n0 0\n"),
    ("g", b"c x\np edge 3 2\ne 1 2\ne 2 3\n"),
    (
        "g",
        b'graph [ node [ id 1 label "a" weight 2 ] node [ id 2 ]\n'
        b"edge [ source 1 target 2 weight 3 ] ]",
    ),
    (
        "g",
        b'<graphml>\n<key id="w" attr.name="weight">\n<default>2</default>\n</key>\n<graph>\n'
        b'<node id="a"/>\n<node id="b"/>\n<edge source="a" target="b">\n<data key="w">3</data>\n'
        b"</edge>\n</graph>\n</graphml>",
    ),
    ("g", b'*Vertices 3\n1 "a"\n*Arcs\n1 2 2\n*Edgeslist\n1 2 3\n*Matrix\n0 1 0\n0 0 1\n1 0 0\n'),
    ("g", NPZ.getvalue()),
    ("g", gzip.compress(b"1 2\n2 3\n", mtime=0)),
]
PARTITIONS = [
    b"0\n1\n1\n",
    b"vertex,part\na,0\nb,1\nc,1\n",
    b"t\n,id,x\n0,c,red\n1,b,red\n2,a,blue\n",
]
PIECES = [
    *(bytes([byte]) for byte in b"\n\r\t ,;|#%\"'[]{}()<>*:-+.019e\\\x00\x0c\xff"),
    *(b"nan", b"1e999", b"9" * 30, b"9" * 5000, b"\n\n", b"weight", "²\xa0٣".encode(), b"&#0;"),
]
OPTIONS = [{}] * 8 + [
    *({"weights": mode} for mode in ("ignore", "abs")),
    *({"header": header} for header in (True, False)),
    *({"format": name} for name in ("metis", "mtx", "matrix", "adjlist", "gml", "edgelist")),
    *({"columns": "2,1,3"}, {"separator": ","}, {"decimal": ","}, {"vertex_weights": 1}),
]


def mutated(content, rng):
    for _ in range(rng.randint(1, 3)):
        at, kind = rng.randrange(len(content) + 1), rng.randrange(5)
        if kind < 2:
            content = content[:at] + rng.choice(PIECES) + content[at + kind :]
        elif kind == 2:
            content = content[:at] + content[at + rng.choice((1, 3, 10, 1000)) :]
        else:
            lines = content.split(b"\n")
            line = lines.pop(rng.randrange(len(lines))) if kind == 3 else rng.choice(lines)
            lines.insert(rng.randrange(len(lines) + 1), line)
            content = b"\n".join(lines)
    return content


def outcome(path, options):
    try:
        graph = read_graph(path, **options)
    except InputError as error:
        assert str(error).startswith(str(path))
        return None
    matrix = graph.adjacency()
    assert (matrix != matrix.T).nnz == 0
    assert not matrix.diagonal().any()
    assert np.all((graph.weights > 0) & np.isfinite(graph.weights))
    assert isinstance(graph.names, range) or len(set(graph.names)) == graph.n
    return graph.n, edge_table(graph)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("seed", range(len(GRAPHS)))
def test_mutated_graphs(tmp_path, monkeypatch, caplog, seed):
    caplog.set_level(logging.ERROR, "semicut")
    rng, (name, content) = random.Random(seed), GRAPHS[seed]
    assert outcome(saved(tmp_path, content, name), {})
    for _ in range(ROUNDS):
        path, options = saved(tmp_path, mutated(content, rng), name), rng.choice(OPTIONS)
        interpreted = outcome(path, options)
        with monkeypatch.context() as patch:
            patch.setattr(numeric, "COMPILED_FROM_BYTES", 0)
            assert outcome(path, options) == interpreted, (path.read_bytes(), options)


@pytest.mark.parametrize("seed", range(len(PARTITIONS)))
def test_mutated_partitions(tmp_path, seed):
    rng, graph = random.Random(seed), from_edges(3, [0, 1], [1, 2], names=list("abc"))
    for _ in range(3 * ROUNDS):
        try:
            labels, names = read_partition(saved(tmp_path, mutated(PARTITIONS[seed], rng)), graph)
        except InputError:
            continue
        assert labels.shape == (3,)
        assert 0 <= labels.min() <= labels.max() < len(names)
