from semicut.bench.harness import Options
from semicut.bench.paper import run
from semicut.models.interiors import INTERIORS


def test_every_interior_gets_a_row_with_its_target():
    rows = list(run(Options(quick=True)))
    assert [row.name.split()[-1] for row in rows] == list(INTERIORS)
    assert all(row.at_most == 1.2 and 0 < row.value < 3 for row in rows)
