"""One run that looks for communities, or for a sparsest cut. Neither has a balance to meet."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from semicut.baselines.communities import CHOOSING
from semicut.errors import InfeasibleError
from semicut.formats.output import write_partition
from semicut.graph import Graph, cut_weight, part_weights
from semicut.graph.metrics import optimality_gap
from semicut.lab.measure.instances import (
    ModelInstance,
    checked_labels,
    checked_parts,
    given_settings,
)
from semicut.lab.measure.outcome import outcome, own_seconds, ratio
from semicut.lab.measure.plugins import call_method
from semicut.lab.measure.recovery import recovery_scores
from semicut.lab.measure.stopwatch import Stopwatch
from semicut.runtime.monitor import Monitor
from semicut.runtime.trace import Trace

Config = Mapping[str, Any]


def _options(config: Config) -> dict[str, Any]:
    options = {key: config[key] for key in ("seed", "threads", "time_limit")}
    return {
        "method": config["method"]["name"],
        **options,
        **given_settings(config["method"], "refine"),
    }


def _communities(instance: ModelInstance, config: Config) -> tuple[np.ndarray, Trace]:
    from semicut.api.cluster import cluster

    graph, method, count = instance.graph, config["method"], config["clusters"]
    if count == "known":
        count = None if instance.labels is None else int(instance.labels.max()) + 1
    if "function" in method:
        answer, trace = call_method(config, graph, clusters=count)
        return checked_labels(graph, answer, method["function"]), trace
    found = cluster(graph, None if method["name"] in CHOOSING else count, **_options(config))
    return found.labels, found.trace


def run_cluster(
    instance: ModelInstance, config: Config, stopwatch: Stopwatch, answer_stem: Path | None
) -> dict[str, Any]:
    from semicut.communities.quotient import Quotient, by_degree

    graph = instance.graph
    (labels, trace), seconds = stopwatch.warm(
        lambda: _communities(instance, config), config["time_limit"] is not None
    )
    metrics = {
        "cut": cut_weight(graph, labels),
        "clusters_found": int(labels.max()) + 1,
        "modularity": Quotient.of(by_degree(graph), labels, Monitor()).modularity(),
        "seconds": own_seconds(config, trace, seconds),
    }
    if answer_stem:
        write_partition(answer_stem.with_suffix(".csv"), graph, labels)
    return outcome(graph, labels, metrics | recovery_scores(instance.labels, labels), trace)


def _sparse_sides(graph: Graph, config: Config) -> tuple[np.ndarray, Trace]:
    from semicut.api.sparsest import sparsest_cut

    if function := config["method"].get("function"):
        answer, trace = call_method(config, graph)
        return checked_parts(graph, answer, 2, function), trace
    cut = sparsest_cut(graph, **_options(config))
    return cut.labels.astype(np.uint8), cut.trace


def run_sparsest(
    instance: ModelInstance, config: Config, stopwatch: Stopwatch, answer_stem: Path | None
) -> dict[str, Any]:
    from semicut.bounds.certify import certify_sparsest

    graph, timed = instance.graph, config["time_limit"] is not None
    (sides, trace), seconds = stopwatch.warm(lambda: _sparse_sides(graph, config), timed)
    cut, (lighter, heavier) = cut_weight(graph, sides), sorted(part_weights(graph, sides))
    if lighter == 0:
        raise InfeasibleError("one of the method's sides weighs nothing, so it has no sparsity")
    metrics: dict[str, Any] = {
        "cut": cut,
        "sparsity": cut / lighter / heavier,
        "seconds": own_seconds(config, trace, seconds),
    }
    if instance.labels is not None and instance.labels.max() == 1:
        planted = cut_weight(graph, instance.labels) / np.prod(part_weights(graph, instance.labels))
        metrics["sparsity_over_planted"] = ratio(metrics["sparsity"], planted)
    metrics |= {"balance": lighter / (lighter + heavier), **recovery_scores(instance.labels, sides)}
    if answer_stem:
        write_partition(answer_stem.with_suffix(".csv"), graph, sides)
    if config["certify"]:
        (certificate, verdict), metrics["certify_seconds"] = stopwatch.warm(
            lambda: certify_sparsest(
                graph,
                sides,
                preset=config["certify_preset"],
                rng=np.random.default_rng(config["seed"]),
                monitor=Monitor.start(config["time_limit"]),
            ),
            timed,
        )
        metrics["lower_bound"] = verdict.lower_bound
        metrics["failure_probability"] = verdict.failure_probability
        metrics["gap"] = optimality_gap(metrics["sparsity"], verdict.lower_bound)
        if answer_stem:
            certificate.save(answer_stem.with_suffix(".cert"))
    return outcome(graph, sides, metrics, trace)
