"""The compiled route gives what the interpreted one gives, and only large files take it."""

import subprocess
import sys

import numpy as np
import pytest
from formats_support import edge_table, read, saved
from support import random_graph

from semicut import InputError, read_graph
from semicut.formats import edge_list, numeric, source
from semicut.formats.output import write_graph
from semicut.formats.tokenizer import powers_of_ten, tokenize


@pytest.fixture
def compiled(monkeypatch):
    """Make every file a large one, of many blocks."""
    monkeypatch.setattr(numeric, "COMPILED_FROM_BYTES", 0)
    monkeypatch.setattr(source, "_BLOCK_BYTES", 16)


def tokenized(words):
    text = np.frombuffer(" ".join(words).encode() + b"\n", dtype=np.uint8)
    values = np.empty(len(words))
    with np.errstate(over="ignore"):
        assert tokenize(text, -1, powers_of_ten(), values, np.empty(1, np.int32))[0] == len(words)
    return values


@pytest.mark.parametrize("spelling", ["{!r}", "{:.18e}", "{:.6g}", "{:+.3E}"])
def test_reals_are_rounded_as_python_rounds_them(spelling):
    rng = np.random.default_rng(0)
    numbers = rng.normal(size=20_000) * 10.0 ** rng.integers(-100, 100, 20_000)
    words = [spelling.format(number) for number in numbers.tolist()]
    values, expected = tokenized(words), np.array(list(map(float, words)))
    declined = np.isnan(values)
    assert np.array_equal(values[~declined], expected[~declined])
    assert declined.mean() < 0.005


def test_other_words_are_not_numbers():
    words = ["-", ".", "e5", "1e", "1e+", "1.2.3", "1x", "1-2", "0x1", "1e999", "1" * 25]
    assert np.isnan(tokenized(words)).all()


@pytest.mark.parametrize(
    "text",
    [
        "# SNAP\r\n5\t9\r\n\r\n# more\r\n9\t70\r\n70\t5",
        "Source,Target,Weight,Type\n1,2,0.5,x\n2,3,1e-3,y\n",
        "weight;to;from\n7; 1; 2;\n8;2;3;\n;;\n",
        "1 2 {}\n2 999999999999999 {}\n",
        "% asym posweighted\n1 2 3 1217567877\n1 2 4 1217567878\n",
    ],
)
def test_regular_tables_never_reach_the_interpreted_reader(tmp_path, request, monkeypatch, text):
    expected = read(tmp_path, text)
    request.getfixturevalue("compiled")
    monkeypatch.setattr(edge_list, "_parsed", None)
    graph = read(tmp_path, text)
    assert (list(graph.names), edge_table(graph)) == (list(expected.names), edge_table(expected))


@pytest.mark.parametrize("last", ["007", "1.5", "x", str(2**53 + 1), '"4 5"', "é"])
def test_a_late_name_is_not_taken_for_a_number(tmp_path, compiled, last):
    graph = read(tmp_path, "".join(f"{i} {i + 1}\n" for i in range(600)) + f"7 {last}\n")
    assert (graph.n, str(graph.names[-1])) == (602, last.strip('"'))


@pytest.mark.parametrize("row", ["1,2,-3", "1,2,nan", "1,,3", "1,2", "1,2,3,4"])
def test_a_late_fault_names_its_line(tmp_path, compiled, row):
    with pytest.raises(InputError, match="line 603:"):
        read(tmp_path, "# c\n\n" + "1,2,3\n" * 600 + row)


@pytest.mark.parametrize("suffix", [".graph", ".mtx", ".txt", ".csv"])
def test_written_graphs_come_back_exactly(tmp_path, compiled, suffix):
    graph = random_graph(3, 40, 0.05, weighted=True, vertex_weighted=suffix == ".graph")
    write_graph(tmp_path / f"g{suffix}", graph)
    again = read_graph(tmp_path / f"g{suffix}")
    assert all(map(np.array_equal, again.csr, graph.csr))


def test_a_small_file_needs_no_kernel_and_no_heavy_import(tmp_path):
    script = (
        "import sys, semicut; from semicut.formats.tokenizer import tokenize\n"
        "for path in sys.argv[1:]: semicut.read_graph(path)\n"
        "heavy = {'chardet', 'igraph', 'pandas', 'scipy.io'} & {*sys.modules}\n"
        "print(getattr(tokenize, 'signatures', []), heavy)"
    )
    paths = saved(tmp_path, "1 2\n"), saved(tmp_path, "2 1\n2\n1\n", "g.graph")
    printed = subprocess.check_output([sys.executable, "-c", script, *paths], text=True)
    assert printed == "[] set()\n"
