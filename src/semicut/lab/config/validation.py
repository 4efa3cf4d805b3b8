"""Every check that a config can fail before anything runs."""

import importlib.util
import inspect
import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from semicut.baselines.communities import CHOOSING
from semicut.checks import check_number
from semicut.errors import InputError, UnknownSettingError
from semicut.graph.balance import check_balance_options
from semicut.lab.config.compose import Config, unknown
from semicut.lab.config.studies import SIZES
from semicut.lab.measure.instances import FILE_KEYS, given_settings
from semicut.lab.measure.interiors import INTERIOR_OFFERED, interior_builders, own_interiors
from semicut.lab.measure.plugins import RESERVED, arguments_for, load_function
from semicut.lab.measure.probes import OFFERED
from semicut.lab.measure.rivals import RIVALS, library_name
from semicut.lab.provenance import package_versions
from semicut.lab.records import flatten

TREE_ONLY_METHODS = ("average", "paris", "generating")
_TREE_METHODS = (
    *("semicut", "paper", "sherman", "cut_matching", "spectral", "random"),
    *TREE_ONLY_METHODS,
)
_ONLY_FOR = {
    "certify": ("cut", "sparsest", "probe"),
    "imbalance": ("cut", "probe"),
    "balance": ("cut", "probe"),
    "shortfall": ("cut",),
}
#: The module that a method imports, its distribution, and the extra that brings it.
OPTIONAL = {
    "metis": ("pymetis", "pymetis", "peers"),
    "kahip": ("kahip", "kahip", "peers"),
    "kaminpar": ("kaminpar", "kaminpar", "peers"),
    "mtkahypar": ("mtkahypar", "mtkahypar", "peers"),
    "paris": ("sknetwork", "scikit-network", "peers"),
    "mmv": ("cvxpy", "cvxpy", "exact"),
}


def task_of(config: Config) -> str:
    """Return the task asked for, or the one that the model and the method suggest."""
    model, method = config["model"], config["method"]["name"]
    if method == "probe" or config["task"] != "auto":
        return "probe" if method == "probe" else config["task"]
    if model["name"] == "hsm" or method in TREE_ONLY_METHODS:
        return "tree"
    if method in CHOOSING or config["clusters"] != "known":
        return "cluster"
    free_sizes = model["name"] == "lfr" or model.get("size_ratio", 1) != 1
    able = method in ("semicut", "spectral") or "function" in config["method"]
    balanced = any(config[key] is not None for key in ("parts", "imbalance", "balance"))
    return "cluster" if free_sizes and able and not balanced else "cut"


def library_of(method: Mapping[str, Any]) -> str:
    """Return the name under which `OPTIONAL` may know a method."""
    return library_name(method["peer"]) if _is_rival(method) else str(method["name"])


def _is_rival(method: Mapping[str, Any]) -> bool:
    return method["name"] == "rival" and "function" not in method


def peer_version(method: Mapping[str, Any]) -> dict[str, str]:
    """Return the version of the library that a method is, if it is one and is installed."""
    if "function" in method or (name := library_of(method)) not in OPTIONAL:
        return {}
    versions = package_versions(OPTIONAL[name][1])
    return {key: versions[key] for key in versions.keys() & {OPTIONAL[name][1]}}


def missing_extra(method: Mapping[str, Any]) -> str | None:
    """Say what to install, if a method needs something that is not there."""
    if "function" in method or (name := library_of(method)) not in OPTIONAL:
        return None
    module, _, extra = OPTIONAL[name]
    if importlib.util.find_spec(module) is not None:
        return None
    return f"{name} needs the extra {extra}: pip install 'semicut[{extra}]'"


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
    _require_switches(controls, "force", "track", "report", "require_all")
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
        message = f"{node['name']}: {unknown('key', f'{group}.{key}', choices)}"
        raise UnknownSettingError(message, key if group == "method" else "")


def _parameters(function: Callable[..., Any]) -> list[str]:
    return list(inspect.signature(function).parameters)


def _check_plugin(node: Mapping[str, Any], *positional: Any, **offered: Any) -> None:
    signature = inspect.signature(load_function(node["function"]))
    try:
        signature.bind(*positional, **arguments_for(node, **offered))
    except TypeError as error:
        message = f"{node['function']} does not fit its settings: {error}"
        strange = [key for key in node if key not in (*RESERVED, *signature.parameters)]
        raise UnknownSettingError(message, *strange[:1]) from error


def check_model(model: Mapping[str, Any], seed: int) -> None:
    from semicut.formats import read_graph
    from semicut.models.blocks import block_instance, check_blocks
    from semicut.models.hsm import check_hsm, hsm_instance
    from semicut.models.lfr import check_lfr, lfr_instance
    from semicut.models.planted import check_planted, planted_instance

    _require_count("seed", seed, 0)
    sampled: dict[str, Any] = {
        "planted": (planted_instance, check_planted),
        "hsm": (hsm_instance, check_hsm),
        "sbm": (block_instance, check_blocks),
        "lfr": (lfr_instance, check_lfr),
    }
    if "function" in model:
        _check_plugin(model, seed=seed)
    elif model["name"] == "file":
        _check_keys("model", model, [*_parameters(read_graph), *FILE_KEYS])
        if model.get("smallest") is not None:
            _require_count("model.smallest", model["smallest"])
        _require_count("model.least_n", model.get("least_n", 1))
        listed = model.get("listed")
        _require(isinstance(listed, str | None), "model.listed", listed, "the start of a path")
    elif model["name"] in sampled:
        sample, check = sampled[model["name"]]
        _check_keys("model", model, _parameters(sample))
        _require_count("model.n", model.get("n"), 2)
        check(**{"seed": seed} | given_settings(model) | interior_builders(model))
        for key, reference in own_interiors(model).items():
            options = model.get(key.replace("interior", "options")) or {}
            _check_plugin({**options, "function": reference}, 0, **dict.fromkeys(INTERIOR_OFFERED))
    else:
        raise InputError(f"the model {model['name']} is not built in, so it must name a function")


def _check_clustering(config: Config) -> None:
    from semicut.api.cluster import CLUSTER_METHODS, check_cluster_options

    method, name, count = config["method"], config["method"]["name"], config["clusters"]
    _require_choice("the method for task=cluster", name, CLUSTER_METHODS)
    _check_keys("method", {"name": name, **given_settings(method)}, ["preset", "refine"])
    count = None if name in CHOOSING else 1 if count == "known" else count
    check_cluster_options(count, name, preset=method.get("preset") or "default")


def _check_method(config: Config) -> None:
    from semicut.api.hierarchy import check_tree_options
    from semicut.api.options import METHODS, check_options

    method, name = config["method"], config["method"]["name"]
    if method.get("refine") is not None:
        _require_switches(method, "refine")
    refinable = config["task"] == "cut" or not method.get("refine")
    _require(refinable, "method.refine", True, f"off for task={config['task']}")
    if config["task"] == "probe":
        return _check_plugin({"function": None, **method}, **dict.fromkeys(OFFERED))
    if _is_rival(method) and config["task"] == "cut":
        _check_keys("method", method, ["peer"])
        _require(config["imbalance"] is not None, "imbalance", None, "given for a rival")
        return _require_choice("method.peer", method["peer"], tuple(RIVALS))
    if "function" in method:
        offered = {"cut": ("limit", "parts"), "cluster": ("clusters",)}.get(config["task"], ())
        return _check_plugin(method, None, seed=0, **dict.fromkeys(offered))
    if config["task"] == "cluster":
        return _check_clustering(config)
    if name not in (*METHODS, *TREE_ONLY_METHODS, *CHOOSING):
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
    _require_choice("task", config["task"], ("auto", "cut", "cluster", "sparsest", "tree", "probe"))
    _require_choice("certify_preset", config["certify_preset"], ("fast", "default", "strong"))
    _require_switches(config, "certify", "save_answer", "scipy_input")
    _require_count("repeats", config["repeats"])
    check_model(config["model"], config["seed"])
    _require_count("parts", config["parts"], 2)
    if config["parts"] > 2 and (config["task"] not in ("cut", "probe") or config["balance"]):
        raise InputError("more than 2 parts need task=cut, and imbalance in place of balance")
    if config["clusters"] not in (None, "known"):
        _require_count("clusters", config["clusters"])
    if config["clusters"] != "known" and config["task"] != "cluster":
        raise InputError(
            f"clusters applies to task=cluster, and this run has task={config['task']}"
        )
    _require_count("threads", config["threads"])
    _require_seconds("time_limit", config["time_limit"])
    check_balance_options(config["imbalance"], config["balance"])
    if config["shortfall"] is not None:
        check_number("shortfall", config["shortfall"], 0, 1)
    _require(isinstance(config["tags"], dict), "tags", config["tags"], "given as tags.NAME=VALUE")
    for key, tasks in _ONLY_FOR.items():
        if config["task"] not in tasks and config[key] is not None and config[key] is not False:
            raise InputError(f"{key} applies to cuts, and this run has task={config['task']}")
    _check_method(config)
