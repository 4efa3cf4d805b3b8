import gzip
import json
import subprocess
import sys

from formats_support import command, saved

from semicut.cli import main


def test_info_says_how_a_table_was_read(tmp_path, capsys):
    text = "Title\nCost;To;From\n1,5;é;a\n2;c;d\n1;z;z\n".encode("utf-16")
    path = saved(tmp_path, gzip.compress(text))
    status, result, _ = command(capsys, "info", path, "--columns", "from,to,cost")
    expected = {
        "n": 5,
        "m": 2,
        "components": 3,
        "isolated_vertices": 1,
        "total_edge_weight": 3.5,
        "first_vertices": ["a", "é", "d", "c", "z"],
        "format": "csv",
        "compression": ["gzip"],
        "encoding": "utf-16",
        "separator": "semicolon",
        "columns": ["From", "To", "Cost"],
        "notes": ["skipped line 1 as a title: 'Title'", "dropped 1 loop"],
    }
    assert status == 0
    assert {key: result[key] for key in expected} == expected


def test_several_vertex_weights_are_all_balanced_unless_one_is_chosen(tmp_path, capsys):
    path = saved(tmp_path, "2 1 10 2\n1 7 2\n3 7 1\n", "g.graph")
    assert command(capsys, "info", path)[1]["vertex_weights"] == 2
    assert command(capsys, "cut", path)[0] == 1
    assert sorted(command(capsys, "cut", path, "--imbalance", 0.5)[1]["sizes"]) == [[1, 7], [3, 7]]
    assert command(capsys, "cut", path, "--vertex-weights", "2")[1]["sizes"] == [7, 7]


def test_names_cannot_drive_the_terminal(tmp_path, capsys):
    assert main(["info", str(saved(tmp_path, "a \x1b[2J\n"))]) == 0
    assert "\x1b" not in capsys.readouterr().out


def test_standard_input_with_notes_on_standard_error():
    words = [sys.executable, "-m", "semicut", "info", "-", "--json"]
    done = subprocess.run(words, input="1 2\n2 2\n", capture_output=True, text=True, check=True)
    assert json.loads(done.stdout)["m"] == 1
    assert done.stderr == "note: dropped 1 loop\n"
