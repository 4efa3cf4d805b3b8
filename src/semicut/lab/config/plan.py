"""A plan: the distinct, validated runs that a command line asks for, and where they are kept."""

import itertools
import json
import shlex
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from semicut.errors import InputError, UnknownSettingError
from semicut.lab.config.compose import GROUPS, Composer, Config
from semicut.lab.config.graph_files import GraphFile, NoGraphsError, graph_files
from semicut.lab.config.overrides import Interval, override_words, parse_overrides
from semicut.lab.config.search import Point, SearchSettings, drawn
from semicut.lab.config.studies import SEEDS, Grid, Study, load_study
from semicut.lab.config.validation import (
    check_controls,
    check_finite,
    check_run,
    missing_extra,
    peer_version,
    task_of,
)
from semicut.lab.measure.instances import ATTRIBUTE, CHOOSING_KEYS
from semicut.lab.provenance import file_hash, short_hash
from semicut.lab.records import ADHOC, Collection, flatten
from semicut.lab.sources import code_version, plugin_hash, plugin_modules

#: These add to a run without changing its cut, so a study's run names leave them out.
_UNNAMED = ("certify", "certify_preset", "save_answer", "repeats", "scipy_input")


class StudyLeftOutError(Exception):
    """A study's graphs are not on this machine."""


@dataclass(frozen=True)
class Controls:
    """How a sweep is carried out. These have no part in what a run computes."""

    size: str
    timeout: float | None
    force: bool
    track: bool
    report: bool
    jobs: int | None
    results: str
    require_all: bool
    objective_metric: str | list[str] | None


_CONTROLS = tuple(Controls.__annotations__)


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
    #: The command that repeats this run alone.
    command: str = ""

    @property
    def instance(self) -> str:
        """Runs with the same value share a graph."""
        return self.path or json.dumps([self.config["model"], self.config["seed"]])


@dataclass(frozen=True)
class HuntPlan:
    """What a hunt searches through. Its runs are made as it goes."""

    settings: SearchSettings
    #: The methods hunted, by name.
    hunted_methods: Mapping[str, Point]
    #: The values of every other key; a composition takes one of each.
    moves: Mapping[str, Sequence[Any]]
    #: The seeds that confirm. The search uses those from `first_seed` on.
    seeds: Sequence[int]
    first_seed: int
    run_at: Callable[[Point], Run]


@dataclass(frozen=True)
class SweepPlan:
    collection: Collection
    controls: Controls
    runs: tuple[Run, ...]
    #: What a study's report reads; None for ad-hoc runs.
    manifest: dict[str, Any] | None
    #: Why some of a study's methods do not run here.
    left_out: tuple[str, ...]
    #: Why some of a study's graphs are not here.
    absent: tuple[str, ...]
    #: With a hunt, `runs` holds only its opening round.
    hunt: HuntPlan | None = None

    @property
    def side_by_side(self) -> bool:
        return "targets" in (self.manifest or {})


def _inputs(config: Config, file: GraphFile | None) -> dict[str, str]:
    inputs = {"file": file.digest} if file else {}
    if file and file.labels and not file.labels.startswith(ATTRIBUTE):
        inputs["labels"] = file_hash(file.path.parent / file.labels)
    inputs |= {key: plugin_hash(where) for key, where in plugin_modules(config).items()}
    for group in GROUPS:
        if "function" in config[group] and (path := Path(str(config[group].get("path")))).is_file():
            inputs[f"{group}.path"] = file_hash(path)
    return inputs | peer_version(config["method"])


def _name(config: Config, varied: Sequence[str]) -> str:
    """Name a run by its method, its input, and whatever else tells it from its neighbours."""
    flat, model = flatten(config), config["model"]
    words = [config["method"]["name"], "on", str(model.get("path") or model["name"])]
    keys = dict.fromkeys(["model.n", *(key.lstrip("+") for key in varied)])
    words += [
        f"{key.rpartition('.')[2]}={flat[key]}"
        for key in keys
        if flat.get(key) is not None
        and key not in ("model.path", "seed")
        and not key.startswith("tags.")
    ]
    return " ".join([*words, f"seed={config['seed']}"])


def _command(composer: Composer, point: Point, composed: Config, file: GraphFile | None) -> str:
    """Spell out a point. A path outside the working folder keeps only its name, as in a record."""

    def shown(path: Path) -> str:
        inside = path.resolve().is_relative_to(Path.cwd())
        return path.resolve().relative_to(Path.cwd()).as_posix() if inside else path.name

    flat = flatten(composed)
    settings = {key: point[key] for key in point if key.lstrip("+") in composer.groups}
    settings |= {k: flat.get(k.lstrip("+"), point[k]) for k in point if k not in settings}
    words = [word for word in composer.hydra_words if "hydra.searchpath" in word]
    if file:
        settings = {
            k: v for k, v in settings.items() if k not in ("model.smallest", "model.least_n")
        }
        settings["model.path"] = shown(file.folder or file.path)
        if file.folder:
            settings["model.only"] = file.name
        if str(point.get("model.path")).startswith("${oc.env:") and file.folder:
            words.append(f"model.path={point['model.path']}")
            del settings["model.path"]
        if file.labels and not (file.listing or file.labels.startswith(ATTRIBUTE)):
            settings["model.labels"] = shown(file.path.parent / file.labels)
    words += [f"--config-dir={shown(Path(folder))}" for folder in composer.folders]
    words += [f"--config-name={composer.name}"] * (composer.name != "config")
    return " ".join(filter(None, ["semicut run", override_words(settings), shlex.join(words)]))


class _Planner:
    """Turns points of a grid into runs, reading each graph file only once."""

    def __init__(self, composer: Composer) -> None:
        self._composer = composer
        self._files: dict[str, list[GraphFile]] = {}
        self._refusals: dict[str, InputError] = {}
        self._accepted: set[str] = set()

    def _with_files(self, config: Config) -> Iterator[tuple[Config, GraphFile | None]]:
        model = config["model"]
        if model["name"] != "file" or "function" in model:
            yield config, None
            return
        description = json.dumps(model)
        if description not in self._files:
            self._files[description] = graph_files(model)
        reading = {key: value for key, value in model.items() if key not in CHOOSING_KEYS}
        for file in self._files[description]:
            listing = {"listing": file.listing} if file.listing else {}
            found = {"path": file.name, "labels": file.labels, **listing}
            yield {**config, "model": reading | found}, file

    def runs(self, point: Point, varied: Sequence[str]) -> Iterator[Run]:
        composed = self._composer.compose(point)
        config = {key: value for key, value in composed.items() if key not in _CONTROLS}
        config["task"] = task_of(config)
        if config["parts"] is None:
            blocks = config["task"] == "cut" and config["model"]["name"] == "sbm"
            config["parts"] = config["model"].get("k", 2) if blocks else 2
        check_run(config)
        for resolved, file in self._with_files(config):
            inputs = _inputs(resolved, file)
            identity = json.dumps([resolved, inputs, code_version(resolved)], sort_keys=True)
            path = str(file.path) if file else None
            key, name = short_hash(identity.encode()), _name(resolved, varied)
            yield Run(
                key, name, resolved, inputs, path, _command(self._composer, point, composed, file)
            )

    def runs_with_own_knobs(self, point: Point, varied: Sequence[str]) -> list[Run]:
        """Like `runs`, but leave out the settings that this method lacks."""
        try:
            runs = list(self.runs(point, varied))
        except UnknownSettingError as error:
            if (key := f"method.{error.setting}") not in point:
                raise
            self._refusals.setdefault(key, error)
            return self.runs_with_own_knobs({k: v for k, v in point.items() if k != key}, varied)
        except NoGraphsError:
            self._accepted.update(point)
            raise
        self._accepted.update(point)
        return runs

    def check_knobs(self, excused: Container[str]) -> None:
        """Refuse a setting that no method has taken."""
        for key, error in self._refusals.items():
            if key not in self._accepted and key not in excused:
                raise error


def _single(axes: dict[str, list[Any]], keys: Sequence[str]) -> dict[str, Any]:
    """Take from `axes` the keys that a sweep cannot vary."""
    taken = {key: axes.pop(key) for key in keys if key in axes}
    for key, values in taken.items():
        if len(values) > 1:
            raise InputError(f"{key} takes one value, and cannot be swept")
    return {key: values[0] for key, values in taken.items()}


def _controls(composer: Composer, given: Point, axes: Mapping[str, list[Any]]) -> Controls:
    own_groups = {k: v[0] for k, v in axes.items() if k.lstrip("+") in composer.groups - {*GROUPS}}
    config = composer.compose(own_groups | given)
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
    composer: Composer, study: Study | None, size: str, axes: Mapping[str, list[Any]]
) -> tuple[dict[str, list[Run]], list[NoGraphsError]]:
    """Return the runs of each part, and why the grids without graphs have none."""
    planner, common, absent = _Planner(composer), study.common_keys if study else (), []
    parts: dict[str, list[Run]] = {}
    grids = study.grids[size] if study else (Grid("all", {}),)
    mixed = bool(study and study.targets) or any("file" in g.axes.get("model", ()) for g in grids)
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
        try:
            for point in grid.points(axes):
                # A study may mix files with sampled graphs, which have no path.
                if mixed and point.get("model") != "file":
                    point.pop("model.path", None)
                runs.extend(planner.runs_with_own_knobs(point, varied))
        except NoGraphsError as error:
            absent.append(error)
    # A study's own settings need not fit a method that replaces its own.
    planner.check_knobs({k for g in grids for k in g.axes if "method" in axes} - axes.keys())
    return parts, absent


def _hunt(
    composer: Composer, study: Study, size: str, overrides: Mapping[str, list[Any]]
) -> tuple[HuntPlan, list[Run]]:
    """Return a hunt and its opening runs, having checked every method and every move."""
    planner, settings = _Planner(composer), study.search[size]
    moves = {**study.grids[size][0].axes, **overrides}
    seeds = moves.pop("seed", range(SEEDS))
    methods = {key: moves.pop(key) for key in list(moves) if key.split(".")[0] == "method"}
    varied = [key for key, values in (moves | methods).items() if len(values) > 1]
    varied = [key for key in varied if key not in GROUPS]

    def run_at(point: Point) -> Run:
        run = None if point.get("model") == "file" else next(planner.runs(point, varied))
        if run is None or run.config["task"] != "cut":
            raise InputError("a hunt cuts sampled graphs: it takes no file, tree or probe")
        return run

    hunted = list(Grid("", methods).points({}))
    samples = drawn(moves, max(map(len, moves.values()), default=1))
    for each in (*hunted, *settings.references, *settings.judges):
        for composition, seed in itertools.product(samples, seeds):
            run_at({**each, **composition, "seed": seed})
    first_seed, hunted_methods = max(seeds) + 1, {}
    for each in hunted:
        method = run_at(each | samples[0]).config["method"]
        if not missing_extra(method):
            given = [f"{key[7:]}={value}" for key, value in each.items() if key != "method"]
            hunted_methods[" ".join([method["name"], *given])] = each
    opening = [
        run_at({**each, **composition, "seed": seed})
        for seed, composition in enumerate(drawn(moves, settings.draws), first_seed)
        for each in (*hunted, *settings.references)
    ]
    return HuntPlan(settings, hunted_methods, moves, seeds, first_seed, run_at), opening


def in_running_order(runs: Sequence[Run]) -> tuple[Run, ...]:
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
        **({"targets": list(map(asdict, study.targets))} if study.targets else {}),
    }


def make_plan(
    composer: Composer, words: Sequence[str], multirun: bool, seeds: int = SEEDS
) -> SweepPlan:
    """Compose and validate every run. Nothing is written."""
    is_study = any(word.lstrip("+").startswith("experiment=") for word in words)
    axes = parse_overrides(words, composer, multirun or is_study)
    if key := next((key for key, values in axes.items() if isinstance(values, Interval)), None):
        raise InputError(f"{key}: list the values to sweep, or draw them with hydra/sweeper=optuna")
    name = _single(axes, ["experiment"]).get("experiment")
    study = None if name is None else load_study(str(name), seeds)
    controls = _controls(composer, _single(axes, _CONTROLS), axes)
    if study and study.search:
        hunt, opening = _hunt(composer, study, controls.size, axes)
        parts, absent = {"search": opening}, list[NoGraphsError]()
    else:
        hunt, (parts, absent) = None, _parts(composer, study, controls.size, axes)
    runs = in_running_order([run for part in parts.values() for run in part])
    if absent and controls.require_all:
        raise InputError(f"{absent[0]}; name folders in SEMICUT_GRAPHS and SEMICUT_NETWORKS")
    if absent and not (study and runs and (study.targets or "model.path" not in axes)):
        if study is None or ("model.path" in axes and not study.targets):
            raise absent[0]
        raise StudyLeftOutError(f"the study {study.name} is left out: {absent[0]}")
    reasons = {run.key: missing_extra(run.config["method"]) for run in runs}
    left_out = tuple(sorted({reason for reason in reasons.values() if reason}))
    if left_out and (study is None or controls.require_all):
        raise InputError(left_out[0])
    return SweepPlan(
        _collection(controls, study, axes),
        controls,
        tuple(run for run in runs if not reasons[run.key]),
        _manifest(study, controls.size, parts) if study else None,
        left_out,
        tuple(dict.fromkeys(map(str, absent))),
        hunt,
    )
