"""The balanced-cut pipeline as a source of sparse cuts."""

import numpy as np

from semicut.graph import Graph, side_limits
from semicut.partitioning.presets import PRESETS
from semicut.partitioning.two_way import find_cut
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool


def engine_split(
    graph: Graph,
    balance: float,
    preset: str,
    rng: np.random.Generator,
    monitor: Monitor,
    pool: ThreadPool,
) -> np.ndarray:
    """Return a cut whose lighter side has the share `balance`, or raise `InfeasibleError`."""
    limits = side_limits(graph, balance=balance)
    return find_cut(graph, limits, PRESETS[preset], rng, monitor.aside(), pool).sides
