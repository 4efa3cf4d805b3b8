"""The graph that a config's model describes, with its planted answer where it has one."""

import hashlib
import logging
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from semicut.errors import InputError
from semicut.graph import Graph, as_graph, components
from semicut.lab.measure.interiors import interior_builders
from semicut.lab.measure.plugins import arguments_for, load_function

#: The keys of `model=file` that choose among files, and those that `read_graph` is not given.
CHOOSING_KEYS = ("smallest", "listed", "least_n", "only")
FILE_KEYS = (*CHOOSING_KEYS, "listing", "largest_component", "labels")
ATTRIBUTE = "attribute:"
#: Stands for a knob that is chosen as the run goes. An override may say it in place of null.
AUTO = "auto"


@dataclass(frozen=True)
class ModelInstance:
    graph: Graph
    #: The planted parts, and η|A||B|.
    labels: np.ndarray | None = None
    expected_cut: float | None = None
    #: The generating tree, and its cost on the expected graph.
    linkage: np.ndarray | None = None
    expected_cost: float | None = None


def given_settings(node: Mapping[str, Any], *without: str) -> dict[str, Any]:
    """Return a built-in model's or method's settings; null stands for the default."""
    skipped = ("name", *without)
    return {key: value for key, value in node.items() if key not in skipped and value is not None}


def checked_parts(graph: Graph, labels: Any, parts: int, source: str) -> np.ndarray:
    array = np.asarray(labels)
    if array.shape != (graph.n,) or not np.isin(array, np.arange(parts)).all():
        wanted = "a 0 or a 1" if parts == 2 else f"a part from 0 to {parts - 1}"
        raise InputError(f"{source} must return {wanted} for each of the {graph.n} vertices")
    return array.astype(np.uint8 if parts == 2 else np.int64)


def checked_labels(graph: Graph, labels: Any, source: str) -> np.ndarray:
    """Number any names of clusters from 0."""
    array = np.asarray(labels)
    if array.shape != (graph.n,) or array.dtype == object or np.any(array != array):
        raise InputError(f"{source} must give a label for each of the {graph.n} vertices")
    return np.unique(array, return_inverse=True)[1]


def _known_labels(path: Path, graph: Graph, reference: str) -> np.ndarray:
    """Read a vertex attribute of the graph's file, or a file named from the graph's folder."""
    import igraph

    from semicut.formats.partition import read_partition

    if not reference.startswith(ATTRIBUTE):
        labels = read_partition(path.parent / reference, graph).labels
        return checked_labels(graph, labels, reference)
    name = reference.removeprefix(ATTRIBUTE)
    try:
        with warnings.catch_warnings(action="ignore"):
            labels = igraph.Graph.Read(str(path)).vs[name]
    except (KeyError, OSError, igraph.InternalError) as error:
        raise InputError(f"cannot read the attribute {name!r} of {path.name}: {error}") from error
    return checked_labels(graph, labels, f"the attribute {name!r}")


def read_file(path: Path, model: Mapping[str, Any]) -> ModelInstance:
    """Read a graph and any labels, leaving it to the caller to pass on the graph's notes once."""
    from semicut.formats import read_graph

    log, reference = logging.getLogger("semicut"), model.get("labels")
    was_disabled, log.disabled = log.disabled, True
    try:
        graph = read_graph(path, **given_settings(model, "path", *FILE_KEYS))
        labels = None if reference is None else _known_labels(path, graph, reference)
    finally:
        log.disabled = was_disabled
    if not model.get("largest_component"):
        return ModelInstance(graph, labels)
    owners = components(graph)[1]
    kept = np.flatnonzero(owners == np.bincount(owners).argmax())
    labels = None if labels is None else np.unique(labels[kept], return_inverse=True)[1]
    return ModelInstance(graph.subgraph(kept), labels)


def _from_plugin(model: Mapping[str, Any], seed: int) -> ModelInstance:
    made = load_function(model["function"])(**arguments_for(model, seed=seed))
    graph, labels = made if isinstance(made, tuple) else (made, None)
    graph = as_graph(graph)
    if labels is None:
        return ModelInstance(graph)
    return ModelInstance(graph, checked_labels(graph, labels, model["function"]))


def make_instance(model: Mapping[str, Any], seed: int, path: str | None = None) -> ModelInstance:
    """Sample or read the model's graph; `path` is where a file really lies."""
    if "function" in model:
        return _from_plugin(model, seed)
    if model["name"] == "file":
        return read_file(Path(path or model["path"]), model)
    settings: dict[str, Any] = {"seed": seed} | given_settings(model)
    if model["name"] == "hsm":
        from semicut.models.hsm import hsm_instance

        hsm = hsm_instance(**settings)
        return ModelInstance(hsm.graph, linkage=hsm.linkage, expected_cost=hsm.expected_cost)
    if model["name"] == "lfr":
        from semicut.models.lfr import lfr_instance

        return ModelInstance(*lfr_instance(**settings))
    from semicut.models.blocks import block_instance
    from semicut.models.planted import planted_instance

    sample: Any = block_instance if model["name"] == "sbm" else planted_instance
    planted = sample(**settings | interior_builders(model))
    return ModelInstance(planted.graph, planted.labels, planted.expected_cut)


def array_digest(*arrays: np.ndarray) -> str:
    digest = hashlib.sha256()
    for array in arrays:
        digest.update(np.ascontiguousarray(array).data)
    return digest.hexdigest()[:16]
