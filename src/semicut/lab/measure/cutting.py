"""One run of a cutting method. The cut and its balance are recounted here, whoever found it."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from semicut.errors import InfeasibleError
from semicut.formats.output import write_partition
from semicut.graph import Graph, Limits, cut_weight, part_limit, part_weights, side_limits
from semicut.lab.measure.instances import Instance, checked_sides, given_settings
from semicut.lab.measure.outcome import outcome, ratio
from semicut.lab.measure.plugins import arguments_for, load_function
from semicut.lab.measure.stopwatch import Stopwatch
from semicut.monitor import Monitor, Trace

Config = Mapping[str, Any]


class _Found(NamedTuple):
    labels: np.ndarray
    trace: Trace
    embedding: np.ndarray | None = None


def _lighter_share(graph: Graph, labels: np.ndarray) -> float:
    total = graph.total_vertex_weight
    return min(part_weights(graph, labels)) / total if total else 0.5


def _balance_options(instance: Instance, config: Config) -> dict[str, float | None]:
    """Return the constraint asked for; by default, one that admits the planted cut."""
    options = {key: config[key] for key in ("imbalance", "balance")}
    graph, planted = instance.graph, instance.labels
    if planted is None or any(value is not None for value in options.values()):
        return options
    if max(part_weights(graph, planted)) <= part_limit(graph):
        return options
    return {"balance": math.floor(_lighter_share(graph, planted) * 1e12) / 1e12}


def _built_in(graph: Graph, config: Config, balance: Mapping[str, Any]) -> _Found:
    from semicut.api.cut import balanced_cut

    options = {key: config[key] for key in ("seed", "threads", "time_limit")}
    method = config["method"]
    cut = balanced_cut(graph, method=method["name"], **balance, **options, **given_settings(method))
    return _Found(cut.labels, cut.trace, cut.embedding)


def _plugged_in(graph: Graph, config: Config, limits: Limits) -> _Found:
    method, seed = config["method"], config["seed"]
    arguments = arguments_for(method, seed=seed, limit=limits.first)
    answer = load_function(method["function"])(graph, **arguments)
    sides = checked_sides(graph, answer, method["function"])
    monitor = Monitor(config["time_limit"])
    monitor.values["cut_before_refinement"] = cut_weight(graph, sides)
    if method.get("refine") and limits.admit(graph.vertex_weights, sides):
        from semicut.cuts.refine import refine

        sides = refine(graph.csr, sides, limits, np.random.default_rng(seed), monitor)
    return _Found(sides, monitor.trace(method["name"]))


def _certified(graph: Graph, limits: Limits, found: _Found, config: Config) -> Any:
    from semicut.bounds.certify import certify_balanced

    return certify_balanced(
        graph,
        limits,
        found.labels.astype(np.uint8),
        preset=config["certify_preset"],
        rng=np.random.default_rng(config["seed"]),
        monitor=Monitor(config["time_limit"]),
        embedding=found.embedding,
    )


def _scores(instance: Instance, limits: Limits, sides: np.ndarray) -> dict[str, Any]:
    graph = instance.graph
    if not limits.admit(graph.vertex_weights, sides):
        first, second = part_weights(graph, sides)
        raise InfeasibleError(
            f"the method's sides weigh {first} and {second}; "
            f"neither may be empty or exceed {limits.first:.10g}"
        )
    cut = cut_weight(graph, sides)
    planted = None if instance.labels is None else cut_weight(graph, instance.labels)
    return {
        "cut": cut,
        "balance": _lighter_share(graph, sides),
        "side_limit": limits.first,
        "planted_cut": planted,
        "cut_over_planted": ratio(cut, planted),
        "cut_over_expected": ratio(cut, instance.expected_cut),
    }


def run_cut(
    instance: Instance, config: Config, stopwatch: Stopwatch, answer_stem: Path | None
) -> dict[str, Any]:
    """Cut, recount and perhaps certify. `seconds` is the method's time alone."""
    graph = instance.graph
    balance = _balance_options(instance, config)
    limits = side_limits(graph, **balance)
    has_deadline = config["time_limit"] is not None

    def solve() -> _Found:
        if "function" in config["method"]:
            return _plugged_in(graph, config, limits)
        return _built_in(graph, config, balance)

    found, seconds = stopwatch.warm(solve, has_deadline)
    sides = found.labels.astype(np.uint8)
    metrics, _ = stopwatch.once(lambda: _scores(instance, limits, sides))
    metrics["seconds"] = seconds
    if answer_stem:
        write_partition(answer_stem.with_suffix(".csv"), graph, sides)
    if config["certify"]:
        (certificate, verdict), metrics["certify_seconds"] = stopwatch.warm(
            lambda: _certified(graph, limits, found, config), has_deadline
        )
        metrics["lower_bound"] = verdict.lower_bound
        metrics["failure_probability"] = verdict.failure_probability
        factor = ratio(metrics["cut"], verdict.lower_bound)
        metrics["gap"] = None if factor is None else factor - 1
        if answer_stem:
            certificate.save(answer_stem.with_suffix(".cert"))
    return outcome(graph, sides, metrics, found.trace)
