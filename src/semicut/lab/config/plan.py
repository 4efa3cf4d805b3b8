"""A plan: the distinct, validated runs that a command line asks for, and where they are kept."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from semicut.errors import InputError
from semicut.lab.config.compose import GROUPS, Composer, Config
from semicut.lab.config.graph_files import GraphFile, NoGraphsError, graph_files
from semicut.lab.config.overrides import parse_overrides
from semicut.lab.config.studies import Grid, Study, load_study
from semicut.lab.config.validation import (
    TREE_ONLY_METHODS,
    check_controls,
    check_finite,
    check_run,
    missing_extra,
)
from semicut.lab.measure.plugins import source_digest
from semicut.lab.provenance import code_version, file_hash, short_hash
from semicut.lab.records import ADHOC, Collection, flatten

#: These say how a sweep is carried out, and have no part in what a run computes.
_CONTROLS = ("size", "timeout", "force", "track", "report", "jobs", "results")
#: These add to a run without changing its cut, so a study's run names leave them out.
_UNNAMED = ("certify", "certify_preset", "save_answer")


class StudyLeftOutError(Exception):
    """A study's graphs are not on this machine."""


@dataclass(frozen=True)
class Controls:
    size: str
    timeout: float | None
    force: bool
    track: bool
    report: bool
    jobs: int | None
    results: str


@dataclass(frozen=True)
class Run:
    #: A hash of the config, the input and the code.
    key: str
    name: str
    config: Config
    #: Hashes of the input file and of plug-ins' sources.
    inputs: dict[str, str]
    #: Where a graph file lies on this machine, which no record tells.
    path: str | None = None

    @property
    def instance(self) -> str:
        """Runs with the same value share a graph."""
        return self.path or json.dumps([self.config["model"], self.config["seed"]])


@dataclass(frozen=True)
class Plan:
    collection: Collection
    controls: Controls
    runs: tuple[Run, ...]
    #: Overrides for Hydra itself, such as the launcher.
    hydra_words: tuple[str, ...]
    #: What a study's report reads; None for ad-hoc runs.
    manifest: dict[str, Any] | None
    #: Why some of a study's methods do not run here.
    left_out: tuple[str, ...]


def _inputs(config: Config, file: GraphFile | None) -> dict[str, str]:
    inputs = {"file": file.digest} if file else {}
    for group in GROUPS:
        node = config[group]
        if "function" in node:
            inputs[f"{group}.function"] = source_digest(node["function"])
            if Path(str(node.get("path"))).is_file():
                inputs[f"{group}.path"] = file_hash(Path(node["path"]))
    return inputs


def _name(config: Config, varied: Sequence[str]) -> str:
    """Name a run by its method, its input, and whatever else tells it from its neighbours."""
    flat, model = flatten(config), config["model"]
    words = [config["method"]["name"], "on", str(model.get("path") or model["name"])]
    keys = dict.fromkeys(["model.n", *varied])
    words += [
        f"{key.rpartition('.')[2]}={flat[key]}"
        for key in keys
        if flat.get(key) is not None and key not in ("model.path", "seed")
    ]
    return " ".join([*words, f"seed={config['seed']}"])


class _Planner:
    """Turns points of a grid into runs, reading each graph file only once."""

    def __init__(self, composer: Composer) -> None:
        self._composer = composer
        self._files: dict[str, list[GraphFile]] = {}

    def _with_files(self, config: Config) -> Iterator[tuple[Config, GraphFile | None]]:
        model = config["model"]
        if model["name"] != "file" or "function" in model:
            yield config, None
            return
        description = json.dumps(model)
        if description not in self._files:
            self._files[description] = graph_files(model)
        reading = {key: value for key, value in model.items() if key != "smallest"}
        for file in self._files[description]:
            yield {**config, "model": {**reading, "path": file.name}}, file

    def runs(self, point: Mapping[str, Any], varied: Sequence[str]) -> Iterator[Run]:
        composed = self._composer.compose(point)
        config = {key: value for key, value in composed.items() if key not in _CONTROLS}
        if config["task"] == "auto":
            tree = config["model"]["name"] == "hsm" or config["method"]["name"] in TREE_ONLY_METHODS
            config["task"] = "tree" if tree else "cut"
        check_run(config)
        for resolved, file in self._with_files(config):
            inputs = _inputs(resolved, file)
            identity = json.dumps([resolved, inputs, code_version()], sort_keys=True)
            path = str(file.path) if file else None
            yield Run(
                short_hash(identity.encode()), _name(resolved, varied), resolved, inputs, path
            )


def _single(axes: dict[str, list[Any]], keys: Sequence[str]) -> dict[str, Any]:
    """Take from `axes` the keys that a sweep cannot vary."""
    taken = {key: axes.pop(key) for key in keys if key in axes}
    for key, values in taken.items():
        if len(values) > 1:
            raise InputError(f"{key} takes one value, and cannot be swept")
    return {key: values[0] for key, values in taken.items()}


def _controls(composer: Composer, given: Mapping[str, Any]) -> Controls:
    config = composer.compose(given)
    controls = {key: config[key] for key in _CONTROLS}
    check_finite(controls)
    check_controls(controls)
    return Controls(**controls)


def _collection(controls: Controls, study: Study | None, axes: Mapping[str, Any]) -> Collection:
    """Keep quick and altered studies apart from the full-size results."""
    if study is None:
        name = ADHOC
    elif axes.keys() - {"model.path"}:
        name = f"custom/{study.name}"
    else:
        name = f"quick/{study.name}" if controls.size == "quick" else study.name
    return Collection(Path(controls.results).expanduser().resolve(), name)


def _parts(
    composer: Composer, grids: Sequence[Grid], axes: Mapping[str, list[Any]], common: Sequence[str]
) -> dict[str, list[Run]]:
    planner = _Planner(composer)
    parts: dict[str, list[Run]] = {}
    for grid in grids:
        if misplaced := [key for key in grid.axes if key in _CONTROLS]:
            raise InputError(f"{misplaced[0]} belongs on the command line, not in a study")
        varied = [
            key
            for key, values in {**grid.axes, **axes}.items()
            if key not in GROUPS
            and (len(values) > 1 or key in axes or key not in (*common, *_UNNAMED))
        ]
        runs = parts.setdefault(grid.part, [])
        for point in grid.points(axes):
            runs.extend(planner.runs(point, varied))
    return parts


def _in_running_order(runs: Sequence[Run]) -> tuple[Run, ...]:
    """Drop repeats, and put runs on the same graph together so that it is made once."""
    by_instance: dict[str, dict[str, Run]] = {}
    for run in runs:
        by_instance.setdefault(run.instance, {}).setdefault(run.key, run)
    return tuple({r.key: r for group in by_instance.values() for r in group.values()}.values())


def _manifest(study: Study, size: str, parts: Mapping[str, list[Run]]) -> dict[str, Any]:
    return {
        "study": study.name,
        "size": size,
        "title": study.title,
        "question": study.question,
        "parts": {part: list(dict.fromkeys(r.key for r in runs)) for part, runs in parts.items()},
    }


def make_plan(composer: Composer, words: Sequence[str], multirun: bool) -> Plan:
    """Compose and validate every run. Nothing is written."""
    is_study = any(word.lstrip("+").startswith("experiment=") for word in words)
    overrides = parse_overrides(words, composer.loader, multirun or is_study)
    axes = overrides.axes
    name = _single(axes, ["experiment"]).get("experiment")
    study = None if name is None else load_study(str(name))
    controls = _controls(composer, _single(axes, _CONTROLS))
    grids = study.grids[controls.size] if study else (Grid("all", {}),)
    try:
        parts = _parts(composer, grids, axes, study.common_keys if study else ())
    except NoGraphsError as error:
        if study is None or "model.path" in axes:
            raise
        raise StudyLeftOutError(f"the study {study.name} is left out: {error}") from error
    runs = _in_running_order([run for part in parts.values() for run in part])
    reasons = {run.key: missing_extra(run.config["method"]) for run in runs}
    left_out = tuple(sorted({reason for reason in reasons.values() if reason}))
    if left_out and study is None:
        raise InputError(left_out[0])
    return Plan(
        _collection(controls, study, axes),
        controls,
        tuple(run for run in runs if not reasons[run.key]),
        tuple(overrides.hydra),
        _manifest(study, controls.size, parts) if study else None,
        left_out,
    )
