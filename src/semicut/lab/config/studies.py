"""A study: one YAML file that lists grids of runs at a quick and a full size."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from omegaconf import OmegaConf

from semicut.errors import InputError
from semicut.lab.config.compose import config_errors, unknown
from semicut.lab.config.locations import search_folders

SIZES = ("full", "quick")
_KEYS = ("title", "question", "common", *SIZES)
#: The results folder uses these names itself.
_RESERVED = ("adhoc", "quick", "custom", "superseded", "artifacts")


@dataclass(frozen=True)
class Grid:
    """Every combination of some keys' values, filed under one part of a study."""

    part: str
    axes: Mapping[str, Sequence[Any]]

    def points(self, overrides: Mapping[str, Sequence[Any]]) -> Iterator[dict[str, Any]]:
        axes = {**self.axes, **overrides}
        for values in itertools.product(*axes.values()):
            yield dict(zip(axes, values, strict=True))


@dataclass(frozen=True)
class Study:
    name: str
    title: str
    question: str
    grids: Mapping[str, tuple[Grid, ...]]
    #: The keys that every grid shares, which a run's name need not repeat.
    common_keys: tuple[str, ...]


def _grid(common: Mapping[str, Any], entry: Mapping[str, Any]) -> Grid:
    merged = {**common, **entry}
    part = str(merged.pop("part", "all"))
    return Grid(part, {k: v if isinstance(v, list) else [v] for k, v in merged.items()})


def load_study(name: str) -> Study:
    """Read `experiments/NAME.yaml` from the working folder, or else from semicut's own."""
    folders = reversed(search_folders("experiments"))
    files = {file.stem: file for folder in folders for file in folder.glob("*.yaml")}
    if name not in files:
        raise unknown("experiment", name, files)
    if name in _RESERVED:
        raise InputError(f"{files[name]}: a study cannot be named {', '.join(_RESERVED)}")
    with config_errors():
        content: Any = OmegaConf.to_container(OmegaConf.load(files[name]))
    if not isinstance(content, dict) or "full" not in content:
        raise InputError(f"{files[name]}: a study needs `full`, a list of grids")
    if strange := [key for key in content if key not in _KEYS]:
        raise InputError(f"{files[name]}: {unknown('key', strange[0], _KEYS)}")
    common, grids = content.get("common", {}), {}
    for size in SIZES:
        entries = content.get(size, content["full"])
        if not isinstance(entries, list) or not all(type(e) is dict for e in [common, *entries]):
            raise InputError(f"{files[name]}: `common` and each entry of `{size}` must be mappings")
        grids[size] = tuple(_grid(common, entry) for entry in entries)
    title, question = str(content.get("title", name)), str(content.get("question", ""))
    return Study(name, title, question, grids, tuple(common))
