"""The values that a run really used, where its config leaves them to a default or a formula."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from semicut.api.options import additions_of, paper_settings
from semicut.graph.balance import DEFAULT_IMBALANCE
from semicut.lab.measure.cutting import balance_options
from semicut.lab.measure.instances import AUTO, ModelInstance, given_settings


def _planted(instance: ModelInstance, model: Mapping[str, Any]) -> dict[str, Any]:
    if model["name"] != "planted" or instance.labels is None or instance.expected_cut is None:
        return {}
    used = {"model.interior_b": model.get("interior_b") or model.get("interior")}
    if model.get("eta") is not None:
        return used | {"model.degree_across": 2 * instance.expected_cut / instance.graph.n}
    return used | {"model.eta": instance.expected_cut / float(np.bincount(instance.labels).prod())}


def _knobs(config: Mapping[str, Any], metrics: Mapping[str, float]) -> dict[str, Any]:
    method, name = config["method"], config["method"]["name"]
    if (
        "function" in method
        or name not in ("paper", "sherman", "semicut")
        or "rounds" not in metrics
    ):
        return {}
    given = given_settings(method)
    knobs = asdict(paper_settings(name, given)) | asdict(additions_of(name, given))
    knobs["additions"] = name == "semicut"
    knobs |= {"p": metrics.get("highest_degree", AUTO), "alpha": AUTO, "refine": name == "semicut"}
    unset = [key for key in knobs if key in method and method[key] is None]
    return {f"method.{key}": knobs[key] for key in unset}


def in_effect(
    instance: ModelInstance, config: Mapping[str, Any], metrics: Mapping[str, float]
) -> dict[str, Any]:
    """Return these values by dotted key."""
    used = _planted(instance, config["model"]) | _knobs(config, metrics)
    if config["task"] == "cut":
        balance = given_settings(balance_options(instance, config))
        used |= balance or {"imbalance": DEFAULT_IMBALANCE}
    return {key: value for key, value in used.items() if value is not None}
