"""Runs that measure something other than one cut or tree: a function returns the metrics."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from semicut.graph import cut_weight
from semicut.lab.measure.instances import ModelInstance
from semicut.lab.measure.outcome import outcome
from semicut.lab.measure.plugins import arguments_for, load_function
from semicut.lab.measure.stopwatch import Stopwatch
from semicut.runtime.monitor import Trace

#: A probe is given those of these that it names as parameters.
OFFERED = ("graph", "path", "stopwatch", "seed", "imbalance", "model", "planted")


def run_probe(
    instance: ModelInstance, config: Mapping[str, Any], stopwatch: Stopwatch, path: str | None
) -> dict[str, Any]:
    graph, method = instance.graph, config["method"]
    known = {**config, "graph": graph, "path": path, "stopwatch": stopwatch}
    known["planted"] = instance.labels
    arguments = arguments_for(method, **{name: known[name] for name in OFFERED})
    metrics = load_function(method["function"])(**arguments)
    planted = None if instance.labels is None else cut_weight(graph, instance.labels)
    return outcome(graph, np.empty(0), {"planted_cut": planted, **metrics}, Trace(), metrics)
