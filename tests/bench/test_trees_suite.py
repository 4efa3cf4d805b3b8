import pytest
from support import DATA, needs_data

from semicut.bench import trees
from semicut.bench.harness import Options


@needs_data
def test_the_quick_suite_measures_every_target():
    pytest.importorskip("sknetwork")
    rows = list(trees.run(Options(DATA, seeds=1, quick=True)))
    assert {(row.at_most, row.at_least) for row in rows} >= {(0.85, None), (0.2, None), (None, 2)}
    assert [row.name for row in rows if row.met is False and "time" not in row.name] == []
