import numpy as np
import pytest
from paper_support import assert_contract, program_of
from support import random_graph

from semicut import InputError, balanced_cut
from semicut.graph import from_edges
from semicut.models.interiors import INTERIORS
from semicut.models.planted import planted_instance
from semicut.paper.additions.grading import graded_terminals
from semicut.paper.additions.opening import opening_feedback


@pytest.mark.parametrize("interior", INTERIORS)
def test_the_planted_cut_is_reached_at_a_tight_balance(interior):
    instance = planted_instance(2000, degree_across=1.0, interior=interior)
    cut = balanced_cut(instance.graph, method="paper", additions=True)
    assert cut.value <= 1.05 * instance.planted_cut


def test_an_uneven_cut_that_is_evened_into_the_best_one_is_no_agreement():
    instance = planted_instance(9000, interior="random", interior_b="blocks", seed=4)
    cut = balanced_cut(instance.graph, method="paper", additions=True, seed=4)
    assert cut.value <= 1.05 * instance.planted_cut


def test_they_halve_the_work_on_an_expander():
    graph = planted_instance(4000).graph
    plain, added = (balanced_cut(graph, method="paper", additions=on) for on in (False, True))
    assert added.trace.counts["rounds"] <= plain.trace.counts["rounds"] / 2


@pytest.mark.parametrize("method", ["paper", "sherman"])
def test_they_are_off_unless_asked_for_together_or_one_by_one(method):
    graph = planted_instance(500).graph

    def opened(**settings):
        return "feedback_long_edges" in balanced_cut(graph, method=method, **settings).trace.counts

    assert [opened(), opened(additions=True), opened(opening=100)] == [False, True, True]
    assert not opened(additions=True, opening=0)
    with pytest.raises(InputError, match="additions must be true or false"):
        opened(additions="yes")


def test_guided_flows_tell_a_hypercubes_coordinates_from_their_majority():
    graph = planted_instance(4096, degree_across=4, interior="hypercube").graph
    guided, unguided = (
        [
            balanced_cut(graph, method="paper", additions=True, guided=on, seed=seed).value
            for seed in range(3)
        ]
        for on in (True, False)
    )
    assert sum(guided) < 0.97 * sum(unguided)


@pytest.mark.parametrize("seed", range(3))
def test_two_hypercubes_are_not_cut_by_a_majority(seed):
    instance = planted_instance(4096, degree_across=2, interior="hypercube", seed=seed)
    cut = balanced_cut(instance.graph, method="paper", additions=True)
    assert cut.value <= 1.1 * instance.planted_cut


@pytest.mark.parametrize("seed", range(5))
def test_the_opening_is_feedback_to_the_identity(seed):
    program = program_of(random_graph(seed, 11, 0.6, weighted=True, vertex_weighted=True))
    assert_contract(program, opening_feedback(program), np.eye(11))


def test_a_hub_does_not_widen_the_opening():
    star = from_edges(200, np.zeros(199, int), np.arange(1, 200))
    assert opening_feedback(program_of(star)).width < 8


def test_graded_terminals_split_at_the_gap_and_pull_harder_further_from_it():
    program = program_of(random_graph(0, 10), capacity=2.0)
    terminals = graded_terminals(program, np.array([0, 1, 2, 3, 10, 11, 12, 13, 14, 15.0]), 5.0)
    assert (terminals[:4].sum(), terminals[4:].sum()) == pytest.approx((10, -10))
    assert np.all(np.diff(terminals) <= 0)
    assert terminals[0] > terminals[3] > 0 > terminals[4]
