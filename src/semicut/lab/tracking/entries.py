"""A record as MLflow's metrics, parameters and tags."""

import json
import re
from datetime import datetime
from typing import Any

from semicut.lab.records import Record, flatten

_LONGEST_TEXT = 5000
_ONLY_FOR = {"parts": "cut", "repeats": "cut", "scipy_input": "cut", "clusters": "cluster"}
_SHOWN_OTHERWISE = (
    *("format", "key", "name", "config", "in_effect"),
    *("metrics", "series", "started", "ended"),
)


def safe_key(name: str) -> str:
    """Spell out by its code each sign that MLflow refuses, so that keys stay distinct."""
    refused = r"[^\w\-./ ]|(?<![^./])[./]|[./]\Z"
    return re.sub(refused, lambda sign: f"_{ord(sign[0]):x}_", name)[:250]


def milliseconds(moment: str) -> int:
    return round(datetime.fromisoformat(moment).timestamp() * 1000)


def _text(value: Any) -> str:
    return (value if isinstance(value, str) else json.dumps(value))[:_LONGEST_TEXT]


def parameters(record: Record) -> dict[str, str]:
    """Return the settings that were in effect."""
    config, used = record["config"], record.get("in_effect", {})
    if "rounds" not in record["metrics"]:
        used = {key: value for key, value in used.items() if not key.startswith("method.")}
    idle = {key for key, task in _ONLY_FOR.items() if task != config["task"]}
    idle |= set() if config.get("certify") else {"certify_preset"}
    return {
        safe_key(key): _text(value)
        for key, value in (flatten(config) | used).items()
        if key not in idle and (value is not None or key == "clusters")
    }


def batch(record: Record) -> dict[str, list[Any]]:
    from mlflow.entities import Metric, Param

    at = milliseconds(record["started"])
    points = [(name, 0, value) for name, value in record["metrics"].items()]
    points += [
        (f"by_round/{name}", step, value)
        for name, series in record["series"].items()
        for step, value in series
    ]
    return {
        "metrics": [Metric(safe_key(name), float(value), at, step) for name, step, value in points],
        "params": [Param(key, value) for key, value in parameters(record).items()],
    }


def tags(record: Record) -> dict[str, str]:
    facts = flatten({key: value for key, value in record.items() if key not in _SHOWN_OTHERWISE})
    return {safe_key(key): _text(value) for key, value in facts.items()}
