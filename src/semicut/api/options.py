"""The options that the public functions share, checked before any work is done."""

import dataclasses
import difflib
import numbers
import os
from collections.abc import Mapping
from typing import Any

from semicut.baselines.peers import KAHIP_MODES, METIS_MODES, PEER_MODULES
from semicut.checks import check_choice, check_whole
from semicut.errors import InputError, UnknownSettingError
from semicut.paper.additions.settings import NO_ADDITIONS, Additions
from semicut.paper.settings import SHERMAN, PaperSettings
from semicut.partitioning.presets import PRESETS
from semicut.partitioning.search import Plan

#: The methods that play rounds of multiplicative weights, which an `observer` can watch.
LOOPS = ("paper", "sherman", "cut_matching")
METHODS = ("semicut", *LOOPS, "mmv", "spectral", "random", *PEER_MODULES)
_PAPER_FIELDS = dataclasses.fields(PaperSettings) + dataclasses.fields(Additions)
PAPER_KNOBS = tuple(field.name for field in _PAPER_FIELDS)
PAPER_SWITCHES = tuple(field.name for field in _PAPER_FIELDS if isinstance(field.default, bool))
STAGES = ("low_rank_start", "multilevel", "paper_loop")
_SETTINGS = {
    "semicut": PAPER_KNOBS + STAGES,
    "paper": (*PAPER_KNOBS, "additions", "observer"),
    "sherman": (
        *(name for name in PAPER_KNOBS if name != "heavy_removal"),
        *("additions", "observer"),
    ),
    "cut_matching": ("T", "observer"),
    "kahip": ("mode",),
    "metis": ("mode",),
}
_DEFAULT_THREADS, _MOST_THREADS = 8, 256


def thread_count(threads: int | None) -> int:
    """Return `threads`, or by default the cores that this process may use, up to eight."""
    if threads is not None:
        return int(threads)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _DEFAULT_THREADS)


def _given(kind: type, settings: Mapping[str, Any]) -> dict[str, Any]:
    names = [field.name for field in dataclasses.fields(kind)]
    return {name: settings[name] for name in names if name in settings}


def paper_settings(method: str, settings: Mapping[str, Any]) -> PaperSettings:
    own = SHERMAN if method == "sherman" else {}
    return PaperSettings(**own | _given(PaperSettings, settings))


def additions_of(method: str, settings: Mapping[str, Any]) -> Additions:
    """Return our additions: all within `semicut` or if asked for, and then each as it is set."""
    wanted = settings.get("additions")
    if not isinstance(wanted, bool | None):
        raise InputError(f"additions must be true or false, not {wanted!r}")
    base = Additions() if wanted or method == "semicut" else NO_ADDITIONS
    return dataclasses.replace(base, **_given(Additions, settings))


def plan_for(preset: str, refine: bool | None, settings: Mapping[str, Any]) -> Plan:
    """Return the preset's plan, with the caller's switches and knobs."""
    if refine is not False and all(value is None for value in settings.values()):
        return Plan(preset)
    stages = {name: settings[name] for name in STAGES if settings.get(name) is not None}
    for name, value in stages.items():
        if not isinstance(value, bool):
            raise InputError(f"{name} must be true or false, not {value!r}")
    paper = paper_settings("semicut", settings)
    additions = additions_of("semicut", settings)
    other_start = stages.get("low_rank_start", True) or (
        stages.get("multilevel", True) and refine is not False
    )
    # The loop's knobs ask for the loop, and so does switching off every other start.
    tuned = paper != PaperSettings() or additions != Additions()
    stages.setdefault("paper_loop", tuned or not other_start)
    plan = Plan(preset, refine=refine is not False, paper=paper, additions=additions, **stages)
    if not (plan.low_rank_start or plan.paper_loop or (plan.multilevel and plan.refine)):
        raise InputError(
            "no stage is left to find a cut; turn on low_rank_start or paper_loop, "
            "or multilevel together with refine"
        )
    return plan


def _check_settings(method: str, preset: str, settings: Mapping[str, Any]) -> None:
    known = _SETTINGS.get(method, ())
    for name in settings:
        if name not in known:
            guesses = difflib.get_close_matches(name, [*known, "imbalance", "time_limit"], 1)
            hint = f"; did you mean {guesses[0]}?" if guesses else ""
            if name in ("vertex_weights", "weights"):
                hint = f"; it belongs to the graph: pass semicut.as_graph(graph, {name}=...)"
            if name == "observer":
                hint = f"; it watches the methods {', '.join(LOOPS)}"
            raise UnknownSettingError(f"the method {method} has no setting {name!r}{hint}", name)
    if method == "semicut":
        plan_for(preset, None, settings)
    elif method in LOOPS:
        paper_settings(method, settings)
        additions_of(method, settings)
        if (observer := settings.get("observer")) is not None and not callable(observer):
            raise InputError(f"observer must be a function of one argument, not {observer!r}")
    elif settings.get("mode") is not None:
        check_choice("mode", settings["mode"], METIS_MODES if method == "metis" else KAHIP_MODES)


def check_options(
    method: str = "semicut",
    preset: str = "default",
    seed: int = 0,
    threads: int | None = None,
    time_limit: float | None = None,
    settings: Mapping[str, Any] | None = None,
) -> None:
    """Raise `InputError`, naming the option, unless all are valid."""
    check_choice("method", method, METHODS)
    check_choice("preset", preset, PRESETS)
    check_whole("seed", seed, 0)
    if threads is not None:
        check_whole("threads", threads, 1, _MOST_THREADS)
    timed = isinstance(time_limit, numbers.Real) and not isinstance(time_limit, bool)
    if time_limit is not None and not (timed and time_limit > 0):
        raise InputError(f"time_limit must be a positive number of seconds, not {time_limit!r}")
    _check_settings(method, preset, settings or {})
