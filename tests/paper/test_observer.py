import numpy as np
import pytest
from support import grid

import semicut
from semicut.models.planted import planted_instance

LOOPS = ["paper", "sherman", "cut_matching"]


@pytest.mark.parametrize("method", LOOPS)
def test_an_observer_sees_each_round_and_changes_nothing(method):
    graph, steps = planted_instance(600).graph, []
    cut = semicut.balanced_cut(graph, method=method, imbalance=0.3, observer=steps.append)

    unwatched = semicut.balanced_cut(graph, method=method, imbalance=0.3)
    assert np.array_equal(cut.labels, unwatched.labels)
    assert [step.round for step in steps] == list(range(1, cut.trace.counts["rounds"] + 1))
    assert [step.best for step in steps] == list(cut.trace.series["best_cut"][: len(steps)])
    assert steps[-1].best == cut.value
    for kind in {kind for step in steps for kind in step.feedback} | {"flow"}:
        assert cut.trace.counts[f"feedback_{kind}"] == sum(s.feedback.count(kind) for s in steps)
    for step in steps:
        assert len(step.vectors) == len(step.vertices) == graph.n
        for array in (step.vectors, step.vertices, step.pieces):
            assert array is None or not array.flags.writeable


def test_the_embedding_that_it_sees_goes_from_noise_to_the_planted_sides():
    instance, steps = planted_instance(2000), []
    semicut.balanced_cut(instance.graph, method="paper", d=5, observer=steps.append)
    signs = (2.0 * instance.labels - 1) / 2000
    alignments = [np.linalg.norm(signs @ step.vectors) for step in steps]
    assert steps[0].vectors.shape == (2000, 5)
    assert alignments[0] < 0.1 < 0.5 < max(alignments)
    assert any(np.unique(step.pieces).size > 2 for step in steps if step.pieces is not None)


def test_a_later_phase_shows_the_vertices_that_the_last_one_left():
    options = {"degree_inside": 200, "degree_across": 20, "interior": "pockets", "strength": 4.5}
    graph, steps = planted_instance(2000, **options).graph, []
    semicut.balanced_cut(graph, method="paper", observer=steps.append)
    before = [step for step in steps if step.phase == 1][-1]
    after = next(step for step in steps if step.phase == 2)
    assert after.round == 1
    assert np.array_equal(after.vertices, before.vertices[before.pieces < 0])
    assert len(after.vectors) == after.vertices.size < graph.n


@pytest.mark.parametrize("method", LOOPS)
def test_the_vertices_of_a_recursive_bisection_are_the_graphs(method):
    """Each strip of the grid that is bisected is one of the halves."""
    graph, steps = grid(6, 40), []
    parts = semicut.partition(graph, 4, method=method, imbalance=0, observer=steps.append)
    halves = {frozenset(step.vertices.tolist()) for step in steps if step.vertices.size == 120}
    assert halves == {frozenset(np.flatnonzero(parts.labels // 2 == half)) for half in (0, 1)}


def test_the_vertices_of_a_trees_bisections_are_the_graphs():
    graph, steps = grid(4, 30), []
    semicut.hierarchy(graph, method="paper", n0=30, observer=steps.append)
    for step in steps:
        assert semicut.evaluate(graph, np.isin(np.arange(120), step.vertices)).value <= 12
    assert min(step.vertices.size for step in steps) < 120


def test_a_wrong_observer_is_refused_by_name():
    with pytest.raises(semicut.InputError, match="observer must be a function"):
        semicut.balanced_cut(grid(3, 3), method="paper", observer=3)
    with pytest.raises(semicut.InputError, match="watches the methods paper, sherman"):
        semicut.balanced_cut(grid(3, 3), observer=print)
