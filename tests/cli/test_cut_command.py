import json
import os
import signal
import subprocess
import sys
import threading

import pytest

import semicut
from semicut.cli import main
from semicut.formats.output import write_graph
from semicut.models.planted import planted_instance


@pytest.fixture
def barbell(tmp_path):
    path = tmp_path / "two triangles, é.txt"
    path.write_text("a b\nb c\nc a\nc d\nd e\ne f\nf d\n")
    return str(path)


def test_a_cut_is_printed_written_drawn_and_proved(barbell, tmp_path, capsys):
    parts, proof, plot = (tmp_path / name for name in ("parts.csv", "proof.cert", "cut.png"))
    flags = ["-o", str(parts), "--certificate", str(proof), "--plot", str(plot), "--json"]

    assert main(["cut", barbell, *flags]) == 0

    result = json.loads(capsys.readouterr().out)
    expected = {"n": 6, "m": 7, "cut": 1, "sizes": [3, 3], "lower_bound": 1, "optimal": True}
    assert {key: result[key] for key in expected} == expected
    side = dict(line.split(",") for line in parts.read_text().splitlines()[1:])
    assert side["a"] == side["b"] == side["c"] != side["d"] == side["e"] == side["f"]
    assert semicut.verify(semicut.read_graph(barbell), proof).lower_bound == 1
    assert plot.read_bytes().startswith(b"\x89PNG")


def test_parts_and_knobs_are_flags(barbell, capsys):
    flags = ["--parts", "3", "--method", "paper", "--kappa", "2", "--T", "9", "--refine", "--json"]
    assert main(["cut", barbell, *flags]) == 0
    assert json.loads(capsys.readouterr().out)["sizes"] == [2, 2, 2]


@pytest.mark.parametrize(
    ("flags", "status", "cause"),
    [
        (["--imbalance", "0.1", "--balance", "0.3"], 2, "not both"),
        (["--parts", "0"], 2, "parts must be"),
        (["--kappa", "much"], 2, "kappa must be"),
        (["-o", "GRAPH"], 2, "file of their own"),
        (["-o", "GRAPH/below"], 2, "below"),
        (["--parts", "7"], 1, "6 vertices"),
    ],
)
def test_mistakes_get_a_message_and_a_status(barbell, flags, status, cause, capsys):
    assert main(["cut", barbell, *(flag.replace("GRAPH", barbell) for flag in flags)]) == status
    printed = capsys.readouterr()
    assert printed.out == ""
    assert cause in printed.err


def test_ctrl_c_leaves_an_earlier_output_alone(barbell, tmp_path, monkeypatch, capsys):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    output = tmp_path / "parts"
    output.write_text("earlier")
    monkeypatch.setattr("semicut.cli.cut.partition", interrupt)

    assert main(["cut", barbell, "-o", str(output)]) == 130
    assert output.read_text() == "earlier"
    assert "interrupted" in capsys.readouterr().err


def test_a_partition_on_standard_output_stands_alone(barbell, capfd):
    assert main(["cut", barbell, "-o", "-"]) == 0
    printed = capfd.readouterr()
    assert sorted(printed.out.split()) == list("000111")
    assert "sizes" in printed.err


@pytest.mark.parametrize(
    ("flags", "note"),
    [(["--time-limit", "1e-9"], "time limit ended")],
)
def test_likely_surprises_get_a_note(barbell, flags, note, capsys):
    assert main(["cut", barbell, *flags]) == 0
    assert note in capsys.readouterr().err


def test_ctrl_c_ends_kahip(tmp_path, capsys):
    pytest.importorskip("kahip")
    write_graph(path := tmp_path / "slow.graph", planted_instance(20_000).graph)
    flags = ["--method", "kahip", "--preset", "strong", "--parts", "64"]
    # A shell starts background jobs with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(1.5, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()

    assert main(["cut", str(path), *flags]) == 130
    assert "interrupted" in capsys.readouterr().err


def test_a_graph_on_standard_input_is_not_overwritten(tmp_path):
    (path := tmp_path / "g.txt").write_text("1 2\n2 3\n")
    with path.open() as stream:
        words = [sys.executable, "-m", "semicut", "cut", "-", "-o", path]
        done = subprocess.run(words, stdin=stream, capture_output=True, text=True)

    assert done.returncode == 2 and "of their own" in done.stderr
    assert path.read_text() == "1 2\n2 3\n"


def test_a_tsv_name_gives_a_table(barbell, tmp_path):
    assert main(["cut", barbell, "-o", str(tmp_path / "p.tsv")]) == 0
    assert (tmp_path / "p.tsv").read_text().startswith("vertex\tpart\n")
    assert main(["evaluate", barbell, str(tmp_path / "p.tsv")]) == 0
