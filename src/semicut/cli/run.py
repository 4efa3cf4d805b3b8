"""`semicut run`: carry out a Hydra config, a sweep or a study."""

import argparse
import os
import re
import shlex
import sys
from pathlib import Path

from hydra.types import RunMode

from semicut.cli import FAILED
from semicut.errors import InputError
from semicut.lab.config.compose import Composer
from semicut.lab.config.overrides import HYDRA_KEY, strict_words
from semicut.lab.config.plan import StudyLeftOutError, SweepPlan, make_plan
from semicut.lab.records import FINISHED
from semicut.lab.runner.hunt import hunt
from semicut.lab.runner.hydra_main import call_hydra
from semicut.lab.runner.launchers import Launcher
from semicut.lab.runner.summary import summary_lines
from semicut.lab.runner.sweep import SweepResult, sweep
from semicut.lab.runner.trials import run_trials
from semicut.lab.tracking.mirror import Mirror

_EXAMPLES = """examples:
  semicut run model.n=1e4 model.a=0.3 method=paper method.kappa=2 seed=3
  semicut run model=file model.path=mesh.graph certify=true
  semicut run -m method=semicut,spectral model.n=1e3,1e4 seed=0,1,2
  semicut run experiment=scaling size=quick hydra/launcher=joblib
  semicut run -m hydra/sweeper=optuna method=paper 'method.kappa=interval(0.5,4)'

--dry-run lists the runs, and --cfg shows every key with its value."""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.formatter_class, parser.epilog = argparse.RawDescriptionHelpFormatter, _EXAMPLES
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE", help="Hydra overrides")
    parser.add_argument(
        "-m", "--multirun", action="store_true", help="sweep over comma-separated values"
    )
    parser.add_argument("--force", action="store_true", help="repeat finished runs")
    parser.add_argument("--dry-run", action="store_true", help="validate and list the runs")
    hydra = parser.add_argument_group("Hydra's flags").add_argument
    hydra("-c", "--cfg", nargs="?", const="run", metavar="job|hydra|all", help="print the config")
    hydra("--resolve", action="store_true", help="with --cfg, resolve interpolations")
    hydra("-p", "--package", help="with --cfg, print only this node")
    hydra("-i", "--info", nargs="?", const="all", metavar="TOPIC", help="print Hydra's information")
    folder = ("-cd", "--config-dir", "-cp", "--config-path")
    hydra(*folder, action="append", default=[], metavar="FOLDER", help="look here first")
    hydra("-cn", "--config-name", default="config", metavar="NAME", help="in place of config.yaml")


def _shown(path: Path) -> str:
    return os.path.relpath(path) if path.is_relative_to(Path.cwd()) else str(path)


def _describe(
    plan: SweepPlan, composer: Composer, words: list[str], flags: argparse.Namespace
) -> None:
    import yaml

    # Hydra cannot delete a key whose value is null.
    deleting = any(word.startswith("~") for word in words)
    if flags.dry_run or not plan.runs:
        print("\n".join(run.name for run in plan.runs))
    elif flags.cfg == "run" or (flags.cfg == "job" and (plan.manifest or deleting)):
        print(yaml.safe_dump(plan.runs[0].config | vars(plan.controls), sort_keys=False), end="")
    else:
        asked = ["--info", flags.info] if flags.info else ["--cfg", flags.cfg]
        asked += ["--resolve"] * flags.resolve + ["--package", flags.package] * bool(flags.package)
        call_hydra(
            composer, [*strict_words([] if plan.manifest else words, composer, False), *asked]
        )


def _draw(plan: SweepPlan, result: SweepResult, mirror: Mirror | None) -> list[tuple[str, str]]:
    finished = sum(record["status"] == FINISHED for record in result.records)
    if not plan.controls.report or finished < (1 if plan.manifest else 2):
        return []
    from semicut.lab.reports.publish import publish

    keys = None if plan.manifest else [record["key"] for record in result.records]
    published = publish(plan.collection, keys)
    if mirror is not None:
        mirror.log_report(plan.collection)
    figures = [("figure", _shown(path)) for path in published.figures]
    return [*figures, ("report", _shown(published.page))]


def _print_worst_cases(plan: SweepPlan) -> None:
    from semicut.lab.reports.data import load_data
    from semicut.lab.reports.hunt import describe

    print(*describe(load_data(plan.collection)).findings, "", sep="\n")


def _whereabouts(plan: SweepPlan, result: SweepResult) -> list[tuple[str, str]]:
    collection, only = plan.collection, result.records[0] if len(result.records) == 1 else None
    if plan.manifest:
        places = [("records", _shown(collection.packed_path))]
    elif only:
        places = [("record", _shown(collection.path(only["key"])))]
    else:
        places = [("records", _shown(collection.folder / "runs"))]
    if any(run.config["save_answer"] for run in plan.runs):
        places.append(("answers", _shown(collection.folder / "answers")))
    return places


def _dashboard_command(plan: SweepPlan) -> str:
    script = Path(sys.argv[0])
    on_path = script.name != "semicut" or str(script.absolute().parent) in os.get_exec_path()
    words = ["semicut" if on_path else _shown(script.absolute()), "dashboard"]
    if plan.collection.root != Path("results").resolve():
        words += ["--results", _shown(plan.collection.root)]
    return shlex.join(words)


def _words(arguments: argparse.Namespace) -> list[str]:
    """Return the overrides, also one that argparse took for the value of a bare flag."""
    words = [*arguments.overrides, *["force=true"] * arguments.force]
    for flag, bare in (("cfg", "run"), ("info", "all")):
        if re.search("[=~]", value := getattr(arguments, flag) or ""):
            words.insert(0, value)
            setattr(arguments, flag, bare)
    if (arguments.resolve or arguments.package) and not arguments.cfg:
        raise InputError("--resolve and --package go with --cfg")
    return words


def execute(arguments: argparse.Namespace) -> int:
    hydra_words = list(filter(HYDRA_KEY.match, given := _words(arguments)))
    own = [word for word in given if word not in hydra_words]
    composer = Composer(arguments.config_dir, arguments.config_name, hydra_words)
    swept = [f"{key}={text}" for key, text in (composer.hydra.sweeper.get("params") or {}).items()]
    multirun = arguments.multirun or composer.hydra.mode == RunMode.MULTIRUN
    # Another sweeper draws the points itself, so only one of them can be checked beforehand.
    drawing = composer.hydra.runtime.choices["hydra/sweeper"] != "basic"
    words = swept + own if multirun or drawing else own
    try:
        plan = make_plan(
            composer, strict_words(words, composer, False) if drawing else words, multirun
        )
    except StudyLeftOutError as reason:
        print(f"note: {reason}. Name folders in SEMICUT_GRAPHS or model.path.", file=sys.stderr)
        return 0
    if drawing and plan.manifest:
        raise InputError("a study lists its own runs; give the sweeper plain overrides instead")
    local = composer.hydra.runtime.choices["hydra/launcher"] == "basic"
    launcher = None if local else Launcher(composer, plan.collection.root)
    for why in (*plan.left_out, *plan.absent):
        print(f"note: left out, because {why}", file=sys.stderr)
    if arguments.dry_run or arguments.cfg or arguments.info:
        _describe(plan, composer, words, arguments)
        return 0
    mirror, best = Mirror(plan.collection.root) if plan.controls.track else None, ""
    if drawing:
        result, best = run_trials(composer, own, plan, mirror)
    else:
        result = (hunt if plan.hunt else sweep)(plan, launcher, mirror)
    if plan.hunt:
        _print_worst_cases(plan)
    print("\n".join(summary_lines(result, table=not plan.hunt)), best, sep="\n", end="", flush=True)
    places = [*_whereabouts(plan, result), *_draw(plan, result, mirror)]
    for label, place in [*places, ("dashboard", _dashboard_command(plan))]:
        print(f"{label + ':':<11}{place}")
    return 0 if result.complete else FAILED
