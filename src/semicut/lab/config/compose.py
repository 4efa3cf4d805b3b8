"""Composing Hydra's groups with overrides into plain, resolved configs."""

import copy
import difflib
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import yaml
from hydra import version
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra._internal.utils import create_config_search_path
from hydra.core.config_search_path import SearchPathQuery
from hydra.core.utils import JobRuntime, setup_globals
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from semicut.errors import InputError
from semicut.lab.config.locations import search_folders, shipped
from semicut.lab.config.overrides import Verbatim
from semicut.lab.records import flatten

GROUPS = ("model", "method")
Config = dict[str, Any]
#: A researcher's own config.yaml may lack these keys.
_OPTIONAL_KEYS: Config = {
    "parts": None,
    "clusters": "known",
    "shortfall": None,
    "repeats": 1,
    "scipy_input": False,
    "tags": {},
}


def eta_threshold(n: float) -> float:
    """Return the least η of the paper's Theorem 1.2, with its hidden constant set to 1."""
    return (math.log(n) * math.log(math.log(n))) ** 2 / n


def p_min_threshold(n: float) -> float:
    """Return the least p_min of the paper's Theorem 1.3, with its hidden constant set to 1."""
    return float(math.log(n) / n ** (2 / 3))


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """Return the error for a name that is not among the `known`, with the likeliest meaning."""
    choices = sorted(known)
    close = difflib.get_close_matches(str(name), choices, 1)
    close = [choice for choice in choices if choice.endswith(f".{name}")] or close
    hint = f"; did you mean {close[0]}?" if close else "."
    if name == "model.path":
        hint = " in this model; to read a graph file, add model=file."
    return InputError(f"there is no {kind} {name}{hint} The choices are {', '.join(choices)}")


@contextmanager
def config_errors() -> Iterator[None]:
    """Turn the complaints of Hydra, OmegaConf and YAML into `InputError`."""
    try:
        yield
    except (HydraException, OmegaConfBaseException, yaml.YAMLError, UnicodeError) as error:
        message = str(error).split("Config search path")[0].split("full_key:")[0]
        raise InputError(" ".join(message.split())) from error


def _multiple(threshold: Callable[[float], float], n: float, factor: float = 1) -> float:
    return round(factor * threshold(n), 8)


def register_resolvers() -> None:
    setup_globals()
    version.setbase("1.3")
    for threshold in (eta_threshold, p_min_threshold):
        OmegaConf.register_new_resolver(
            threshold.__name__, partial(_multiple, threshold), replace=True
        )


def _typed_like(default: Any, value: Any) -> Any:
    """Let 1e4 stand for an integer and 4 for a float, so that either spelling is the same run."""
    if isinstance(default, float) and type(value) is int and abs(value) < 2**53:
        return float(value)
    if isinstance(value, float) and not isinstance(default, float) and abs(value) < 2**53:
        return int(value) if value.is_integer() else value
    return value


def _assign(config: Config, key: str, value: Any) -> None:
    *parents, last = key.split(".")
    for parent in parents:
        config = config.get(parent)  # type: ignore[assignment]
        if not isinstance(config, dict):
            raise InputError(f"there is no key {key}")
    config[last] = _typed_like(config.get(last), value)


class Composer:
    """Hydra's config loader over the working folder's `conf` and semicut's own."""

    def __init__(self) -> None:
        register_resolvers()
        JobRuntime().set("name", "semicut")
        search_path = create_config_search_path(f"file://{shipped('conf')}")
        for folder in search_folders("conf"):
            if folder != shipped("conf"):
                search_path.prepend("user", f"file://{folder}", SearchPathQuery("main"))
        self.loader = ConfigLoaderImpl(search_path)
        self._bases: dict[tuple[str, ...], Config] = {}
        self._resolutions: dict[str, Any] = {}

    def load(self, words: Sequence[str]) -> DictConfig:
        """Return the whole composed config, Hydra's own node included."""
        with config_errors():
            return self.loader.load_configuration("config", list(words), RunMode.MULTIRUN)

    def _base(self, choices: Mapping[str, Any]) -> Config:
        """Compose each choice of groups once: Hydra takes a tenth of a second for it."""
        words = tuple(f"{group}={choice}" for group, choice in choices.items())
        if words not in self._bases:
            for group, choice in choices.items():
                if choice not in (options := self.loader.get_group_options(group)):
                    raise unknown(group, choice, options)
            base: Any = OmegaConf.to_container(self.load(words))
            chosen = base.pop("hydra")["runtime"]["choices"]
            for group in GROUPS:
                base[group] = {"name": chosen[group], **base[group]}
            self._bases[words] = base | {k: base.get(k, v) for k, v in _OPTIONAL_KEYS.items()}
        return copy.deepcopy(self._bases[words])

    def _resolved(self, config: Config) -> Config:
        """Resolve only the nodes that hold or serve an interpolation, since OmegaConf is slow."""
        formulas = " ".join(str(v) for v in flatten(config).values() if "${" in str(v))
        nodes = {k: v for k, v in config.items() if "${" in str(v) or str(k) in formulas}
        if nodes and repr(nodes) not in self._resolutions:
            with config_errors():
                resolved = OmegaConf.to_container(OmegaConf.create(nodes), resolve=True)
            self._resolutions[repr(nodes)] = resolved
        return copy.deepcopy(self._resolutions.get(repr(nodes), {}))

    def compose(self, point: Mapping[str, Any]) -> Config:
        """Return the config for one value of each key, with interpolations resolved."""
        config = self._base({group: point[group] for group in GROUPS if group in point})
        values = {key: value for key, value in point.items() if key not in GROUPS}
        for key, value in values.items():
            if key.split(".")[0] not in config:
                raise unknown("key", key, [*flatten(config), *GROUPS, "experiment"])
            _assign(config, key, "" if isinstance(value, Verbatim) else value)
        config |= self._resolved(config)
        for key, value in values.items():
            if isinstance(value, Verbatim):
                _assign(config, key, str(value))
        return config
