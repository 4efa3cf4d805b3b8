"""The balanced-cut pipeline as a source of sparse cuts."""

import numpy as np

from semicut.cuts.pipeline import find_cut
from semicut.cuts.presets import PRESETS
from semicut.graph import Graph, side_limits
from semicut.monitor import Monitor
from semicut.team import Team


def engine_split(
    graph: Graph,
    balance: float,
    preset: str,
    rng: np.random.Generator,
    monitor: Monitor,
    team: Team,
) -> np.ndarray:
    """Return a cut whose lighter side has the share `balance`, or raise `InfeasibleError`."""
    # A monitor of its own keeps these cuts out of the caller's series and reports.
    inner = Monitor(monitor.remaining())
    found = find_cut(graph, side_limits(graph, balance=balance), PRESETS[preset], rng, inner, team)
    monitor.counts.update(inner.counts)
    return found.sides
