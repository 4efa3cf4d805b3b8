"""Each file in tests/cases gives its answer, in the commands and in Python, by every method."""

import importlib.util

import pytest
from formats_support import command
from support import ROOT

import semicut
from semicut.api.options import METHODS
from semicut.baselines.peers import PEER_MODULES

CASES = ROOT / "tests" / "cases"
ANSWERS = [
    ("overflow.graph", {}, (4, 4, 4_000_000_000)),
    ("asymmetric.graph", {}, (4, 4, 2)),
    ("imbalance.txt", {"imbalance": 0}, (6, 9, 4)),
    ("imbalance.txt", {"imbalance": 0.34}, (6, 9, 2)),
    ("isolated.graph", {"imbalance": 0}, (6, 3, 1)),
    ("sparse_ids.txt", {}, (6, 7, 1)),
    ("repeated_edges.gml", {}, (4, 3, 1)),
    ("star.txt", {"imbalance": 0}, (6, 5, 3)),
]


@pytest.fixture(params=METHODS)
def method(request):
    if request.param in PEER_MODULES and not importlib.util.find_spec(PEER_MODULES[request.param]):
        pytest.skip(f"{request.param} is not installed")
    return request.param


@pytest.mark.parametrize(("name", "options", "answer"), ANSWERS)
def test_the_answer(capsys, method, name, options, answer):
    graph = semicut.read_graph(CASES / name)
    cut = semicut.balanced_cut(graph, method=method, **options)
    flags = [word for key, value in options.items() for word in (f"--{key}", value)]
    status, result, _ = command(capsys, "cut", CASES / name, "--method", method, *flags)
    assert (status, result["n"], result["m"], result["cut"]) == (0, *answer[:2], cut.value)
    assert max(cut.sizes) <= (1 + options.get("imbalance", 0)) * graph.n / 2
    assert cut.value >= answer[2] if method == "random" else cut.value == answer[2]


@pytest.mark.parametrize("seed", range(1, 4))
def test_a_star_under_every_seed(method, seed):
    graph = semicut.read_graph(CASES / "star.txt")
    assert semicut.balanced_cut(graph, imbalance=0, method=method, seed=seed).value == 3


def test_a_vertex_that_is_too_heavy_is_named(capsys, method):
    cause = "vertex 1 (weight 9) exceeds the limit of a side"
    status, _, said = command(capsys, "cut", CASES / "infeasible.graph", "--method", method)
    assert (status, cause in said) == (1, True)
    with pytest.raises(semicut.InfeasibleError) as raised:
        semicut.balanced_cut(semicut.read_graph(CASES / "infeasible.graph"), method=method)
    assert cause in str(raised.value)


def test_a_negative_weight_is_refused_until_ignored(capsys, method):
    words = "cut", CASES / "negative.txt", "--method", method
    status, _, said = command(capsys, *words)
    assert (status, "line 2" in said, "--weights ignore" in said) == (2, True, True)
    graph = semicut.read_graph(CASES / "negative.txt", weights="ignore")
    value = semicut.balanced_cut(graph, method=method).value
    assert command(capsys, *words, "--weights", "ignore")[1]["cut"] == value
    assert value == 1 or method == "random"


@pytest.mark.parametrize(
    ("name", "notes"),
    [("asymmetric.graph", ["one end only"]), ("repeated_edges.gml", ["1 loop", "1 repeated edge"])],
)
def test_what_was_mended_is_noted(caplog, name, notes):
    semicut.read_graph(CASES / name)
    assert all(note in caplog.text for note in notes)


def test_the_output_keeps_sparse_ids(tmp_path, capsys):
    command(capsys, "cut", CASES / "sparse_ids.txt", "-o", tmp_path / "parts.csv")
    header, *rows = (line.split(",") for line in (tmp_path / "parts.csv").read_text().split())
    assert header == ["vertex", "part"]
    assert {name for name, part in rows if part == rows[0][1]} == {"10", "20", "30"}
    assert {name for name, part in rows if part != rows[0][1]} == {"5000000", "6000000", "7000000"}
