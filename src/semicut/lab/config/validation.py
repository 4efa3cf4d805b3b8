"""Every check that a config can fail before anything runs."""

import importlib.util
import inspect
import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from semicut.errors import InputError
from semicut.graph.balance import check_balance_options
from semicut.lab.config.compose import Config, unknown
from semicut.lab.config.studies import SIZES
from semicut.lab.measure.instances import given_settings
from semicut.lab.measure.plugins import arguments_for, load_function
from semicut.lab.records import flatten

TREE_ONLY_METHODS = ("average", "paris", "generating")
_TREE_METHODS = ("semicut", "paper", "sherman", "spectral", "random", *TREE_ONLY_METHODS)
#: The module that a method imports, its distribution, and the extra that brings it.
OPTIONAL = {
    "metis": ("pymetis", "pymetis", "peers"),
    "kahip": ("kahip", "kahip", "peers"),
    "kaminpar": ("kaminpar", "kaminpar", "peers"),
    "paris": ("sknetwork", "scikit-network", "peers"),
    "mmv": ("cvxpy", "cvxpy", "exact"),
}


def missing_extra(method: Mapping[str, Any]) -> str | None:
    """Say what to install, if a method needs something that is not there."""
    if "function" in method or method["name"] not in OPTIONAL:
        return None
    module, _, extra = OPTIONAL[method["name"]]
    if importlib.util.find_spec(module) is not None:
        return None
    return f"{method['name']} needs the extra {extra}: pip install 'semicut[{extra}]'"


def _require(holds: bool, key: str, value: Any, wanted: str) -> None:
    if not holds:
        raise InputError(f"{key} must be {wanted}, not {value!r}")


def _require_choice(key: str, value: Any, choices: tuple[str, ...]) -> None:
    _require(value in choices, key, value, f"one of {', '.join(choices)}")


def _require_switches(config: Mapping[str, Any], *keys: str) -> None:
    for key in keys:
        _require(isinstance(config[key], bool), key, config[key], "true or false")


def _require_count(key: str, value: Any, least: int = 1) -> None:
    _require(type(value) is int and value >= least, key, value, f"a whole number from {least}")


def _require_seconds(key: str, value: Any) -> None:
    positive = type(value) in (int, float) and value > 0
    _require(value is None or positive, key, value, "a positive number of seconds, or null")


def check_controls(controls: Mapping[str, Any]) -> None:
    _require_switches(controls, "force", "track", "report")
    _require_choice("size", controls["size"], SIZES)
    _require_seconds("timeout", controls["timeout"])
    if controls["jobs"] is not None:
        _require_count("jobs", controls["jobs"])
    folder = controls["results"]
    _require(isinstance(folder, str) and folder != "", "results", folder, "a folder")


def _check_keys(group: str, node: Mapping[str, Any], known: Iterable[str]) -> None:
    allowed = {"name", *known}
    for key in node.keys() - allowed:
        choices = [f"{group}.{name}" for name in allowed - {"name"}] or ["none"]
        raise InputError(f"{node['name']}: {unknown('key', f'{group}.{key}', choices)}")


def _parameters(function: Callable[..., Any], *without: str) -> list[str]:
    return [name for name in inspect.signature(function).parameters if name not in without]


def _check_plugin(node: Mapping[str, Any], *positional: Any, **offered: Any) -> None:
    try:
        signature = inspect.signature(load_function(node["function"]))
        signature.bind(*positional, **arguments_for(node, **offered))
    except TypeError as error:
        raise InputError(f"{node['function']} does not fit its settings: {error}") from error


def check_model(model: Mapping[str, Any], seed: int) -> None:
    from semicut.formats import read_graph
    from semicut.models.hsm import check_hsm, hsm_instance
    from semicut.models.planted import check_planted, planted_instance

    _require_count("seed", seed, 0)
    sampled: dict[str, Any] = {
        "planted": (planted_instance, check_planted),
        "hsm": (hsm_instance, check_hsm),
    }
    if "function" in model:
        _check_plugin(model, seed=seed)
    elif model["name"] == "file":
        _check_keys("model", model, [*_parameters(read_graph), "smallest"])
        if model.get("smallest") is not None:
            _require_count("model.smallest", model["smallest"])
    elif model["name"] in sampled:
        sample, check = sampled[model["name"]]
        _check_keys("model", model, _parameters(sample, "seed"))
        _require_count("model.n", model.get("n"), 2)
        check(**given_settings(model), seed=seed)
    else:
        raise InputError(f"the model {model['name']} is not built in, so it must name a function")


def _check_method(config: Config) -> None:
    from semicut.api.hierarchy import check_tree_options
    from semicut.api.options import METHODS, check_options

    method, name = config["method"], config["method"]["name"]
    if method.get("refine") is not None:
        _require_switches(method, "refine")
    _require(
        not (config["task"] == "tree" and method.get("refine")),
        "method.refine",
        True,
        "off for a tree",
    )
    if "function" in method:
        offered = {"limit": 0} if config["task"] == "cut" else {}
        _check_plugin(method, None, seed=0, **offered)
        return
    if name not in (*METHODS, *TREE_ONLY_METHODS):
        raise InputError(f"the method {name} is not built in, so it must name a function")
    available = _TREE_METHODS if config["task"] == "tree" else tuple(METHODS)
    _require_choice(f"the method for task={config['task']}", name, available)
    if name == "generating" and config["model"]["name"] != "hsm":
        raise InputError("only model=hsm has a generating tree")
    check = check_tree_options if config["task"] == "tree" else check_options
    check(
        method="random" if name == "generating" else name,
        preset=method.get("preset") or "default",
        seed=config["seed"],
        threads=config["threads"],
        time_limit=config["time_limit"],
        settings=given_settings(method, "preset", "refine"),
    )


def check_finite(config: Config) -> None:
    for key, value in flatten(config).items():
        for item in value if isinstance(value, list) else [value]:
            _require(not isinstance(item, float) or math.isfinite(item), key, value, "finite")


def check_run(config: Config) -> None:
    """Raise `InputError`, naming the key, unless the run can be started."""
    check_finite(config)
    _require_choice("task", config["task"], ("auto", "cut", "tree"))
    _require_choice("certify_preset", config["certify_preset"], ("fast", "default", "strong"))
    _require_switches(config, "certify", "save_answer")
    _require_count("threads", config["threads"])
    _require_seconds("time_limit", config["time_limit"])
    check_balance_options(config["imbalance"], config["balance"])
    if config["task"] == "tree":
        for key in ("certify", "imbalance", "balance"):
            if config[key] is not None and config[key] is not False:
                raise InputError(f"{key} applies to cuts, and this run builds a tree")
    check_model(config["model"], config["seed"])
    _check_method(config)
