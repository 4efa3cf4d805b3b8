"""A researcher's own model or method: a function that a YAML file names."""

import importlib
import importlib.util
import inspect
import numbers
import sys
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from semicut.errors import InputError
from semicut.lab.provenance import file_hash, short_hash
from semicut.runtime.trace import Trace

#: The runner's own keys in a model's or method's node; the others are the function's arguments.
RESERVED = ("name", "function", "refine")
#: Columns that the runner fills, beside the config's keys. A method's metric cannot stand for one.
RUNNERS_COLUMNS = frozenset(
    (
        *("key", "status", "part", "other_parts", "name", "stage", "study", "setup", "contender"),
        *("graph_hash", "code_version", "superseded", "stale", "family", "regime", "n", "m"),
        *("cut", "cut_plus_parts", "planted_cut", "cut_over_planted", "cut_over_expected"),
        *("cut_over_known", "cut_over_bound", "side_limit", "balance_asked", "balance_over_a"),
        *("lower_bound", "failure_probability", "gap", "certify_seconds", "seconds"),
        *("ari", "nmi", "misclassified", "overlap", "exact", "modularity", "clusters_found"),
        *("sparsity", "sparsity_over_planted", "sparsity_over_known", "chance_over_planted"),
        *("cost", "cost_over_generating", "cost_over_expected"),
    )
)


@cache
def _module_at(path: Path, digest: str) -> ModuleType:
    """Import a file. It is compiled here, as Python's bytecode cache can miss a quick edit."""
    name = f"semicut_plugin_{short_hash(bytes(path))}"
    spec: Any = importlib.util.spec_from_file_location(name, path)
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    exec(compile(path.read_bytes(), path, "exec"), vars(module))
    return module


def _module(where: str) -> ModuleType:
    if not where.endswith(".py"):
        return importlib.import_module(where)
    path = Path(where).expanduser().resolve()
    return _module_at(path, file_hash(path))


def load_function(reference: str) -> Callable[..., Any]:
    """Return the function `FILE.py:NAME`, from the working folder, or `MODULE:NAME`."""
    where, _, name = str(reference).rpartition(":")
    if not where:
        raise InputError(f"function is written FILE.py:NAME or MODULE:NAME, not {reference}")
    try:
        function = getattr(_module(where), name, None)
    except Exception as error:
        raise InputError(f"cannot load {reference}: {type(error).__name__}: {error}") from error
    if not callable(function):
        raise InputError(f"{where} has no function {name}")
    return function


def arguments_for(node: Mapping[str, Any], **offered: Any) -> dict[str, Any]:
    """Return a node's settings, and those `offered` that its function names as parameters."""
    parameters = inspect.signature(load_function(node["function"])).parameters
    settings = {key: value for key, value in node.items() if key not in RESERVED}
    return {key: value for key, value in offered.items() if key in parameters} | settings


def call_method(config: Mapping[str, Any], graph: Any, **offered: Any) -> tuple[Any, Trace]:
    """Return a method's labels or linkage, and a trace that holds any metrics of its own."""
    method, metrics = config["method"], dict[str, Any]()
    made = load_function(method["function"])(
        graph, **arguments_for(method, seed=config["seed"], **offered)
    )
    if isinstance(made, tuple) and len(made) == 2 and isinstance(made[1], Mapping):
        made, metrics = made
    for name, value in metrics.items():
        if not (isinstance(name, str) and isinstance(value, numbers.Real)):
            raise InputError(
                f"{method['function']}: a metric is a named number, not {name!r}: {value!r}"
            )
    trace = found if isinstance(found := getattr(made, "trace", None), Trace) else Trace()
    answer = getattr(made, "linkage" if config["task"] == "tree" else "labels", made)
    if isinstance(answer, tuple | Mapping) and len(answer) != graph.n:
        raise InputError(
            f"{method['function']} must return its answer, or that and a dict of metrics"
        )
    taken = RUNNERS_COLUMNS.union(config)
    own = {"own_" * (name.split(".")[0] in taken) + name: value for name, value in metrics.items()}
    return answer, replace(trace, values={**trace.values, **own})
