"""Tasks and states for the engine's phases, and a recount of their books."""

import numpy as np
import pytest

from semicut.partitioning.problem import Problem
from semicut.refinement.refiner import Context
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import SERIAL
from semicut.state.constraints import checked_constraints
from semicut.state.partition import assign


def task_for(graph, parts, imbalance=0.03, shortfall=None, **asked):
    return Problem(
        graph, checked_constraints(graph, parts, imbalance, None, shortfall, **asked)
    ).task


def context_for(graph, seed=0, pool=SERIAL):
    # No refiner may rely on what the table held before.
    return Context(
        np.full((graph.n, 4), np.nan), True, np.random.default_rng(seed), Monitor(), pool
    )


def on_boundary(graph, labels):
    tails, heads, _ = graph.edges()
    cut = labels[tails] != labels[heads]
    return np.isin(np.arange(graph.n), [tails[cut], heads[cut]])


def refined(refiner, graph, task, labels, seed=0, pool=SERIAL, work=1e8):
    """Run a refiner on a copy of `labels`, check all that it promises, and return the state."""
    labels = np.asarray(labels)
    state = assign(task, labels.astype(np.int32), on_boundary(graph, labels))
    refiner(task, state, work, context_for(graph, seed, pool))

    members = state.labels[:, None] == np.arange(task.parts)
    assert state.loads == pytest.approx(members.T @ graph.weight_table.T)
    assert np.array_equal(state.sizes, members.sum(axis=0))
    assert np.all(state.sizes[np.unique(labels)] > 0)
    assert np.all(state.boundary[on_boundary(graph, state.labels)])
    held = np.flatnonzero(task.fixed >= 0)
    assert np.array_equal(state.labels[held], labels[held])
    return state
