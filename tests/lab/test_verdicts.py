import math

import pytest

from semicut.lab.reports.data import Data
from semicut.lab.reports.verdicts import judge
from semicut.lab.targets import Target

#: Part, setup, graph, edges, and each seed's cut and seconds.
RUNS = [
    ("ours", "a", "g", 10, [(1, 1), (1, 2), (4, 9)]),
    ("ours", "a", "h", 100, [(8, 20)]),
    ("peers", "b", "g", 10, [(4, 1)]),
    ("peers", "c", "g", 10, [(8, 0.5)]),
    ("peers", "b", "h", 100, [(1, 4)]),
    ("perfect", "d", "g", 10, [(0, 1)]),
    ("perfect", "d", "h", 100, [(1, 1)]),
]


def values(formula, incomplete=(), **options):
    rows = [
        {"part": part, "setup": setup, "model.path": graph, "m": m, "cut": cut, "seconds": seconds}
        for part, setup, graph, m, seeds in RUNS
        for cut, seconds in seeds
    ]
    data = Data(None, "", "", rows, [], False, [Target("", formula, **options)], set(incomplete))
    return [row.value for row in judge(data)]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("geomean(ours.cut / peers.cut)", math.sqrt(2 / 4 * 8 / 1)),
        ("mean(ours.seconds / peers.seconds)", (2 / 0.5 + 20 / 4) / 2),
        ("min(ours.cut / peers.cut | ours.seconds)", 2 / 2),
        ("max(ours.cut / ours.m)", 2 / 10),
        ("worst(ours.cut / ours.m)", 4 / 10),
        ("growth(ours.cut / ours.m)", (8 / 100) / (2 / 10)),
        ("count(ours.cut / peers.cut > 0.5)", 1),
        ("count(ours.cut / peers.cut > 8)", 0),
        ("geomean(ours.cut / perfect.cut)", math.inf),
        ("geomean(perfect.cut / perfect.cut)", 1),
    ],
)
def test_a_formula_pools_seeds_and_takes_the_best_rival_on_each_graph(formula, expected):
    assert values(formula) == [pytest.approx(expected)]


def test_a_target_has_a_row_for_each_contender_and_value():
    assert values("max({of}.cut)", of=["ours", "peers"], each=["m"]) == [2, 8, 4, 1]


def test_a_target_is_not_judged_on_some_of_its_runs():
    assert values("max(ours.cut / peers.cut)", incomplete=["peers"]) == []
    assert values("max(ours.cut)", incomplete=["peers"]) == [8]
