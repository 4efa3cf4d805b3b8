import json

import numpy as np
import pytest
from bounds_support import certified, halves
from support import grid

from semicut.cli import main
from semicut.cli.verify import audit
from semicut.errors import CertificateError
from semicut.formats.output import write_graph
from semicut.graph import from_edges, side_limits

GRAPH = grid(4, 4)


@pytest.fixture
def files(tmp_path):
    write_graph(tmp_path / "grid.graph", GRAPH)
    certified(GRAPH, side_limits(GRAPH, 0), halves(16))[0].save(tmp_path / "grid.cert")
    return tmp_path / "grid.graph", tmp_path / "grid.cert"


def test_verify_prints_the_bound_and_its_balance(files, capsys):
    assert main(["verify", *map(str, files), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["lower_bound"], result["failure_probability"], result["side_limit"]) == (4, 0, 8)
    assert "at most 8 of 16" in result["holds_for"]


def test_a_bad_certificate_fails_and_a_missing_one_is_bad_input(files, capsys):
    write_graph(files[0], grid(2, 8))
    assert main(["verify", *map(str, files)]) == 1
    assert "another graph" in capsys.readouterr().err
    files[1].write_text("not a certificate")
    assert main(["verify", *map(str, files)]) == 1
    files[1].unlink()
    assert main(["verify", *map(str, files)]) == 2
    assert capsys.readouterr().out == ""


def test_verify_recognises_degrees_as_weights(files, capsys):
    certified(GRAPH.with_vertex_weights(GRAPH.degrees), None, halves(16))[0].save(files[1])
    assert main(["verify", *map(str, files), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert 0.9 <= result["lower_bound"] / (4 / 24**2) <= 1
    assert "degrees" in result["holds_for"]
    assert 0 <= audit(GRAPH, files[1], halves(16))["gap"] < 0.12


def test_audit_gives_the_gap_of_any_balanced_partition(files):
    best = {"lower_bound": 4, "gap": 0, "failure_probability": 0, "optimal": True}
    best["holds_for"] = "cuts whose sides each weigh at most 8 of 16"
    assert audit(GRAPH, files[1], 1 - halves(16)) == best
    assert audit(GRAPH, files[1], np.arange(16) % 2) == {**best, "gap": 2, "optimal": False}


@pytest.mark.parametrize(
    ("labels", "complaint"),
    [
        (np.arange(16) // 9, "weighs 9"),
        (2 * halves(16), "has 3"),
        (np.arange(16) % 3, "has 3"),
        (np.zeros(16, int), "has 1"),
    ],
)
def test_audit_refuses_a_partition_that_the_bound_is_silent_on(files, labels, complaint):
    with pytest.raises(CertificateError, match=complaint):
        audit(GRAPH, files[1], labels)


def test_a_bound_of_zero_gives_no_gap(tmp_path):
    graph = from_edges(4, [0, 2], [1, 3])
    certified(graph, side_limits(graph, 0), halves(4))[0].save(tmp_path / "zero")
    assert audit(graph, tmp_path / "zero", np.array([0, 1, 0, 1]))["gap"] is None
    assert audit(graph, tmp_path / "zero", halves(4))["optimal"]
