"""One bisection by a method that plays rounds of multiplicative weights."""

import logging
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from semicut.api.options import additions_of, paper_settings
from semicut.graph import Graph, Limits
from semicut.partitioning.search import Found
from semicut.runtime.monitor import Monitor


def on_subgraph(settings: Mapping[str, Any], vertices: np.ndarray) -> Mapping[str, Any]:
    """Return `settings` for a subgraph, whose observer is told positions in the whole graph."""
    if (observer := settings.get("observer")) is None:
        return settings
    return {
        **settings,
        "observer": lambda step: observer(replace(step, vertices=vertices[step.vertices])),
    }


def note_unmet_alpha(settings: Mapping[str, Any], value: float, monitor: Monitor) -> None:
    """Say so if a given α was not met, since the cut that is returned may then be a random one."""
    if settings.get("alpha") is not None and value > (sought := settings["alpha"] / 4):
        verdict = "refuted" if monitor.recorder.counts["ended_no"] else "neither found nor refuted"
        logging.getLogger("semicut").warning(
            "note: the loop %s a cut of %g or less; without alpha it searches for the least",
            verdict,
            sought,
        )


def loop_cut(
    method: str,
    settings: Mapping[str, Any],
    graph: Graph,
    limits: Limits,
    rng: np.random.Generator,
    monitor: Monitor,
    keep_paths: bool = False,
) -> Found:
    """Return the sides that `paper`, `sherman` or `cut_matching` finds; the last may be uneven."""
    observer = settings.get("observer")
    # Imported here, so that a method never waits for another's kernels.
    if method == "cut_matching":
        from semicut.baselines.cut_matching import ROUNDS, cut_matching_cut

        rounds = settings.get("T", ROUNDS)
        return Found(
            cut_matching_cut(graph, limits, rng, monitor, rounds, observer), np.nan, method
        )

    from semicut.paper.additions.loop import loop_with
    from semicut.paper.outer_loop import paper_cut

    result = paper_cut(
        graph,
        limits,
        paper_settings(method, settings),
        rng,
        monitor,
        loop=loop_with(additions_of(method, settings)),
        observer=observer,
        keep_paths=keep_paths,
    )
    return Found(result.sides, np.nan, result.stage, result.embedding, result.paths)
