import json
import math

import pytest
from support import DATA, needs_data

from semicut.bench.harness import Row
from semicut.cli import main


@pytest.mark.parametrize(
    "suite",
    [
        "planted",
        "adversaries",
        "scale",
        "latency",
        *(pytest.param(name, marks=needs_data) for name in ("walshaw", "networks", "parts")),
    ],
)
def test_a_suite_measures_its_targets(suite, capsys):
    assert main(["benchmark", suite, "--quick", "--seeds", "1", "--json", "--data", str(DATA)]) == 0
    rows = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert all(math.isfinite(row["value"]) for row in rows)
    assert any(row["met"] is not None for row in rows)


def test_a_suite_without_its_data_is_left_out(capsys):
    assert main(["benchmark", "walshaw"]) == 0
    assert "left out" in capsys.readouterr().err


def test_a_missed_target_fails_the_command(monkeypatch, capsys):
    monkeypatch.setattr("semicut.bench.parts.run", lambda _: [Row("ratio", 1.2, at_most=1.0)])
    assert main(["benchmark", "parts"]) == 1
    assert "MISSED ratio = 1.2" in capsys.readouterr().out
