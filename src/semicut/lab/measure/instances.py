"""The graph that a config's model describes, with its planted answer where it has one."""

import hashlib
import logging
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from semicut.errors import InputError
from semicut.graph import Graph, as_graph
from semicut.lab.measure.plugins import arguments_for, load_function


@dataclass(frozen=True)
class Instance:
    graph: Graph
    #: The planted cut's sides, and η|A||B|.
    labels: np.ndarray | None = None
    expected_cut: float | None = None
    #: The generating tree, and its cost on the expected graph.
    linkage: np.ndarray | None = None
    expected_cost: float | None = None


def given_settings(node: Mapping[str, Any], *without: str) -> dict[str, Any]:
    """Return a built-in model's or method's settings; null stands for the default."""
    skipped = ("name", *without)
    return {key: value for key, value in node.items() if key not in skipped and value is not None}


def checked_sides(graph: Graph, labels: Any, source: str) -> np.ndarray:
    sides = np.asarray(labels)
    if sides.shape != (graph.n,) or not np.isin(sides, (0, 1)).all():
        raise InputError(f"{source} must return a 0 or a 1 for each of the {graph.n} vertices")
    return sides.astype(np.uint8)


def read_file(path: Path, model: Mapping[str, Any]) -> Graph:
    """Read a graph, leaving it to the caller to pass on its notes once."""
    from semicut.formats import read_graph

    log = logging.getLogger("semicut")
    was_disabled, log.disabled = log.disabled, True
    try:
        return read_graph(path, **given_settings(model, "path", "smallest"))
    finally:
        log.disabled = was_disabled


def _from_plugin(model: Mapping[str, Any], seed: int) -> Instance:
    made = load_function(model["function"])(**arguments_for(model, seed=seed))
    graph, labels = made if isinstance(made, tuple) else (made, None)
    graph = as_graph(graph)
    if labels is None:
        return Instance(graph)
    return Instance(graph, checked_sides(graph, labels, model["function"]))


def make_instance(model: Mapping[str, Any], seed: int, path: str | None = None) -> Instance:
    """Sample or read the model's graph; `path` is where a file really lies."""
    if "function" in model:
        return _from_plugin(model, seed)
    if model["name"] == "file":
        return Instance(read_file(Path(path or model["path"]), model))
    if model["name"] == "hsm":
        from semicut.models.hsm import hsm_instance

        hsm = hsm_instance(**given_settings(model), seed=seed)
        return Instance(hsm.graph, linkage=hsm.linkage, expected_cost=hsm.expected_cost)
    from semicut.models.planted import planted_instance

    planted = planted_instance(**given_settings(model), seed=seed)
    return Instance(planted.graph, planted.labels, planted.expected_cut)


def array_digest(*arrays: np.ndarray) -> str:
    digest = hashlib.sha256()
    for array in arrays:
        digest.update(np.ascontiguousarray(array).data)
    return digest.hexdigest()[:16]
