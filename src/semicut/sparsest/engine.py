"""The balanced-cut pipeline as a source of sparse cuts."""

import numpy as np

from semicut.graph import Graph
from semicut.partitioning.search import Plan, find_parts
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool
from semicut.state.constraints import checked_constraints


def engine_split(
    graph: Graph,
    balance: float,
    preset: str,
    rng: np.random.Generator,
    monitor: Monitor,
    pool: ThreadPool,
) -> np.ndarray:
    """Return a cut whose lighter side has the share `balance`, or raise `InfeasibleError`."""
    wanted = checked_constraints(graph, 2, None, balance)
    return find_parts(graph, wanted, Plan(preset), rng, monitor.aside(), pool).labels.astype(
        np.uint8
    )
