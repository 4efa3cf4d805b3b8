"""One run of a tree-building method. Dasgupta's cost is recounted here, whoever built it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from semicut.formats.output import atomic_write
from semicut.graph import Graph, cut_weight
from semicut.graph.connectivity import linked_groups
from semicut.lab.measure.instances import ModelInstance, given_settings
from semicut.lab.measure.outcome import outcome, own_seconds, ratio
from semicut.lab.measure.plugins import call_method
from semicut.lab.measure.stopwatch import Stopwatch
from semicut.runtime.trace import Trace


def write_linkage(path: str | Path, linkage: np.ndarray) -> None:
    with atomic_write(path) as file:
        np.savetxt(file, linkage, "%.17g", ",", header="left,right,height,size", comments="")


def _build(instance: ModelInstance, config: Mapping[str, Any]) -> tuple[Any, Trace]:
    from semicut.api.hierarchy import hierarchy

    method = config["method"]
    if "function" in method:
        return call_method(config, instance.graph)
    if method["name"] == "generating":
        return instance.linkage, Trace()
    options = {key: config[key] for key in ("seed", "threads", "time_limit")}
    settings = given_settings(method, "refine")
    tree = hierarchy(instance.graph, method=method["name"], **options, **settings)
    return tree.linkage, tree.trace


def _first_split(graph: Graph, linkage: np.ndarray) -> dict[str, float]:
    """Return the cut between the root's two subtrees, and the smaller one's share."""
    if graph.n < 2:
        return {}
    children = linkage[:-1, :2].astype(np.int32).ravel()
    parents = np.repeat(graph.n + np.arange(graph.n - 2), 2)
    sides = linked_groups(2 * graph.n, children, parents)[: graph.n] > 0
    return {"cut": cut_weight(graph, sides), "balance": min(sides.mean(), 1 - sides.mean())}


def _scores(instance: ModelInstance, linkage: np.ndarray) -> dict[str, Any]:
    from semicut.api.hierarchy import dasgupta_cost

    graph, known = instance.graph, instance.linkage
    cost = dasgupta_cost(graph, linkage)
    generating = None if known is None else dasgupta_cost(graph, known)
    return {
        "cost": cost,
        **_first_split(graph, linkage),
        "cost_over_generating": ratio(cost, generating),
        "cost_over_expected": ratio(cost, instance.expected_cost),
    }


def run_tree(
    instance: ModelInstance,
    config: Mapping[str, Any],
    stopwatch: Stopwatch,
    answer_stem: Path | None,
) -> dict[str, Any]:
    (built, trace), seconds = stopwatch.warm(
        lambda: _build(instance, config), config["time_limit"] is not None
    )
    linkage = np.asarray(built, dtype=float)
    metrics, _ = stopwatch.once(lambda: _scores(instance, linkage))
    if answer_stem:
        write_linkage(answer_stem.with_suffix(".csv"), linkage)
    return outcome(
        instance.graph, linkage, {**metrics, "seconds": own_seconds(config, trace, seconds)}, trace
    )
