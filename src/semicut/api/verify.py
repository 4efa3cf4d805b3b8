"""Check a lower-bound certificate."""

import os
from dataclasses import replace
from typing import Any

from semicut.certificate import Certificate, Instance, Verdict, check
from semicut.errors import InputError
from semicut.graph import Graph, as_graph


def verified(graph: Graph, certificate: Certificate) -> tuple[Verdict, Graph]:
    """Return the verdict, and `graph` under the vertex weights that the certificate is for."""
    choices = {"given": graph.weight_table[0]}
    if graph.constraints > 1:
        choices = {f"weight {at}": row for at, row in enumerate(graph.weight_table, 1)}
    if str(certificate.kind) == "sparsest":
        choices["degrees"] = graph.degrees
    name = next(iter(choices))
    if len(choices) > 1:
        edges, wanted = graph.edges(), str(certificate.fingerprint)
        fitting = (key for key in choices if Instance(*edges, choices[key]).fingerprint() == wanted)
        name = next(fitting, name)
    graph = graph.with_vertex_weights(choices[name])
    verdict = check(Instance(*graph.edges(), graph.vertex_weights), certificate)
    return replace(verdict, vertex_weights=name), graph


def verify(graph: Any, certificate: Certificate | str | os.PathLike[str]) -> Verdict:
    """Recompute a lower bound from the graph and the certificate alone.

    Up to 5,000 vertices the check is deterministic. Above, it accepts a false claim with
    probability at most 1e-9, in memory linear in the edges and the certificate.

    Parameters
    ----------
    graph : Graph, or anything that `semicut.as_graph` takes
    certificate : Certificate, or the path of a saved one

    Returns
    -------
    Verdict
        `lower_bound` and `failure_probability`; `kind`, `limits` and `vertex_weights` say what
        is bounded.

    Raises
    ------
    CertificateError
        A ValueError: the certificate is damaged, is for another graph or fails to prove its claim.
    """
    if isinstance(certificate, str | os.PathLike):
        certificate = Certificate.load(certificate)
    elif not isinstance(certificate, Certificate):
        raise InputError(
            f"expected a certificate or its path, not {type(certificate).__name__}; "
            "a cut has a certificate only with certify=True"
        )
    return verified(as_graph(graph), certificate)[0]
