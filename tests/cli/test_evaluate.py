import pytest
from formats_support import command, saved

TRIANGLES = '=a,#b,2\n#b,"c, d",2\n"c, d",=a,2\n"c, d",007,0.5\n007,7,2\n7,NA,2\nNA,007,2\n'


@pytest.fixture
def graph(tmp_path):
    return saved(tmp_path, TRIANGLES, "graph.csv")


@pytest.mark.parametrize("name", ["parts.csv", "parts.txt", "parts.csv.gz"])
def test_a_written_partition_scores_as_it_was_reported(tmp_path, capsys, graph, name):
    _, cut, _ = command(capsys, "cut", graph, "-o", tmp_path / name)
    _, scored, _ = command(capsys, "evaluate", graph, tmp_path / name)
    assert (scored["cut"], scored["sizes"]) == (cut["cut"], cut["sizes"]) == (0.5, [3, 3])


@pytest.mark.parametrize(
    ("parts", "flags", "expected"),
    [
        ("0 0 1 1 2 2", ["--imbalance", 0], {"cut": 8, "sizes": [2, 2, 2], "balanced": True}),
        ("5 5 5 5 9 9", [], {"cut": 4, "part_names": [5, 9], "imbalance": 1 / 3}),
        ("0 0 0 0 1 1", ["--imbalance", 0.33], {"limit": 3, "balanced": False}),
        ("0 0 0 0 1 1", ["--imbalance", 0.34], {"limit": 4, "balanced": True}),
        ("0 0 0 0 1 1", ["--balance", 0.4], {"balanced": False}),
        ("0 0 0 0 0 0", ["--imbalance", "900%"], {"cut": 0, "balanced": False}),
        ("0 0 0 2 2 2", ["--imbalance", "900%"], {"sizes": [3, 0, 3], "balanced": False}),
    ],
)
def test_any_number_of_parts_and_the_balance(tmp_path, capsys, graph, parts, flags, expected):
    status, result, _ = command(capsys, "evaluate", graph, saved(tmp_path, parts), *flags)
    assert status == 0
    assert {key: result[key] for key in expected} == expected


def test_a_certificate_judges_anyones_partition(tmp_path, capsys, graph):
    proof = tmp_path / "proof.npz"
    command(capsys, "cut", graph, "--certificate", proof)
    parts = saved(tmp_path, "0 0 1 0 1 1")
    _, result, _ = command(capsys, "evaluate", graph, parts, "--certificate", proof)
    assert 0 < result["lower_bound"] <= 0.5
    assert (result["cut"], result["optimal"]) == (8.5, False)


def test_a_partition_of_another_graph_is_bad_input(tmp_path, capsys, graph):
    status, _, said = command(capsys, "evaluate", graph, saved(tmp_path, "0\n1\n", "parts"))
    assert status == 2
    assert "parts: it lists the parts of 2 vertices, but the graph has 6 vertices" in said
