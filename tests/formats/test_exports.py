"""What pandas, NumPy and neighbouring tools export is read rightly, or refused by its cause."""

import errno
import io

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from formats_support import command, edge_table, read, table
from sklearn.metrics.pairwise import rbf_kernel
from support import DATA, needs_data

import semicut
from semicut import InputError, as_graph
from semicut.formats.output import atomic_write

EDGES = [(10, 11, 5), (11, 12, 7), (12, 10, 9), (12, 13, 2), (13, 14, 3), (14, 10, 4)]
SQUARE = nx.to_pandas_adjacency(nx.Graph([(u, v, {"weight": w}) for u, v, w in EDGES]), dtype=int)
WORDED = SQUARE.rename(index="n{}".format, columns="n{}".format)


def total(graph):
    return graph.edges()[2].sum()


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("n", [3, 5, 40])
def test_a_matrix_that_is_symmetric_but_for_rounding_stands(dtype, n, tmp_path):
    points = (np.random.default_rng(0).normal(size=(n, 7)) + 5).astype(dtype)
    kernels = [abs(np.corrcoef(points, dtype=dtype)), rbf_kernel(points)]
    assert n < 40 or any((kernel != kernel.T).any() for kernel in kernels)
    for kernel in kernels:
        np.savetxt(text := io.StringIO(), kernel)
        texts = text.getvalue(), pd.DataFrame(kernel).to_csv()
        for graph in as_graph(kernel), *(read(tmp_path, each) for each in texts):
            assert total(graph) == pytest.approx(np.triu(kernel, 1).sum(), 1e-5)


@pytest.mark.parametrize(("there", "back"), [(0.5, 0.5000001), (10**12, 10**12 + 1)])
def test_a_real_asymmetry_adds_up(there, back):
    assert total(as_graph(np.array([[0, there], [back, 0]]))) == there + back


def test_parallel_edges_count_and_masked_entries_do_not():
    pairs = [(0, 1), (1, 0), (0, 1), (1, 2)]
    for source in nx.MultiGraph(pairs), igraph.Graph(pairs):
        assert edge_table(as_graph(source)) == table((0, 1, 3), (1, 2))
        assert total(as_graph(source, weights="ignore")) == 2
    assert total(as_graph(nx.MultiDiGraph(pairs), weights="count")) == 4
    masked = np.ma.masked_greater(SQUARE.to_numpy(), 5)
    assert total(as_graph(masked)) == 14


@pytest.mark.parametrize("text", ["1 2\n2 1\n1 2\n2 3\n", "1 2 9\n2 1 9\n1 2 9\n2 3 9\n"])
def test_repeats_can_be_counted(tmp_path, text):
    assert edge_table(read(tmp_path, text, weights="count")) == table((1, 2, 3), (2, 3))


def test_an_edge_that_a_format_lists_from_both_ends_counts_once(tmp_path):
    for text, name in ("3 2\n2\n1 3\n2\n", "g.graph"), (WORDED.to_csv(), "g.csv"):
        assert not read(tmp_path, text, name, weights="count").weighted


def exports():
    named = pd.DataFrame(EDGES, columns=["source", "target", "weight"])
    again = pd.read_csv(io.StringIO(pd.DataFrame(EDGES, columns=["a1", "b7", "x"]).to_csv()))
    for sep in ",;\t":
        yield from (frame.to_csv(sep=sep) for frame in (named, pd.DataFrame(EDGES), again))
        for square in SQUARE, WORDED:
            for axes in (None, None), ("source", "target"), ("gene", "partner"):
                stacked = square.rename_axis(index=axes[0], columns=axes[1]).stack()
                yield stacked.to_csv(sep=sep)
                yield stacked.reset_index().to_csv(sep=sep, index=False)
                yield stacked.reset_index().to_csv(sep=sep)
            yield square.to_csv(sep=sep)
            yield square.melt(ignore_index=False).to_csv(sep=sep)
        yield pd.DataFrame(EDGES).reset_index().to_csv(sep=sep, index=False)
        yield named.set_axis(list("abw"), axis=1).rename_axis("Obs").to_csv(sep=sep)


@pytest.mark.parametrize("text", list(exports()), ids=lambda text: text[:30])
def test_pandas_exports(tmp_path, text):
    graph = read(tmp_path, text, "g.csv")
    assert (graph.n, graph.m, total(graph)) == (5, 6, 30)


@pytest.mark.parametrize("width", [2, 3])
def test_a_numbered_header_is_put_to_the_user(tmp_path, width):
    text = pd.DataFrame([edge[:width] for edge in EDGES]).to_csv(index=False)
    with pytest.raises(InputError, match=r"line 1: .*--header yes"):
        read(tmp_path, text)
    assert edge_table(read(tmp_path, text, header=True)) == table(*(e[:width] for e in EDGES))


@pytest.mark.parametrize("mark", ["NA", ".", ".a", "NaN", "<NA>", "NULL", "missing"])
def test_a_missing_value_is_no_vertex_and_no_weight(tmp_path, mark):
    for text in f"1,2\n2,{mark}\n", f"1,2,3\n2,3,{mark}\n3,1,2\n":
        with pytest.raises(InputError, match="line 2"):
            read(tmp_path, text)


def test_na_is_a_name_only_where_it_can_be(tmp_path):
    assert "'NA' as a vertex" in read(tmp_path, "ZA,NA\nNA,BW\n").notes[0]
    with pytest.raises(InputError, match=r"line 3: .*'NA'"):
        read(tmp_path, '"from","to"\n"ann","bob"\n"bob",NA\n')


@pytest.mark.parametrize(
    "name, twin", [("ann", "Ann"), ("cy", "CY"), ("cy", "\uff43\uff59"), ("j", "J"), ("cy", "cy.")]
)
def test_names_that_look_alike_stay_apart_with_a_note(tmp_path, name, twin):
    graph = read(tmp_path, f"source,target\n{name},bob\nbob,eve\neve,{twin}\n")
    assert graph.n == 4
    assert f"'{name}' and '{twin}' are different vertices" in graph.notes


def test_whole_numbers_have_one_name_beside_words_but_not_beside_versions(tmp_path):
    graph = read(tmp_path, "1,2.0\n2,hub\nhub,1.0\n")
    assert edge_table(graph) == table(("1", "2"), ("2", "hub"), ("hub", "1"))
    assert edge_table(read(tmp_path, "1;2,0\n2;hub\nhub;1,0\n")) == edge_table(graph)
    assert read(tmp_path, "1,1.0\n1.0,1.1\n").n == 3


@pytest.mark.parametrize(
    "text",
    [
        "source,target\nLee, Ann,Fox, Bob\nFox, Bob,Ray, Cy\n",
        "New York Boston\nBoston Los Angeles\nAlbany New York\n",
        "Boston Albany\nAlbany Troy\nTroy New York\n",
    ],
)
@pytest.mark.parametrize("weights", ["auto", "ignore"])
def test_names_that_hold_the_separator_are_refused(tmp_path, text, weights):
    with pytest.raises(InputError, match="put quotes around"):
        read(tmp_path, text, weights=weights)


@pytest.mark.parametrize("header", ["source,target,key\n", "source,target,ekey\n"])
def test_a_key_is_no_weight(tmp_path, header):
    graph = read(tmp_path, header + "a,b,0\nb,c,0\nb,c,1\nb,c,2\nc,d,0\n")
    assert edge_table(graph) == table("ab", "bc", "cd")


@pytest.mark.parametrize("copies", [1, 4])
def test_the_advice_on_an_edge_index_leads_to_its_graph(tmp_path, copies):
    text = "0 1 2 2 " * copies + "\n" + "1 2 0 3 " * copies + "\n"
    with pytest.raises(InputError, match="--format edge_index"):
        read(tmp_path, text)
    graph = read(tmp_path, text, format="edge_index")
    assert edge_table(graph) == table((0, 1), (1, 2), (2, 0), (2, 3))


@pytest.mark.parametrize(
    ("name", "text", "called"),
    [
        ("g.hgr", "3 4 1\n5 1 2\n1 2 3\n5 3 4\n", "hMETIS"),
        ("g.txt", "# a\nb 5\nc 3\n# b\nc 2\n", "LGL"),
        ("g.txt", "1 ann\n2 bob\n3 cy\n#\n1 2\n2 3\n", "TGF"),
        ("g.grf", "0\n3 4\n0 000\n1 1\n2 0 2\n1 1\n", "Scotch"),
        ("g.txt", "t # 0\nv 0 1\nv 1 1\ne 0 1 1\n", "gSpan"),
        ("g.txt", "#run.py\n# GMT today\n# \na 1\nb {}\nb 0\n", "multiline"),
        ("g.ele", "2 3 0\n1 1 2 3\n2 2 3 4\n", "Triangle"),
    ],
)
def test_neighbouring_formats_are_refused_by_name(tmp_path, name, text, called):
    with pytest.raises(InputError, match=called):
        read(tmp_path, text, name)


@pytest.mark.parametrize("n", [4, 5, 9])
@pytest.mark.parametrize("labels", ["none", "both", "columns", "numbered"])
def test_a_matrix_that_was_cut_off_is_never_another_graph(tmp_path, n, labels):
    upper = np.triu(np.random.default_rng(n).integers(1, 9, (n, n)), 1)
    names = None if labels == "numbered" else [f"v{letter}" for letter in "abcdefghi"[:n]]
    frame = pd.DataFrame(upper + upper.T, names, names)
    text = frame.to_csv(header=labels != "none", index=labels == "both")
    whole, lines = edge_table(read(tmp_path, text)), text.splitlines(keepends=True)
    for end in range(len("".join(lines[:3])), len(text)):
        try:
            graph = read(tmp_path, text[:end])
        except InputError:
            continue
        assert edge_table(graph) == whole, text[:end]


@pytest.mark.parametrize("rest", ["", '3 "c"\n', '3 "c"\n*Edges\n1 2 5\n2 3'])
def test_a_pajek_file_that_was_cut_off_is_refused(tmp_path, rest):
    with pytest.raises(InputError, match="cut off"):
        read(tmp_path, '*Vertices 3\n1 "a"\n2 "b"\n' + rest)


def test_any_spelling_of_zero_is_no_edge_in_pajek(tmp_path):
    text = "*Vertices 3\n*Matrix\n0 1 0.0e+00\n1 0 1\n-0.0 1 0\n"
    assert read(tmp_path, text, weights="ignore").m == 2


@pytest.mark.parametrize("order", [("weight", "Weight"), ("Weight", "weight"), ("Weight",)])
@pytest.mark.parametrize("write", [nx.generate_gml, nx.generate_graphml])
def test_keys_that_differ_in_case_are_different_keys(tmp_path, order, write):
    source = nx.Graph()
    source.add_nodes_from([("a", {"ID": "x"}), ("b", {"ID": "x"})])
    source.add_edge("a", "b", **{key: 2 if key == max(order) else 9 for key in order})
    assert edge_table(read(tmp_path, "\n".join(write(source)))) == table(("a", "b", 2))


@needs_data
@pytest.mark.parametrize(
    ("words", "right"),
    [
        ("nearly_symmetric.csv", {"cut": 0.3}),
        ("float_ids_mixed.csv", {"n": 5, "m": 4, "cut": 1}),
        ("multi_ekey.csv", {"n": 4, "m": 3}),
        ("stacked.csv", {"n": 3, "m": 2, "cut": 2}),
        ("numbered_header.csv --header yes", {"n": 3, "m": 3, "cut": 12}),
        ("edge_index.txt --format edge_index", {"n": 8, "m": 13, "cut": 1}),
        ("zeros.net --weights ignore", {"n": 3, "m": 2}),
        ("two_cases.gml", {"n": 2, "m": 1, "cut": 2}),
        ("hashtags.csv", {"n": 6, "m": 4}),
        ("updates.csv", {"n": 4, "m": 4, "cut": 2}),
        ("distance.csv", "--weights ignore"),
        ("distance.csv --columns 1,2,3", {"cut": 2}),
        ("thousands.csv", "--decimal"),
        ("thousands.csv --decimal ,", {"cut": 800}),
        ("ratings.csv", "--two-mode"),
        ("ratings.csv --two-mode yes", {"n": 5, "m": 4}),
        ("incidence.csv", "--two-mode"),
        ("incidence.csv --two-mode yes", {"n": 6, "m": 6}),
        ("index_no_header.csv", "--columns 2,3"),
        ("pandas_header.csv", "--header yes"),
        ("two_pieces.vtu", {"n": 5, "m": 4}),
        ("voxels.vtu", {"n": 4, "m": 3}),
        *((name, {"n": 4, "m": 4}) for name in ("pixels.vtu", "own_points.vtu")),
        *((f"{name}.msh", {"n": 8, "m": 8}) for name in ("two_groups", "save_all", "partitioned")),
        ("gmsh_order2.mesh", {"n": 8, "m": 8}),
        ("periodic.msh", {"n": 9, "m": 15}),
        ("subdomain.mesh", {"n": 2, "m": 1}),
        ("numbered_header.csv", "--header yes"),
        ("edge_index.txt", "--format edge_index"),
        ("path4w.hgr", "hMETIS"),
        ("triangle.lgl", "LGL"),
    ],
)
def test_the_shared_cases(capsys, words, right):
    name, *flags = words.split()
    status, result, notes = command(capsys, "cut", DATA / "cases" / name, *flags)
    if isinstance(right, str):
        assert status == 2 and right in notes
    else:
        assert right.items() <= result.items()


def test_a_failed_write_names_its_file(tmp_path):
    with pytest.raises(OSError, match=r"parts\.csv"), atomic_write(tmp_path / "parts.csv"):
        raise OSError(errno.ENOSPC, "No space left on device")


def test_vertex_weights_are_sent_to_the_graph():
    with pytest.raises(InputError, match="as_graph"):
        semicut.partition(SQUARE, 3, vertex_weights=[1] * 5)


@pytest.mark.parametrize("n", [3, 4, 9])
@pytest.mark.parametrize("mark", ["", "NaN", "NA"])
def test_a_matrix_may_leave_out_its_diagonal(tmp_path, n, mark):
    upper = np.triu(np.random.default_rng(n).random((n, n)), 1)
    frame = pd.DataFrame(np.where(np.eye(n), np.nan, upper + upper.T))
    for labelled in True, False:
        graph = read(tmp_path, frame.to_csv(header=labelled, index=labelled, na_rep=mark))
        assert (graph.n, total(graph)) == (n, pytest.approx(upper.sum()))


@pytest.mark.parametrize(
    "text",
    [
        "0,1,2\n0,2,1\n2,0,4\n1,4,0\n",
        "0,0,2,1\n1,2,0,4\n2,1,4,0\n",
        " 0 1 2\n0 0 2 1\n1 2 0 4\n2 1 4 0\n",
        ",a,b,c\n0,0,1,2\n1,0,2,1\n2,1,2,4\n3,2,2,8\n",
    ],
)
def test_tiny_tables_that_resemble_each_other(tmp_path, text):
    assert edge_table(read(tmp_path, text)) == table((0, 1, 2), (0, 2, 1), (1, 2, 4))


def test_a_frame_of_edges_is_no_matrix_even_if_square():
    with pytest.raises(InputError, match="from_edges"):
        as_graph(pd.DataFrame(EDGES[:3], columns=["source", "target", "weight"]))


def test_a_cut_off_matrix_whose_first_column_counts_is_refused(tmp_path):
    with pytest.raises(InputError, match="cut off"):
        read(tmp_path, "a,b,c,d\n0,1,2,0\n1,0,3,1\n2,3,0,4\n")
