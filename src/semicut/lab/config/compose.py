"""Composing Hydra's groups with overrides into plain, resolved configs."""

import copy
import difflib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

import hydra
import yaml
from hydra.core.config_search_path import ConfigSearchPath
from hydra.core.global_hydra import GlobalHydra
from hydra.core.plugins import Plugins
from hydra.errors import HydraException, MissingConfigException
from hydra.plugins.search_path_plugin import SearchPathPlugin
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from semicut.errors import InputError
from semicut.lab.config.locations import search_folders, shipped
from semicut.lab.records import flatten
from semicut.models.ranges import eta_threshold, p_min_threshold

GROUPS = ("model", "method")
Config = dict[str, Any]
#: A researcher's own config.yaml may lack these keys.
_OPTIONAL_KEYS: Config = {
    **dict.fromkeys(("parts", "shortfall", "objective_metric")),
    **dict.fromkeys(("scipy_input", "require_all"), False),
    "clusters": "known",
    "repeats": 1,
    "tags": {},
}


class Verbatim(str):
    """Text in which nothing is interpolated."""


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


def _assign(config: Config, written: str, value: Any) -> None:
    """Set a key. With + in front its parents are made, and with ~ it is deleted."""
    *parents, last = (key := written.lstrip("+~")).split(".")
    for parent in parents:
        config = config.setdefault(parent, {}) if written[0] == "+" else config.get(parent, ())
        if not isinstance(config, dict):
            raise InputError(f"there is no key {key}")
    if written[0] != "~":
        config[last] = _typed_like(config.get(last), value)
    elif last not in config:
        raise unknown("key", key, (".".join([*parents, name]) for name in config))
    elif key in GROUPS:
        raise InputError(f"a run needs a {key}; choose another with {key}=NAME")
    elif parents and last != "name":
        del config[last]
    else:
        config[last] = _OPTIONAL_KEYS.get(last)


class _ConfigFolders(SearchPathPlugin):
    folders: ClassVar[Sequence[Path]] = ()

    def manipulate_search_path(self, search_path: ConfigSearchPath) -> None:
        for folder in self.folders:
            search_path.append("semicut", f"file://{folder}")


class Composer:
    """Hydra's config loader over some `folders`, the working folder's `conf` and semicut's own.

    `hydra_words` are the overrides of Hydra itself, such as the launcher or the search path.
    """

    def __init__(
        self, folders: Sequence[str] = (), name: str = "config", hydra_words: Sequence[str] = ()
    ) -> None:
        if absent := [folder for folder in folders if not Path(folder).is_dir()]:
            raise InputError(f"there is no config folder {absent[0]}")
        register_resolvers()
        self.folders, self.name, self.hydra_words = folders, name, hydra_words
        with self.searching(), hydra.initialize(None, "semicut", version_base="1.3"):
            self.loader = GlobalHydra.instance().config_loader()
        self._bases: dict[tuple[str, ...], Config] = {}
        self._resolutions: dict[str, Any] = {}
        self.hydra = self.load(()).hydra
        chosen = (group for group in self.hydra.runtime.choices if not group.startswith("hydra/"))
        self.groups = {*chosen, *self.loader.list_groups("")} - {"hydra"}

    @contextmanager
    def searching(self) -> Iterator[None]:
        """Put the folders on the search path of any Hydra that starts within the block."""
        Plugins.instance().register(_ConfigFolders)
        _ConfigFolders.folders = [
            *(Path(f).resolve() for f in self.folders),
            *search_folders("conf"),
        ]
        try:
            yield
        finally:
            _ConfigFolders.folders = ()

    def load(self, words: Sequence[str]) -> DictConfig:
        """Return the whole composed config, Hydra's own node included."""
        with config_errors():
            try:
                return self.loader.load_configuration(
                    self.name, [*self.hydra_words, *words], RunMode.MULTIRUN
                )
            except MissingConfigException as error:
                group, _, choice = (error.missing_cfg_file or "").rpartition("/")
                if not (group and error.options):
                    raise
                raise unknown(group, choice, error.options) from error

    def base(self, choices: Mapping[str, Any]) -> Config:
        """Compose each choice of groups once: Hydra takes a tenth of a second for it."""
        words = tuple(f"{group}='{choice}'" for group, choice in choices.items())
        if words not in self._bases:
            base: Any = OmegaConf.to_container(self.load(words))
            chosen = base.pop("hydra")["runtime"]["choices"]
            if lacking := {*GROUPS, "seed", "results"} - base.keys():
                raise InputError(f"{self.name} has no {min(lacking)}; list config in its defaults")
            self._refuse_misspelt(base)
            for group in GROUPS:
                base[group] = {"name": chosen.get(group), **base[group]}
            self._bases[words] = base | {k: base.get(k, v) for k, v in _OPTIONAL_KEYS.items()}
        return copy.deepcopy(self._bases[words])

    def _refuse_misspelt(self, base: Config) -> None:
        """A file may add keys, but one that nothing refers to and is nearly ours is a slip."""
        ours = yaml.safe_load((shipped("conf") / "config.yaml").read_bytes()).keys() | {*GROUPS}
        for key in base.keys() - ours - self.groups:
            if difflib.get_close_matches(str(key), ours, 1, 0.8) and f"${{{key}" not in str(base):
                raise unknown("key", key, ours - {"defaults", "hydra"})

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
        choices = {key: value for key, value in point.items() if key.lstrip("+") in self.groups}
        config = self.base(choices)
        values = {key: value for key, value in point.items() if key not in choices}
        for key, value in values.items():
            if key[0] not in "+~" and key.split(".")[0] not in config:
                raise unknown("key", key, [*flatten(config), *GROUPS, "experiment"])
            _assign(config, key, "" if isinstance(value, Verbatim) else value)
        config |= self._resolved(config)
        for key, value in values.items():
            if isinstance(value, Verbatim):
                _assign(config, key, str(value))
        return config
