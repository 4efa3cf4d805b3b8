"""The answer "no" comes with a dual solution."""

import numpy as np
import pytest
from paper_support import balanced_signs, dense_feedback
from support import optimum, random_graph

from semicut.graph import side_limits
from semicut.paper.additions.loop import loop_with
from semicut.paper.additions.settings import NO_ADDITIONS, Additions
from semicut.paper.exponent import Exponent
from semicut.paper.outer_loop import paper_cut
from semicut.paper.settings import SHERMAN, PaperSettings
from semicut.runtime.monitor import Monitor


def small_graph(seed):
    return random_graph(seed, 11, 0.7, weighted=seed % 2, vertex_weighted=seed % 3 == 0)


def run(graph, limits, seed, additions=NO_ADDITIONS, **settings):
    monitor = Monitor()
    rng = np.random.default_rng(seed)
    paper_cut(graph, limits, PaperSettings(**settings), rng, monitor, loop=loop_with(additions))
    return monitor.trace()


@pytest.mark.parametrize("additions", [NO_ADDITIONS, Additions()], ids=["plain", "additions"])
@pytest.mark.parametrize("seed", range(12))
def test_the_summed_feedback_of_a_no_is_a_dual_solution_above_alpha(seed, additions, monkeypatch):
    graph = small_graph(seed)
    limits = side_limits(graph, imbalance=0.2)
    least = optimum(graph, limits)
    alpha = 4 * least / 3
    added, add = [], Exponent.add

    def noted(exponent, feedback, step):
        added.append((exponent._program, feedback, step))
        add(exponent, feedback, step)

    monkeypatch.setattr(Exponent, "add", noted)
    assert run(graph, limits, seed, additions, alpha=alpha, **SHERMAN).counts["ended_no"] == 1

    program = added[0][0]
    load = sum(step for _, feedback, step in added if feedback.routed)
    summed = sum(step * dense_feedback(program, feedback) for _, feedback, step in added) / load
    y = sum(step * feedback.diagonal for _, feedback, step in added) / load
    z = sum(step * feedback.spread for _, feedback, step in added) / load
    # Lowering y by the top eigenvalue makes Diag(y) + z·K − Laplacian(links) negative semidefinite.
    top = np.linalg.eigvalsh(summed / np.sqrt(np.outer(program.measure, program.measure)))[-1]
    value = (y - top * program.measure).sum() + z * program.least_spread
    assert z >= 0
    assert alpha < value <= 4 * least + 1e-9
    # No cut parts more of the links than it weighs, so they are L less multiples of the T_p.
    links = sum(step * each.links.toarray() for _, each, step in added if each.links is not None)
    signs, weights = balanced_signs(program)
    parted = np.einsum("ij,cij->c", links / load, signs[:, :, None] != signs[:, None, :]) / 2
    assert np.all(parted <= weights * (1 + 1e-9))


@pytest.mark.parametrize("changes", [{}, {"d": 1}, {"p": 1}, {"epsilon": 1000}], ids=str)
@pytest.mark.parametrize("seed", range(8))
def test_an_alpha_that_a_cut_meets_never_gets_a_no(seed, changes):
    graph = small_graph(seed)
    limits = side_limits(graph, imbalance=0.2)
    # Flows this small never meet the cut, so the loop plays all its rounds.
    options = {"capacity": 0.9, "heavy_removal": False, "T": 30} | changes
    trace = run(graph, limits, seed, alpha=4 * optimum(graph, limits), **options)
    assert "ended_no" not in trace.counts
