"""Balanced graph cuts with verified lower bounds.

The names in `__all__` are the public interface. Submodules are internal.
"""

import importlib
from typing import Any

__version__ = "0.1.0"

# Loaded on first use, so that `semicut --help` and the verifier never wait for the solver.
_HOMES = {
    "Graph": "semicut.graph",
    "as_graph": "semicut.graph",
    "from_edges": "semicut.formats.edges_in_memory",
    "read_graph": "semicut.formats",
    "balanced_cut": "semicut.api.cut",
    "partition": "semicut.api.partition",
    "cluster": "semicut.api.cluster",
    "evaluate": "semicut.api.evaluate",
    "sparsest_cut": "semicut.api.sparsest",
    "hierarchy": "semicut.api.hierarchy",
    "dasgupta_cost": "semicut.api.hierarchy",
    "Certificate": "semicut.certificate",
    "verify": "semicut.api.verify",
    "SemicutClustering": "semicut.estimator",
    "load_runs": "semicut.lab.runs",
    "InputError": "semicut.errors",
    "InfeasibleError": "semicut.errors",
    "CertificateError": "semicut.errors",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'semicut' has no attribute {name!r}")
    value = globals()[name] = getattr(importlib.import_module(_HOMES[name]), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
