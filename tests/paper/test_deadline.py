"""The deadline passes at a chosen point of the loop, so that no test depends on speed."""

import itertools

import numpy as np
import pytest
from support import grid

from semicut.flow.push_relabel import Network
from semicut.graph import side_limits
from semicut.paper.exponent import Exponent
from semicut.paper.oracles import flow
from semicut.paper.outer_loop import paper_cut
from semicut.paper.settings import PaperSettings
from semicut.runtime.monitor import Monitor

GRAPH = grid(12, 20)
LIMITS = side_limits(GRAPH, imbalance=0.1)


def assert_gives_a_balanced_cut():
    result = paper_cut(GRAPH, LIMITS, PaperSettings(), np.random.default_rng(0), Monitor())
    assert LIMITS.admit(GRAPH.vertex_weights, result.sides)


@pytest.mark.parametrize(
    ("last", "next_step"),
    [
        ((Exponent, "embed"), (flow.FlowOracle, "cut")),
        ((flow.FlowOracle, "terminals"), (Network, "solve")),
        ((Network, "sink_side"), (flow, "walk_back")),
    ],
)
def test_no_costly_step_starts_after_the_deadline(monkeypatch, last, next_step):
    step, finished = getattr(*last), []

    def run_out_of_time(*args):
        finished.append(step(*args))
        return finished[-1]

    monkeypatch.setattr(*last, run_out_of_time)
    monkeypatch.setattr(*next_step, lambda *_: pytest.fail("started after the deadline"))
    monkeypatch.setattr(Monitor, "expired", lambda _: bool(finished))
    assert_gives_a_balanced_cut()
    assert finished


def test_the_cut_is_valid_whenever_the_deadline_passes(monkeypatch):
    for allowed in range(60):
        late = itertools.chain([False] * allowed, itertools.repeat(True))
        monkeypatch.setattr(Monitor, "expired", lambda _, late=late: next(late))
        assert_gives_a_balanced_cut()
