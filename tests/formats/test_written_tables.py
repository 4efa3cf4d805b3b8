"""Random graphs, as libraries write them, are read exactly or refused with advice that works."""

import ast
import io
import re

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from formats_support import edge_table, read
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy import io as scipy_io
from scipy import sparse

from semicut import InputError, read_graph

seeded = settings(
    derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
WORDS = ["ann", "bob", "cy", "di", "eve", "fay", "gus", "hal", "ivy", "jo", "kim", "lou"]
NAMINGS = {
    "from 0": lambda v: v,
    "from 1": lambda v: v + 1,
    "sparse": lambda v: 17 * v + 100,
    "words": WORDS.__getitem__,
    "tags": lambda v: "#" * (v % 2) + WORDS[v],
    "spaced": lambda v: WORDS[v] + " Lee" * (v % 3 > 0),
}


@st.composite
def networks(draw):
    seed, n = draw(st.integers(0, 10**6)), draw(st.integers(3, 12))
    rng, naming = np.random.default_rng(seed), draw(st.sampled_from(list(NAMINGS)))
    network = nx.compose(nx.random_labeled_tree(n, seed=seed), nx.gnp_random_graph(n, 0.2, seed))
    if weigh := draw(st.sampled_from([None, rng.random, lambda: int(rng.integers(1, 2000))])):
        nx.set_edge_attributes(network, {edge: weigh() for edge in network.edges}, "weight")
    return nx.relabel_nodes(network, NAMINGS[naming])


def by_text(table):
    return {
        frozenset(map(str, ends)): pytest.approx(weight, 1e-5) for ends, weight in table.items()
    }


def advised(path, options, depth=0):
    """Yield the graph as read, or as read after each piece of advice."""
    try:
        yield read_graph(path, **options)
    except InputError as error:
        for name, value in re.findall(r'\((\w+)=(True|False|"[^"]*")\)', str(error)) * (depth < 2):
            value = ast.literal_eval(value)
            # The advice on columns names the ends; the weights may follow them.
            for each in [value, f"{value},{int(value[-1]) + 1}"] if name == "columns" else [value]:
                yield from advised(path, options | {name: each}, depth + 1)


def check(path, network, must_read=False):
    right = by_text({(u, v): w for u, v, w in network.edges(data="weight", default=1)})
    try:
        readings = [read_graph(path)]
    except InputError as error:
        assert not must_read, (error, path.read_text())
        if re.search(r"line \d+: .*put quotes around", str(error)) and " Lee" in path.read_text():
            return
        readings = list(advised(path, {}))
    assert right in [by_text(edge_table(each)) for each in readings], path.read_text()


@settings(seeded, max_examples=250)
@given(networks(), st.sampled_from(",;\t"), st.booleans(), st.sampled_from([True, False, None]))
def test_pandas_lists_of_edges(tmp_path, network, sep, index, header):
    frame = nx.to_pandas_edgelist(network)
    frame = frame.set_axis(range(frame.shape[1]), axis=1) if header is None else frame
    decimal = "," if sep == ";" and index else "."
    frame.to_csv(
        path := tmp_path / "g.csv",
        sep=sep,
        index=index,
        header=header is not False,
        decimal=decimal,
    )
    check(path, network, must_read=bool(header))


@settings(seeded, max_examples=200)
@given(networks(), st.sampled_from(["both", "columns", "crosstab", "stacked"]))
def test_pandas_matrices(tmp_path, network, form):
    square, edges = nx.to_pandas_adjacency(network), nx.to_pandas_edgelist(network)
    if form == "crosstab":
        weights = edges.get("weight", np.ones(len(edges), int))
        square = pd.crosstab(edges["source"], edges["target"], weights, aggfunc="sum").fillna(0)
        if min(square.shape) < 2:
            return
    square = square.stack() if form == "stacked" else square
    if form != "columns" or isinstance(square.columns[0], str):
        square.to_csv(path := tmp_path / "g.csv", index=form != "columns")
        check(path, network, must_read=form == "both")


@settings(seeded, max_examples=200)
@given(networks(), st.sampled_from(" ,\t"), st.sampled_from([True, False, ["weight"]]))
def test_networkx_lists_of_edges(tmp_path, network, delimiter, data):
    if data is not False or not nx.is_weighted(network):
        nx.write_edgelist(network, path := tmp_path / "g.txt", delimiter=delimiter, data=data)
        check(path, network)


@settings(seeded, max_examples=100)
@given(networks(), st.sampled_from(["gml", "graphml", "pajek", "ncol", "mtx", "npz", "dense"]))
def test_formats_of_networkx_igraph_and_scipy(tmp_path, network, form):
    path, numbered = (
        tmp_path / f"g.{form}",
        nx.convert_node_labels_to_integers(network, form == "mtx"),
    )
    matrix = nx.to_scipy_sparse_array(network, dtype=float)
    if form in ("gml", "graphml", "pajek"):
        getattr(nx, f"write_{form}")(network, path)
    elif form == "ncol":
        network = nx.relabel_nodes(network, lambda v: str(v).replace(" ", "_"))
        named = igraph.Graph.from_networkx(network, vertex_attr_hashable="name")
        named.write_ncol(str(path), weights="weight" if nx.is_weighted(network) else None)
    else:
        write = {"mtx": scipy_io.mmwrite, "npz": sparse.save_npz}.get(form)
        write(path, matrix) if write else np.savetxt(path, matrix.toarray())
        network = nx.relabel_nodes(numbered, int)
    check(path, network, must_read=form != "ncol")


@settings(seeded, max_examples=150)
@given(networks(), st.data())
def test_every_row_and_column_is_used_or_named_in_a_note(tmp_path, network, data):
    frame = nx.to_pandas_edgelist(network).assign(colour="red", year=2020)
    frame.to_csv(text := io.StringIO(), index=False)
    lines, extras = text.getvalue().splitlines(), ["# a remark", "% more", "", ",,,"]
    edges = len(lines) - 1
    for extra in data.draw(st.lists(st.sampled_from([*extras, lines[0]]), max_size=4)):
        lines.insert(data.draw(st.integers(1, len(lines))), extra)
    lines = ["My network"] * data.draw(st.booleans()) + lines

    graph = read(tmp_path, "\n".join(lines))

    skipped = [note.partition(" as ")[0] for note in graph.notes if note.startswith("skipped")]
    named = {int(number) for note in skipped for number in re.findall(r"\d+", note)}
    filled = {number for number, line in enumerate(lines, 1) if line.strip(",")}
    assert graph.m == edges == len(filled - named) - 1 and named <= filled
    assert any("'colour', 'year'" in note for note in graph.notes)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("src_ip,src_port,dst_ip,dst_port", "{u},80,{v},443"),
        ("source_airport,source_airport_id,destination_airport,seats", "{u},{at},{v},1"),
        ("origin_city,origin_state,dest_city,dest_state", "{u},X,{v},X"),
        ("timestamp,caller,callee", "170000000{at},{u},{v}"),
        ("year,exporter,importer,value", "2020,{u},{v},1"),
        ("trip_id,pickup,dropoff", "9{at}7,{u},{v}"),
        (",index,caller,callee", "{at},{at},{u},{v}"),
    ],
)
@pytest.mark.parametrize("naming", ["sparse", "words"])
def test_ends_that_are_not_the_first_columns(tmp_path, header, row, naming):
    network = nx.relabel_nodes(nx.wheel_graph(5), NAMINGS[naming])
    lines = [row.format(u=u, v=v, at=at) for at, (u, v) in enumerate(network.edges)]
    (path := tmp_path / "edges.csv").write_text("\n".join([header, *lines]))

    check(path, network)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("New York Boston\nBoston Los Angeles\nBoston San Diego\n", "more than two names"),
        ("Room 1 Room 2\nRoom 2 Room 3\nRoom 3 Room 1\n", "more than two names"),
        ("2,12,13\n0,10,11\n3,13,10\n1,11,12\n", "may number the rows"),
        (",e1,e2\nann,1,0\nbob,1,1\ncy,0,1\n", "different kinds of vertex"),
        ("1,0,0,1\n0,1,1,0\n1,1,0,0\n" * 4, "different vertices"),
        ("u,1,2,3,All\n1,1,1,0,2\n2,0,0,1,1\n3,1,1,0,2\nAll,2,2,1,5\n", "totals"),
        ("u,a,b,c,All\na,0,1,1,2\nb,1,0,1,2\nc,1,1,0,2\nAll,2,2,2,6\n", "totals"),
        ("0 1 2 3\n1 2 3 0\n", "edge_index"),
        ("uid,iid\n1,2\n2,3\n3,1\n1,4\n", "two kinds"),
        ("source_user,target_item\n1,2\n2,3\n3,1\n1,4\n", "two kinds"),
    ],
)
def test_a_table_that_only_looks_like_edges_is_asked_about(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text)


def test_a_header_is_no_list_of_neighbours(tmp_path):
    assert read(tmp_path, "source,target\na,b\nc,\nb,d\n", format="adjlist").n == 4
