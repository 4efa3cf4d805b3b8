"""METIS, Matrix Market, DIMACS, GML, GraphML, Pajek and npz."""

import csv
import io

import numpy as np
import pytest
from formats_support import edge_table, read, table
from scipy import io as scipy_io
from scipy import sparse
from support import DATA, needs_data, random_graph

from semicut import InputError, read_graph
from semicut.graph import components

PATH = table((1, 2), (2, 3))
HEAVY = table((1, 2, 5), (2, 3, 0.5))
BANNER = "%%MatrixMarket matrix coordinate"


def graphml(body, keys='<key id="w" for="edge" attr.name="Weight"/>'):
    nodes = "".join(f'<node id="{name}"/>' for name in "123")
    return f'<graphml>{keys}\n<graph edgedefault="undirected">{nodes}\n{body}</graph></graphml>'


def gml(body):
    return f"graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ]\n{body} ]"


@pytest.mark.parametrize("name", ["graph.graph", "graph.txt", "graph"])
@pytest.mark.parametrize(
    ("text", "edges", "vertex_weights"),
    [
        ("3 2\n2\n1 3\n2\n", PATH, [1, 1, 1]),
        ("% c\n\n3 2 000\r\n% c\r\n2 \r\n3\t1\r\n2\r\n\r\n\r\n", PATH, [1, 1, 1]),
        ("3 2 1\n2 5\n1 5 3 .5\n2 5e-1", HEAVY, [1, 1, 1]),
        ("3 2 001\n2 5\n1 5 3 0,5\n2 0,5", HEAVY, [1, 1, 1]),
        ("3 2 10\n4 2\n0 1 3\n6 2\n", PATH, [4, 0, 6]),
        ("3 2 11 1\n4 2 5\n0 1 5 3 .5\n6 2 .5\n", HEAVY, [4, 0, 6]),
        ("3 2 100\n9 2\n9 1 3\n9 2\n", PATH, [1, 1, 1]),
        ("3 2 101\n9 2 5\n9 1 5 3 .5\n9 2 .5\n", HEAVY, [1, 1, 1]),
        ("3 2 110\n9 4 2\n9 0 1 3\n9 6 2\n", PATH, [4, 0, 6]),
        ("3 2 111\n9 4 2 5\n9 0 1 5 3 .5\n9 6 2 .5\n", HEAVY, [4, 0, 6]),
        ("5 2\n2\n1 3\n2", PATH, [1] * 5),
        ("4 2\n\n3\n2 4\n3\n", table((2, 3), (3, 4)), [1] * 4),
        ("3 3\n2 3\n1 3\n1 2\n", table((1, 2), (2, 3), (1, 3)), [1] * 3),
        ("2 0\n\n\n", {}, [1] * 2),
    ],
)
def test_metis_under_any_name(tmp_path, name, text, edges, vertex_weights):
    graph = read(tmp_path, text, name)
    assert edge_table(graph) == edges
    assert graph.vertex_weights.tolist() == vertex_weights
    assert graph.notes == ()


@pytest.mark.parametrize("name", ["graph.graph", "graph.txt"])
@pytest.mark.parametrize(
    "text", ["1 2\n2 3\n3 4\n4 1\n", "0 1\n1 2\n2 3\n3 0\n", "a b\nb c\nc d\nd a"]
)
def test_an_edge_list_is_not_metis_whatever_its_name(tmp_path, name, text):
    graph = read(tmp_path, text, name)
    assert (graph.n, graph.m) == (4, 4)


def test_one_of_several_vertex_weights_must_be_chosen(tmp_path):
    text = "2 1 10 2\n1 7 2\n3 8 1\n"
    with pytest.raises(InputError, match="--vertex-weights"):
        read(tmp_path, text).vertex_weights  # noqa: B018
    assert read(tmp_path, text, vertex_weights=2).vertex_weights.tolist() == [7, 8]
    assert read(tmp_path, text, vertex_weights="ignore").vertex_weights.tolist() == [1, 1]
    with pytest.raises(InputError, match="no vertex weight 3"):
        read(tmp_path, text, vertex_weights=3)
    with pytest.raises(InputError, match="no vertex weights"):
        read(tmp_path, "a b", vertex_weights=1)


@pytest.mark.parametrize(
    "text",
    [
        f"{BANNER} real symmetric\n%\n3 3 3\n2 1 5\n\n3 2 5D-1\n3 3 -1\n",
        f"{BANNER} real general\n3 3 5\n2 1 5\n1 2 5\n3 2 .5\n2 3 .5\n1 3 0\n",
        "%%MatrixMarket matrix array real symmetric\n3 3\n0\n5\n0\n0\n.5\n0\n",
        "c a road map\np sp 3 4\na 1 2 5\na 2 1 5\nc\na 2 3 .5\na 3 2 .5\n",
        gml(
            "edge [ source 1 target 2 weight 5 graphics [ weight 9 ] ]"
            "edge [ target 3 source 2 weight .5 ]"
        ),
        'Creator "graph [ 1"\n'
        + gml("edge [ source 1 target 2 value 5 ] edge [ source 3 target 2 value .5 ]"),
        graphml(
            '<edge source="1" target="2"/>'
            '<edge source="2" target="3"><data key="w">.5</data></edge>',
            '<key id="w" for="edge" attr.name="weight"><default>5</default></key>',
        ),
        "*Vertices 3\n*Arcs\n1 2 5 c Blue\n2 1 5\n*Edges\n2 3 0,25\n3 2 0,25\n",
        "title\n*vertices 3\n*matrix\n0 5 0\n5 0 .5\n0 .5 0\n*Partition p\n*Vertices 3\n1\n1\n2\n",
    ],
)
def test_formats_are_told_by_content(tmp_path, text):
    assert edge_table(read(tmp_path, text)) == HEAVY
    assert edge_table(read(tmp_path, text.encode("utf-16"), "g.csv", weights="ignore")) == PATH


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g.graph", "3 2\n2\n% c\n1 4\n2\n", "line 4: '4' is not a vertex number from 1 to 3"),
        ("g.graph", "3 2\n1\n0 2\n1\n", "line 3: '0' is not a vertex"),
        ("g.graph", "3 2\n2\n1 x\n2\n", "line 3: 'x' is not a vertex"),
        ("g.graph", "3 3\n2 3\n1 3\n1 2\n1 2\n", "line 5: .*more lines"),
        ("g.graph", "4 4\n2 4\n1 3\n", "cut short"),
        ("g.graph", "4 4\n2 4\n1 3\n2 4\n", "cut short"),
        ("g.graph", "2 1 1\n2 1\n1\n", "line 3: .* has 1 in all"),
        ("g.graph", "2 1 7\n2\n1\n", "line 1: a METIS header"),
        ("g.graph", "2 1 1\n2 -1\n1 -1\n", "line 2: .*negative.*--weights ignore"),
        ("g.graph", "2 1 10\n1 2\n-1 1\n", "line 3: .*--vertex-weights ignore"),
        ("g.txt", "4 3\n2\n1 3 9\n2 4\n3\n", "line 3: '9' is not a vertex"),
        ("g", f"{BANNER} real general\n%\n2 2 1\n\n1 2 nan\n", "line 5: .*NaN"),
        ("g", f"{BANNER} pattern general\n2 2 2\n1 2\n", "promises 2 entries, but 1"),
        ("g", f"{BANNER} pattern general\n2 3 1\n1 2\n", "square, not 2 by 3"),
        ("g", f"{BANNER} complex general\n2 2 1\n1 2 3 4\n", "line 3: .*complex.*--weights abs"),
        ("g", f"{BANNER} real skew-symmetric\n2 2 1\n2 1 3\n", "--weights abs"),
        ("g", "p edge 3 5\ne 1 2\n", "promises 5 edges"),
        ("g", gml("edge [ source 1 target 2\nweight -1 ]"), "line 3: .*negative"),
        ("g", gml("edge [ source 1 target 9 ]"), "line 2: no node has the id '9'"),
        ("g", gml("node [ id 1 ]"), "line 2: a second node"),
        ("g", gml("edge [ source 1 target 2 ]")[:-2], "cut short"),
        ("g", graphml('<edge source="1" target="2">\n<data key="w">INF</data></edge>'), "line 4"),
        ("g", graphml("<hyperedge/>"), "line 3: hyperedges"),
        ("g", graphml("<edge"), "line 3: bad XML"),
        ("g", "*Vertices 2\n*Edges\n1 2 -4\n", "line 3: .*negative"),
        ("g", "*Vertices 2\n*Edges\n1 3\n", "line 3: '3' is not a vertex"),
        ("g", "digraph G {\n a -> b;\n}\n", "DOT is not read"),
        ("g", '{"nodes": [1, 2], "links": []}', "JSON is not read"),
        ("g", "<!DOCTYPE html>\n<html><body>Not found</body></html>", "not <graphml>"),
        ("g", "version https://git-lfs.github.com/spec/v1\noid sha256:0\n", "LFS pointer"),
        ("g", "", "empty"),
        ("g", "# nothing\n", "no edges"),
        ("g", "source,target\n", "no edges"),
    ],
)
def test_faults_are_named(tmp_path, name, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text, name)


@pytest.mark.parametrize("writer", ["write_gml", "write_graphml", "write_pajek"])
def test_what_igraph_writes(tmp_path, writer):
    igraph = pytest.importorskip("igraph")
    names = ["Zoë & co", 'the "x"', "a [b]", "alone"]
    source = igraph.Graph(4, [(0, 1), (1, 2), (0, 1)], vertex_attrs={"name": names})
    source.es["weight"] = [1.5, 2, 1]
    getattr(source, writer)(str(tmp_path / "g"))
    graph = read_graph(tmp_path / "g")
    assert list(graph.names) == names
    assert edge_table(graph) == table((*names[:2], 2.5), (*names[1:3], 2))


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "bsr", "dia"])
def test_what_scipy_writes(tmp_path, layout):
    dense = random_graph(1, 9, weighted=True).adjacency().toarray()
    matrix = sparse.coo_array(dense).asformat(layout)
    sparse.save_npz(tmp_path / "g.npz", matrix)
    scipy_io.mmwrite(tmp_path / "sparse.mtx", matrix)
    scipy_io.mmwrite(tmp_path / "dense.mtx", dense)
    for name in ("g.npz", "sparse.mtx", "dense.mtx"):
        assert np.array_equal(read_graph(tmp_path / name).adjacency().toarray(), dense)


def test_a_negative_entry_of_an_npz_file_is_located(tmp_path):
    sparse.save_npz(packed := io.BytesIO(), sparse.csr_array([[0, -2], [-2, 0]]))
    with pytest.raises(InputError, match=r"row 0, column 1: .*--weights abs"):
        read(tmp_path, packed.getvalue())
    assert edge_table(read(tmp_path, packed.getvalue(), weights="abs")) == table((0, 1, 2))


@needs_data
def test_every_public_graph_has_its_listed_size_without_its_suffix_too(tmp_path):
    with (DATA / "index.csv").open(encoding="utf-8") as file:
        entries = [entry for entry in csv.DictReader(file) if entry["n"]]
    for at, entry in enumerate(entries):
        weights = "ignore" if "negative" in entry["notes"] else "auto"
        (link := tmp_path / str(at)).symlink_to(DATA / entry["path"])
        for path in (link.resolve(), link):
            graph = read_graph(path, weights=weights)
            listed = [int(entry[key]) for key in ("n", "m", "components")]
            assert [graph.n, graph.m, components(graph)[0]] == listed, entry["path"]
