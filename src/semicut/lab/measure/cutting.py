"""One run of a cutting method. The cut and its balance are recounted here, whoever found it."""

import math
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import numpy as np

from semicut.errors import InfeasibleError
from semicut.formats.output import write_partition
from semicut.graph import Graph, cut_weight, part_limit, part_weights
from semicut.graph.balance import check_partitionable, part_bounds
from semicut.graph.metrics import optimality_gap
from semicut.lab.measure.instances import ModelInstance, checked_parts, given_settings
from semicut.lab.measure.outcome import outcome, own_seconds, ratio
from semicut.lab.measure.plugins import call_method
from semicut.lab.measure.recovery import recovery_scores
from semicut.lab.measure.rivals import run_rival
from semicut.lab.measure.stopwatch import Stopwatch
from semicut.runtime.monitor import Monitor
from semicut.runtime.trace import Trace
from semicut.state.constraints import checked_constraints

Config = Mapping[str, Any]
CLOSE_TO_PLANTED = 1.02


class _Found(NamedTuple):
    labels: np.ndarray
    trace: Trace
    embedding: np.ndarray | None = None


def _lighter_share(graph: Graph, labels: np.ndarray, parts: int = 2) -> float:
    total = graph.total_vertex_weight
    return min(part_weights(graph, labels, parts)) / total if total else 1 / parts


def _is_planted(instance: ModelInstance, parts: int) -> bool:
    return instance.labels is not None and max(instance.labels.max(), 1) + 1 == parts


def balance_options(instance: ModelInstance, config: Config) -> dict[str, float | None]:
    """Return the constraint asked for; by default, one that admits the planted cut."""
    options = {key: config[key] for key in ("imbalance", "balance")}
    graph, planted, parts = instance.graph, instance.labels, config["parts"]
    given = any(value is not None for value in options.values())
    if planted is None or given or not _is_planted(instance, parts):
        return options
    if (heaviest := max(part_weights(graph, planted))) <= part_limit(graph, parts):
        return options
    if parts > 2:
        return {"imbalance": heaviest / math.ceil(graph.total_vertex_weight / parts) - 1 + 1e-12}
    return {"balance": math.floor(_lighter_share(graph, planted) * 1e12) / 1e12}


def _built_in(source: Any, config: Config, balance: Mapping[str, Any]) -> _Found:
    from semicut.api.partition import partition

    options = {key: config[key] for key in ("seed", "threads", "time_limit", "shortfall")}
    options |= {"method": config["method"]["name"], **balance, **given_settings(config["method"])}
    divided = partition(source, config["parts"], **options)
    return _Found(
        divided.labels, divided.trace, divided.embedding if config["parts"] == 2 else None
    )


def _rival(graph: Graph, config: Config, limit: float) -> _Found:
    peer = config["method"]["peer"]
    labels, seconds = run_rival(peer, graph, config["parts"], limit, config["seed"])
    return _Found(labels, Trace(values={"peer_seconds": seconds}))


def _plugged_in(graph: Graph, config: Config, balance: Mapping[str, Any], limit: float) -> _Found:
    method, parts = config["method"], config["parts"]
    answer, trace = call_method(config, graph, limit=limit, parts=parts)
    labels = checked_parts(graph, answer, parts, method["function"])
    trace = replace(
        trace, values={**trace.values, "cut_before_refinement": cut_weight(graph, labels)}
    )
    if method.get("refine"):
        from semicut.partitioning.search import Plan, find_parts

        wanted = checked_constraints(
            graph, parts, balance.get("imbalance"), balance.get("balance"), config["shortfall"]
        )
        run = np.random.default_rng(config["seed"]), Monitor.start(config["time_limit"])
        labels = find_parts(graph, wanted, Plan("default"), *run, start=(labels, "")).labels
    return _Found(labels, replace(trace, stage=trace.stage or method["name"]))


def _certified(graph: Graph, limit: float, found: _Found, config: Config) -> Any:
    from semicut.bounds.certify import certify_balanced

    return certify_balanced(
        graph,
        [limit] * config["parts"],
        found.labels.astype(np.int64),
        preset=config["certify_preset"],
        rng=np.random.default_rng(config["seed"]),
        monitor=Monitor.start(config["time_limit"]),
        embedding=found.embedding,
    )


def _check_balance(
    graph: Graph, labels: np.ndarray, parts: int, limit: float, shortfall: float | None
) -> None:
    weights = part_weights(graph, labels, parts)
    if max(weights) > limit or np.count_nonzero(np.bincount(labels)) < parts:
        raise InfeasibleError(
            f"the method's parts weigh {', '.join(map(str, weights))}; "
            f"none may be empty or exceed {limit:.10g}"
        )
    # The default floor gives way where it must; one that was asked for does not.
    if min(weights) < (floor := part_bounds(graph, Fraction(1, parts), shortfall=shortfall).least):
        raise InfeasibleError(f"the method's lightest part weighs {min(weights)}, below {floor}")


def _scores(instance: ModelInstance, labels: np.ndarray, parts: int) -> dict[str, Any]:
    graph, cut = instance.graph, cut_weight(instance.graph, labels)
    recovery = recovery_scores(instance.labels, labels)
    if not _is_planted(instance, parts):
        # Planted parts are no yardstick for another number of them.
        instance = ModelInstance(graph)
    planted = None if instance.labels is None else cut_weight(graph, instance.labels)
    return {
        "cut": cut,
        # In a ratio of these, one edge more on a cut of three does not count as a third.
        "cut_plus_parts": cut + parts,
        "balance": _lighter_share(graph, labels, parts),
        "planted_cut": planted,
        "cut_over_planted": ratio(cut, planted),
        "cut_over_expected": ratio(cut, instance.expected_cut),
        **recovery,
    }


def _flows_to_planted(trace: Trace, planted: float | None) -> float | None:
    """Return the flows that a loop had solved when it first came close to the planted cut."""
    if planted is None:
        return None
    rounds = zip(trace.series.get("best_cut", ()), trace.series.get("flows", ()), strict=False)
    return next((flows for best, flows in rounds if best <= CLOSE_TO_PLANTED * planted), None)


def run_cut(
    instance: ModelInstance, config: Config, stopwatch: Stopwatch, answer_stem: Path | None
) -> dict[str, Any]:
    """Cut, recount and perhaps certify. `seconds` is the method's time alone."""
    graph, parts = instance.graph, config["parts"]
    balance = balance_options(instance, config)
    limit = part_limit(graph, parts, **balance)
    check_partitionable(graph, parts, limit)
    has_deadline = config["time_limit"] is not None
    # A matrix carries no vertex weights.
    as_matrix = config["scipy_input"] and np.all(graph.vertex_weights == 1)
    source = graph.adjacency().copy() if as_matrix else graph

    def solve() -> _Found:
        if "function" in config["method"]:
            return _plugged_in(graph, config, balance, limit)
        if config["method"]["name"] == "rival":
            return _rival(graph, config, limit)
        return _built_in(source, config, balance)

    timings = [stopwatch.warm(solve, has_deadline) for _ in range(config["repeats"])]
    found = timings[0][0]
    sides = found.labels.astype(np.uint8 if parts == 2 else np.int64)
    if config["method"]["name"] != "rival":
        _check_balance(graph, sides, parts, limit, config["shortfall"])
    metrics, _ = stopwatch.once(lambda: _scores(instance, sides, parts))
    seconds = median(own_seconds(config, each.trace, whole) for each, whole in timings)
    metrics |= {"side_limit": limit, "seconds": seconds}
    metrics["flows_to_planted"] = _flows_to_planted(found.trace, metrics["planted_cut"])
    if answer_stem:
        write_partition(answer_stem.with_suffix(".csv"), graph, sides)
    if config["certify"]:
        (certificate, verdict), metrics["certify_seconds"] = stopwatch.warm(
            lambda: _certified(graph, limit, found, config), has_deadline
        )
        metrics["lower_bound"] = verdict.lower_bound
        metrics["failure_probability"] = verdict.failure_probability
        metrics["gap"] = optimality_gap(metrics["cut"], verdict.lower_bound)
        if answer_stem:
            certificate.save(answer_stem.with_suffix(".cert"))
    return outcome(graph, sides, metrics, found.trace)
