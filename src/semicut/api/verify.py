"""Check a lower-bound certificate."""

import os
from typing import Any

from semicut.certificate import Certificate, Instance, Verdict, check
from semicut.errors import InputError
from semicut.graph import Graph, as_graph


def as_certified(graph: Graph, certificate: Certificate) -> Graph:
    """Return `graph`, with degrees as vertex weights if the certificate bounds conductance."""
    if str(certificate.kind) == "sparsest":
        by_degree = Instance(*graph.edges(), graph.degrees)
        if by_degree.fingerprint() == str(certificate.fingerprint):
            return graph.with_vertex_weights(graph.degrees)
    return graph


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
        `lower_bound` and `failure_probability`; `kind` and `side_limit` say what is bounded.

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
    known = as_certified(as_graph(graph), certificate)
    return check(Instance(*known.edges(), known.vertex_weights), certificate)
