import csv
import json
import re

import numpy as np
import pytest

from semicut import dasgupta_cost, read_graph
from semicut.cli import main
from semicut.trees.files import write_tree

EDGES = "=a,b\nb,it's (c)\nit's (c),=a\nit's (c),d\nd,e\ne,$f^$\n$f^$,d\n"


@pytest.fixture
def graph_file(tmp_path):
    path = tmp_path / "graph.csv"
    path.write_text("source,target\n" + EDGES)
    return path


def result(capsys, *words):
    assert main([*map(str, words), "--json", "-q"]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_table_is_the_linkage_with_names(graph_file, tmp_path, capsys):
    table = tmp_path / "tree.csv"
    assert result(capsys, "tree", graph_file, "-o", table)["cost"] == 22
    linkage = np.loadtxt(table, delimiter=",", skiprows=1, usecols=range(4))
    assert dasgupta_cost(read_graph(graph_file), linkage) == 22
    assert np.all(np.diff(linkage[:, 2]) > 0)
    names = {
        name for row in list(csv.reader(table.read_text().splitlines()))[1:] for name in row[4:]
    }
    assert names == {"", "'=a", "b", "it's (c)", "d", "e", "$f^$"}


def test_newick_quotes_names_and_a_plot_takes_them_as_text(graph_file, tmp_path, capsys):
    newick, plot = tmp_path / "tree.nwk", tmp_path / "tree.png"
    result(capsys, "tree", graph_file, "-o", newick, "--plot", plot)
    text = newick.read_text()
    assert "'it''s (c)':" in text and plot.read_bytes().startswith(b"\x89PNG")
    shape = re.sub(r"('([^']|'')*'|[bde]):[^,)]+", "x", text)
    for _ in range(4):
        shape = re.sub(r"\(x,x\):[^,)]+", "x", shape)
    assert shape == "(x,x);\n"


def test_newick_of_a_deep_tree(tmp_path):
    n = 5000
    steps = np.arange(1, n)
    linkage = np.column_stack([np.append(0, n + steps[:-1] - 1), steps, steps, steps + 1])
    write_tree(tmp_path / "deep.nwk", linkage.astype(float), range(n))
    assert (tmp_path / "deep.nwk").read_text().startswith("(" * (n - 1) + "0:1,1:1):1,2:2)")


@pytest.mark.parametrize(("flags", "sizes"), [([], [3, 3]), (["--conductance"], [7, 7])])
def test_sparsest_writes_a_cut_and_a_proof(flags, sizes, graph_file, tmp_path, capsys):
    sides, proof = tmp_path / "sides.csv", tmp_path / "proof.npz"
    found = result(capsys, "sparsest", graph_file, *flags, "-o", sides, "--certificate", proof)
    assert (found["cut"], found["sizes"], found["sparsity"]) == (1, sizes, 1 / np.prod(sizes))
    assert 0.8 * found["sparsity"] < found["lower_bound"] <= found["sparsity"]
    assert result(capsys, "verify", graph_file, proof)["lower_bound"] == found["lower_bound"]
    assert result(capsys, "evaluate", graph_file, sides)["cut"] == 1


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["tree", "-o", "tree.xlsx"], ".nwk"),
        (["tree", "--plot", "tree.doc"], ".png"),
        (["tree", "-o", "graph.csv"], "of their own"),
        (["tree", "--n0", "3"], "n0"),
        (["sparsest", "-o", "missing/sides.txt"], "no folder"),
        (["sparsest", "-o", "same", "--certificate", "same"], "of their own"),
        (["sparsest", "--time-limit", "0"], "time_limit"),
    ],
)
def test_mistakes_are_refused_before_any_work(words, cause, graph_file, monkeypatch, capsys):
    monkeypatch.chdir(graph_file.parent)
    assert main([*words, "graph.csv"]) == 2
    printed = capsys.readouterr()
    assert cause in printed.err and not printed.out
    assert list(graph_file.parent.iterdir()) == [graph_file] and EDGES in graph_file.read_text()
