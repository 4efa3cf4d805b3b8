import csv
import os
import stat

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import random_graph

from semicut import InputError, read_graph
from semicut.formats.escaping import figure_text, latex_text, newick_text, spreadsheet_text
from semicut.formats.output import atomic_write, check_writable, write_graph, write_partition
from semicut.formats.partition import read_partition
from semicut.graph import from_edges


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    (path := tmp_path / "out").write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_write(path) as file:
        file.write("half")
        raise KeyboardInterrupt
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_links_and_permissions_survive(tmp_path):
    (real := tmp_path / "real").write_text("old")
    real.chmod(0o640)
    (link := tmp_path / "link").symlink_to(real)
    with atomic_write(link) as file:
        file.write("né")
    assert link.is_symlink()
    assert (real.read_bytes(), stat.S_IMODE(real.stat().st_mode)) == ("né".encode(), 0o640)


def test_a_new_file_has_the_usual_permissions(tmp_path):
    (tmp_path / "usual").touch()
    with atomic_write(tmp_path / "new", "wb"):
        pass
    assert (tmp_path / "new").stat().st_mode == (tmp_path / "usual").stat().st_mode


def test_pipes_and_standard_output_are_written_in_place(tmp_path, capfd):
    os.mkfifo(fifo := tmp_path / "fifo")
    check_writable(fifo)
    reader = os.open(fifo, os.O_RDONLY | os.O_NONBLOCK)
    print("before")
    for path in (fifo, "/dev/stdout", "-"):
        with atomic_write(path) as file:
            file.write("1\n")
    assert os.read(reader, 9) == b"1\n"
    assert capfd.readouterr().out == "before\n1\n1\n"
    os.close(reader)


@pytest.mark.parametrize("name", ["", "missing/out", "new/", "x" * 300])
def test_unwritable_paths_are_reported(tmp_path, name):
    with pytest.raises(InputError, match="cannot write"):
        check_writable(f"{tmp_path}/{name}")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(
    "suffix", [".graph", ".graph.gz", ".mtx", ".npz", ".txt", ".csv.xz", ".tsv"]
)
def test_graphs_come_back_with_their_order_and_isolated_vertices(tmp_path, suffix, weighted):
    for seed, (n, density) in enumerate([(20, 0.05), (2, 1), (3, 1), (4, 0), (9, 0.5)]):
        graph = random_graph(seed, n, density, weighted=weighted)
        write_graph(tmp_path / f"g{suffix}", graph)
        assert all(map(np.array_equal, read_graph(tmp_path / f"g{suffix}").csr, graph.csr))


def test_vertex_weights_are_never_dropped_silently(tmp_path):
    with pytest.raises(InputError, match="vertex weights"):
        write_graph(tmp_path / "g.txt", random_graph(0, 9, vertex_weighted=True))


AWKWARD = ["=1+1", "'=1+1", "-5", "@x", "#a", "% b", "//c", "vertex", "part", "007", "7", "NA", ""]
NAMES = st.sampled_from(AWKWARD) | st.text("a1 ,;|\t\n\"'=-#{}()[]\\é<*:", max_size=5)


@settings(derandomize=True, deadline=None, database=None, max_examples=300)
@given(
    st.lists(NAMES, min_size=2, max_size=6, unique=True),
    st.sampled_from([".csv", ".csv", ".csv.gz", ""]),
)
def test_partitions_come_back_whatever_the_names(tmp_path_factory, names, suffix):
    path = tmp_path_factory.getbasetemp() / f"parts{suffix}"
    graph, labels = from_edges(len(names), [0], [1], names=names), np.arange(len(names)) % 2
    write_partition(path, graph, labels)
    assert read_partition(path, graph).labels.tolist() == labels.tolist()
    if suffix == ".csv":
        with path.open(newline="", encoding="utf-8") as file:
            cells = [row[0] for row in csv.reader(file)]
        assert cells == ["vertex", *map(spreadsheet_text, names)]


@pytest.mark.parametrize("name", ["=A1", "+a", "-2+3", "@SUM(1)", "\t=1", " =1", "-"])
def test_formulas_are_disarmed(name):
    assert spreadsheet_text(name) == "'" + name


def test_markup_is_escaped():
    assert latex_text("\\input{x}\n$") == r"\textbackslash{}input\{x\} \$"
    assert newick_text("a_b:1);") == "'a_b:1);'"
    assert figure_text("$\\x$") == r"\$\x\$"
