import numpy as np
import pytest
from formats_support import command, saved

from semicut.cli import main


@pytest.fixture
def path(tmp_path):
    return saved(tmp_path, "".join(f"{10 * v} {10 * v + 10}\n" for v in range(1, 8)), "path.txt")


def test_shares_give_the_number_of_parts(path, capsys):
    _, result, _ = command(capsys, "cut", path, "--shares", "2,1,1")
    assert (result["cut"], result["sizes"]) == (2, [4, 2, 2])


@pytest.mark.parametrize(
    "fixed", ["1\n" + "-1\n" * 7, "vertex,part\n10,1\n", "10 1\n", "80,0\n10,1\n"]
)
def test_fixed_vertices_keep_the_part_in_the_file(path, tmp_path, capsys, fixed):
    pins = saved(tmp_path, fixed, "fixed")
    assert command(capsys, "cut", path, "--fixed", pins, "-o", tmp_path / "parts")[0] == 0
    assert np.loadtxt(tmp_path / "parts").tolist() == [1] * 4 + [0] * 4


@pytest.mark.parametrize(("cost", "cut", "moved"), [(0.1, 1, 2), (5, 3, 0)])
def test_a_start_is_improved_if_moving_pays(path, tmp_path, capsys, cost, cut, moved):
    start = saved(tmp_path, "0 0 0 1 0 1 1 1", "start")
    _, result, _ = command(capsys, "cut", path, "--initial", start, "--move-cost", cost)
    assert (result["cut"], result["moved"]) == (cut, moved)


def test_a_star_has_no_two_connected_halves(tmp_path, capsys):
    star = saved(tmp_path, "".join(f"0 {leaf}\n" for leaf in range(1, 6)))
    assert command(capsys, "cut", star, "--objective", "volume")[1]["volume"] == 4
    status, _, said = command(capsys, "cut", star, "--connected")
    assert (status, "connected" in said) == (1, True)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--move-cost", 1], "needs --initial"),
        (["--shares", "1,2", "--parts", 3], "shares needs one number"),
        (["--initial", "0 0 0 0 1 1 1 -2"], "not a part's number"),
        (["--initial", "a a a a b b b b"], "not a part's number"),
        (["--fixed", "vertex,part\n15,0\n20,1"], "no vertex '15'"),
    ],
)
def test_mistakes_are_named(path, tmp_path, capsys, flags, cause):
    if flags[0] in ("--initial", "--fixed"):
        flags = [flags[0], saved(tmp_path, flags[1], "parts")]
    status, _, said = command(capsys, "cut", path, *flags)
    assert status == 2
    assert cause in said


def test_evaluate_scores_each_weight_and_the_shape_of_the_parts(tmp_path, capsys):
    graph = saved(tmp_path, "4 3 10 2\n1 0 2\n1 3 1 3\n1 1 2 4\n1 0 3\n", "g.graph")
    words = ["evaluate", graph, saved(tmp_path, "0 1 1 0"), "--imbalance", 0.5]
    expected = {"sizes": [[2, 0], [2, 4]], "imbalances": [0, 1], "imbalance": 1, "volume": 4}
    expected |= {"pieces": [2, 1], "neighbours": [1, 1], "limit": [3, 3], "balanced": False}
    assert command(capsys, *words)[1].items() >= expected.items()
    main(list(map(str, words)))
    assert "2/0 2/4" in capsys.readouterr().out


def test_the_floor_is_a_flag_of_cut_and_of_evaluate(tmp_path, capsys):
    pieces = [range(0, 5), range(5, 10), range(10, 12)]
    graph = saved(
        tmp_path, "".join(f"{v} {v + 1}\n" for each in pieces for v in each[:-1]), "g.txt"
    )
    asked, parts = ("--parts", 3, "--imbalance", 0.25), tmp_path / "parts"

    _, even, _ = command(capsys, "cut", graph, *asked)
    _, loose, _ = command(capsys, "cut", graph, *asked, "--shortfall", 1, "-o", parts)
    _, scores, _ = command(capsys, "evaluate", graph, parts, *asked[2:], "--shortfall", 0.25)

    assert (even["cut"], min(even["sizes"])) == (1, 3)
    assert (loose["cut"], sorted(loose["sizes"])) == (0, [2, 5, 5])
    assert (scores["floor"], scores["limit"], scores["balanced"]) == (3, 5, False)
