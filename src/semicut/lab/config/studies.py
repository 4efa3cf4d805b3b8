"""A study: one YAML file that lists grids of runs at a quick and a full size."""

import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from omegaconf import OmegaConf

from semicut.checks import check_whole
from semicut.errors import InputError
from semicut.lab.config.compose import config_errors, unknown
from semicut.lab.config.figures import FigureSpec, figure_specs
from semicut.lab.config.locations import search_folders
from semicut.lab.config.search import SearchSettings, drawn
from semicut.lab.targets import BENCHMARKS, Target

SIZES = ("full", "quick")
SEEDS = 3
_FORMAT = 1
_KEYS = ("format", "title", "question", "common", "targets", "search", "figures", *SIZES)
_SEED_RANGE = re.compile(r"range\((?:(\d+) \* )?seeds\)")
#: The results folder uses these names itself.
_RESERVED = ("adhoc", "quick", "custom", "superseded", "artifacts", BENCHMARKS)


@dataclass(frozen=True)
class Grid:
    """Every combination of some keys' values, filed under one part of a study."""

    part: str
    axes: Mapping[str, Sequence[Any]]
    #: If given, only so many random combinations of the model's keys are taken.
    draws: int | None = None

    def points(self, overrides: Mapping[str, Sequence[Any]]) -> Iterator[dict[str, Any]]:
        axes = {**self.axes, **overrides}
        if "method" in overrides and "method.function" not in overrides:
            # The grid's function would run under the new method's name.
            axes.pop("method.function", None)
        moves = {key: axes.pop(key) for key in list(axes) if self.draws and key[:6] == "model."}
        for composition in drawn(moves, self.draws or 1):
            for values in itertools.product(*axes.values()):
                yield dict(zip(axes, values, strict=True)) | composition


@dataclass(frozen=True)
class Study:
    name: str
    title: str
    question: str
    grids: Mapping[str, tuple[Grid, ...]]
    #: The keys that every grid shares, which a run's name need not repeat.
    common_keys: tuple[str, ...]
    #: These make it a benchmark.
    targets: tuple[Target, ...]
    #: By size; these make it a hunt.
    search: Mapping[str, SearchSettings]
    figures: tuple[FigureSpec, ...]


def _grids(entry: Mapping[str, Any], seeds: int) -> Iterator[Grid]:
    """Yield a grid for each choice of one mapping from each `for_` key."""
    axes = {key: value if isinstance(value, list) else [value] for key, value in entry.items()}
    if fork := next((key for key in axes if str(key).startswith("for_")), None):
        for choice in axes.pop(fork):
            if not isinstance(choice, dict):
                raise InputError(f"{fork} must be a list of mappings")
            yield from _grids(axes | choice, seeds)
        return
    if len(axes.get("seed", ())) == 1 and (match := _SEED_RANGE.fullmatch(str(axes["seed"][0]))):
        axes["seed"] = list(range(int(match[1] or 1) * seeds))
    draws = axes.pop("draws", [None])[0]
    if draws is not None:
        check_whole("draws", draws, 1)
    for part in axes.pop("part", ["all"]):
        yield Grid(str(part), axes, draws)


def _targets(entries: Any, grids: Sequence[Grid]) -> tuple[Target, ...]:
    contenders = {name for grid in grids for name in (grid.part, *grid.axes.get("method.peer", ()))}
    try:
        targets = tuple(Target(**entry) for entry in entries)
        for target in targets:
            target.check(contenders)
    except (TypeError, AttributeError) as error:
        keys = ", ".join(Target.__annotations__)
        raise InputError(f"`targets` must list mappings of {keys}: {error}") from error
    return targets


def _search(entry: Any, grids: Mapping[str, Sequence[Grid]]) -> dict[str, SearchSettings]:
    """Return the settings at each size; `quick` holds those that differ there."""
    if any(len(each) != 1 for each in grids.values()):
        raise InputError("a study with `search` has one grid at each size")
    try:
        full = {key: value for key, value in entry.items() if key != "quick"}
        return {size: SearchSettings(**full | entry.get(size, {})) for size in SIZES}
    except (TypeError, AttributeError) as error:
        keys = ", ".join(SearchSettings.__annotations__)
        raise InputError(f"`search` must be a mapping of {keys}: {error}") from error


def study_files() -> dict[str, Path]:
    """Return the studies in the working folder's `experiments`, and semicut's own."""
    return {
        prefix + file.stem: file
        for folder in reversed(search_folders("experiments"))
        for prefix in ("", f"{BENCHMARKS}/")
        for file in folder.glob(f"{prefix}*.yaml")
    }


def _params(study: str) -> dict[str, Any]:
    """Return a study's entry in semicut's params.yaml, as the working folder's changes it."""
    files: Any = [OmegaConf.to_container(OmegaConf.load(f)) for f in search_folders("params.yaml")]
    entries = (file.get(study) for file in reversed(files) if isinstance(file, dict))
    return {k: v for entry in entries if isinstance(entry, dict) for k, v in entry.items()}


def _filled(node: Any, params: Mapping[str, Any]) -> Any:
    if isinstance(node, dict):
        return {key: _filled(value, params) for key, value in node.items()}
    if isinstance(node, list):
        return [_filled(value, params) for value in node]
    if not (match := re.fullmatch(r"\$\{params\.(\w+)\}", str(node))):
        return node
    if match[1] not in params:
        raise unknown("entry of params.yaml", match[1], params)
    return params[match[1]]


def load_study(name: str, seeds: int = SEEDS) -> Study:
    """Read a study, in which `range(seeds)` stands for this many seeds."""
    files = study_files()
    if name not in files:
        raise unknown("experiment", name, files)
    if name in _RESERVED:
        raise InputError(f"{files[name]}: a study cannot be named {', '.join(_RESERVED)}")
    with config_errors():
        content = _filled(
            OmegaConf.to_container(OmegaConf.load(files[name])), params := _params(name)
        )
    check_whole("seeds", seeds := params.get("seeds", seeds), 1)
    if not isinstance(content, dict) or "full" not in content:
        raise InputError(f"{files[name]}: a study needs `full`, a list of grids")
    if content.get("format", _FORMAT) != _FORMAT:
        raise InputError(f"{files[name]} has format {content['format']}; upgrade semicut")
    if strange := [key for key in content if key not in _KEYS]:
        raise InputError(f"{files[name]}: {unknown('key', strange[0], _KEYS)}")
    common, grids = content.get("common", {}), {}
    for size in SIZES:
        entries = content.get(size, content["full"])
        if not isinstance(entries, list) or not all(type(e) is dict for e in [common, *entries]):
            raise InputError(f"{files[name]}: `common` and each entry of `{size}` must be mappings")
        grids[size] = tuple(grid for entry in entries for grid in _grids(common | entry, seeds))
    title, question = str(content.get("title", name)), str(content.get("question", ""))
    targets = _targets(content.get("targets", ()), grids["full"])
    search = _search(content["search"], grids) if "search" in content else {}
    return Study(
        name,
        title,
        question,
        grids,
        tuple(common),
        targets,
        search,
        figure_specs(content.get("figures", ())),
    )
