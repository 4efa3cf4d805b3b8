"""`semicut verify`: check a certificate, and measure anyone's partition against it."""

import argparse
import os
from typing import Any

import numpy as np

from semicut.api.verify import as_certified, verify
from semicut.certificate import Certificate, Verdict
from semicut.cli.console import add_output_flags, print_result
from semicut.cli.graph_flags import add_graph_flags, load_graph
from semicut.errors import CertificateError
from semicut.graph import Graph, cut_weight


def configure(parser: argparse.ArgumentParser) -> None:
    add_graph_flags(parser)
    parser.add_argument("certificate", metavar="CERTIFICATE", help="a file from --certificate")
    add_output_flags(parser)


def _scope(graph: Graph, verdict: Verdict) -> str:
    if verdict.side_limit is not None:
        total = graph.total_vertex_weight
        return f"cuts whose sides each weigh at most {verdict.side_limit:.15g} of {total:.15g}"
    by_degree = np.array_equal(graph.vertex_weights, graph.degrees)
    weight = "the sum of degrees" if by_degree else "the sum of vertex weights"
    return f"cut / (w(S) w(V-S)) of every cut, where w is {weight}"


def execute(arguments: argparse.Namespace) -> int:
    certificate = Certificate.load(arguments.certificate)
    graph = as_certified(load_graph(arguments), certificate)
    verdict = verify(graph, certificate)
    result = {
        "lower_bound": verdict.lower_bound,
        "failure_probability": verdict.failure_probability,
        "kind": verdict.kind,
        "side_limit": verdict.side_limit,
        "holds_for": _scope(graph, verdict),
    }
    print_result(result, arguments.json)
    return 0


def _comparable_value(graph: Graph, verdict: Verdict, labels: np.ndarray) -> float:
    """Return the quantity that the verdict bounds, or raise if it is silent on this partition."""
    parts, sides = np.unique(labels, return_inverse=True)
    if parts.size != 2:
        raise CertificateError(
            f"the certificate bounds cuts into two parts, but the partition has {parts.size}"
        )
    lighter, heavier = sorted(np.bincount(sides, graph.vertex_weights).tolist())
    if verdict.side_limit is None:
        if lighter == 0:
            raise CertificateError("a side of the partition weighs 0, so it has no sparsity")
        return cut_weight(graph, sides) / heavier / lighter
    if heavier > verdict.side_limit:
        raise CertificateError(
            f"the partition's heavier side weighs {heavier:.15g}, but the bound holds only for "
            f"{_scope(graph, verdict)}; make a certificate with more imbalance"
        )
    return cut_weight(graph, sides)


def audit(
    graph: Graph, certificate_path: str | os.PathLike[str], labels: np.ndarray
) -> dict[str, Any]:
    """Compare a partition with a verified bound.

    `gap` is value / bound - 1: the most by which the partition can exceed the optimum, as a
    share of it. It is None when the bound is 0 and the value is not.
    """
    certificate = Certificate.load(certificate_path)
    graph = as_certified(graph, certificate)
    verdict = verify(graph, certificate)
    value, bound = _comparable_value(graph, verdict, labels), verdict.lower_bound
    optimal = value <= bound
    return {
        "lower_bound": bound,
        "gap": 0.0 if optimal else value / bound - 1 if bound > 0 else None,
        "failure_probability": verdict.failure_probability,
        "optimal": optimal,
    }
