"""`semicut verify`: check a certificate, and measure anyone's partition against it."""

import argparse
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from semicut.api.verify import verified
from semicut.certificate import Certificate, Verdict
from semicut.cli.console import add_output_flags, print_result
from semicut.cli.graph_flags import add_graph_flags, load_graph
from semicut.errors import CertificateError
from semicut.graph import Graph, cut_weight
from semicut.graph.metrics import optimality_gap
from semicut.state.constraints import bounds_table


def configure(parser: argparse.ArgumentParser) -> None:
    add_graph_flags(parser)
    parser.add_argument("certificate", metavar="CERTIFICATE", help="a file from --certificate")
    add_output_flags(parser)


def _scope(graph: Graph, verdict: Verdict) -> str:
    if verdict.limits is None:
        by_degree = np.array_equal(graph.vertex_weights, graph.degrees)
        weight = "the sum of degrees" if by_degree else "the sum of vertex weights"
        return f"cut / (w(S) w(V-S)) of every cut, where w is {weight}"
    limits = verdict.limits
    parts = "sides" if len(limits) == 2 else f"{len(limits)} parts"
    most = f"each weigh at most {limits[0]:.15g}"
    if len(set(limits)) > 1:
        most = f"weigh at most {', '.join(f'{limit:.15g}' for limit in limits)}"
    kind = "" if verdict.vertex_weights == "given" else f", by {verdict.vertex_weights}"
    return f"cuts whose {parts} {most} of {graph.total_vertex_weight:.15g}{kind}"


def execute(arguments: argparse.Namespace) -> int:
    certificate = Certificate.load(arguments.certificate)
    verdict, graph = verified(load_graph(arguments), certificate)
    result = {
        "lower_bound": verdict.lower_bound,
        "failure_probability": verdict.failure_probability,
        "kind": verdict.kind,
        "parts": len(certificate.part_limits),
        "side_limit": verdict.side_limit,
        "holds_for": _scope(graph, verdict),
    }
    print_result(result, arguments.json)
    return 0


def _comparable_value(graph: Graph, verdict: Verdict, labels: np.ndarray) -> float:
    """Return the quantity that the verdict bounds, or raise if it is silent on this partition."""
    if (parts := int(labels.max()) + 1) != (count := len(verdict.limits) if verdict.limits else 2):
        raise CertificateError(
            f"the certificate bounds cuts into {count} parts, but the partition has {parts}"
        )
    sizes = sorted(np.bincount(labels, graph.vertex_weights).tolist())
    if verdict.limits is None:
        if sizes[0] == 0:
            raise CertificateError("a side of the partition weighs 0, so it has no sparsity")
        return cut_weight(graph, labels) / sizes[1] / sizes[0]
    for size, limit in zip(sizes, sorted(verdict.limits), strict=True):
        if size > limit:
            raise CertificateError(
                f"a part of the partition weighs {size:.15g}, but the bound holds only for "
                f"{_scope(graph, verdict)}; make a certificate with more imbalance"
            )
    return cut_weight(graph, labels)


def _check_covers(graph: Graph, verdict: Verdict, balance: Mapping[str, Any]) -> None:
    """Refuse a bound that leaves out some of the cuts that the question allows."""
    if verdict.limits is None:
        raise CertificateError(
            "the certificate bounds sparsity at any balance, not the cut at this one; leave out "
            "--imbalance and --balance, or make a certificate with `semicut cut`"
        )
    asked = np.sort(bounds_table(graph, len(verdict.limits), **balance)[1, :, 0])
    if (beyond := asked[asked > sorted(verdict.limits)]).size:
        raise CertificateError(
            f"this balance lets a part weigh {beyond[0]:.15g}, but the bound holds only for "
            f"{_scope(graph, verdict)}; make a certificate with the same balance"
        )


def audit(
    graph: Graph, certificate_path: str | os.PathLike[str], labels: np.ndarray, **balance: Any
) -> dict[str, Any]:
    """Compare a partition with a verified bound, which must cover any `balance` that is given.

    `gap` is value / bound - 1: the most by which the partition can exceed the optimum, as a
    share of it. It is None when the bound is 0 and the value is not.
    """
    verdict, graph = verified(graph, Certificate.load(certificate_path))
    value, bound = _comparable_value(graph, verdict, labels), verdict.lower_bound
    if any(given is not None for given in balance.values()):
        _check_covers(graph, verdict, balance)
    gap = optimality_gap(value, bound)
    return {
        "lower_bound": bound,
        "gap": gap if gap < np.inf else None,
        "failure_probability": verdict.failure_probability,
        "optimal": gap == 0,
        "holds_for": _scope(graph, verdict),
    }
