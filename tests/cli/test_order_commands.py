import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from formats_support import command
from scipy import io, sparse
from support import grid

import semicut
from semicut.cli import main
from semicut.formats.output import write_graph


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_graph("g.graph", grid(20, 40))


@pytest.mark.parametrize("value", [-2.0, 1j])
def test_order_writes_each_rows_position(capsys, value):
    tails, heads, _ = grid(20, 40).edges()
    io.mmwrite("a.mtx", sparse.coo_array((np.full(tails.size, value), (tails, heads)), (800, 800)))
    summary = command(capsys, "order", "a.mtx", "-o", "a.iperm", "--plot", "a.png")[1]
    found = semicut.order(grid(20, 40))
    assert np.array_equal(np.argsort(np.loadtxt("a.iperm", int)), found.permutation)
    assert (summary["entries"], summary["operations"]) == (found.entries, found.operations)
    assert Path("a.png").stat().st_size


def test_a_table_of_positions_has_the_names(capsys):
    Path("star.txt").write_text("hub a\nhub b\nhub c\n")
    assert command(capsys, "order", "star.txt", "-o", "star.csv")[1]["entries"] == 7
    assert Path("star.csv").read_text().splitlines()[:2] == ["vertex,position", "hub,3"]


def test_separator_writes_three_labels(capsys):
    words = "separator", "g.graph", "--imbalance", "10%", "-o", "g.part", "--plot", "g.png"
    summary = command(capsys, *words)[1]
    assert summary["separator"] == 20
    assert np.bincount(np.loadtxt("g.part", int)).tolist() == summary["sizes"]
    assert Path("g.png").stat().st_size


def test_an_empty_side_is_pointed_out(capsys):
    write_graph("clique.graph", semicut.as_graph(1 - np.eye(20)))
    assert main(["separator", "clique.graph", "--plot", "clique.png"]) == 0
    assert "one side weighs nothing" in capsys.readouterr().err


@pytest.mark.skipif(not shutil.which("cmpfillin"), reason="METIS's programs are absent")
def test_metis_counts_the_same_fill_from_our_file(capsys):
    assert main(["ndmetis", "-seed=3", "-nseps=2", "-ccorder", "g.graph"]) == 0
    ours = capsys.readouterr()
    theirs = subprocess.check_output(["cmpfillin", "g.graph", "g.graph.iperm"], text=True)
    assert re.search("Nonzeros.*", ours.out)[0] == re.search("Nonzeros.*", theirs)[0]
    assert "no effect: -nseps, -ccorder" in ours.err
