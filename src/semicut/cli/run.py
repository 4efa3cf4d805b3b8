"""`semicut run`: carry out a Hydra config, a sweep or a study."""

import argparse
import os
import shlex
import sys
from pathlib import Path

from semicut.cli import FAILED
from semicut.lab.config.compose import Composer
from semicut.lab.config.plan import StudyLeftOutError, SweepPlan, make_plan
from semicut.lab.records import FINISHED
from semicut.lab.runner.hunt import hunt
from semicut.lab.runner.launchers import Launcher
from semicut.lab.runner.summary import summary_lines
from semicut.lab.runner.sweep import SweepResult, sweep
from semicut.lab.tracking.mirror import Mirror

_EXAMPLES = """examples:
  semicut run model.n=1e4 model.a=0.3 method=paper method.kappa=2 seed=3
  semicut run model=file model.path=mesh.graph certify=true
  semicut run -m method=semicut,spectral model.n=1e3,1e4 seed=0,1,2
  semicut run experiment=scaling size=quick hydra/launcher=joblib

--dry-run lists the runs, and --cfg shows every key with its value."""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.formatter_class, parser.epilog = argparse.RawDescriptionHelpFormatter, _EXAMPLES
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE", help="Hydra overrides")
    parser.add_argument(
        "-m", "--multirun", action="store_true", help="sweep over comma-separated values"
    )
    parser.add_argument("--force", action="store_true", help="repeat finished runs")
    parser.add_argument("--dry-run", action="store_true", help="validate and list the runs")
    parser.add_argument("--cfg", action="store_true", help="print the first run's config")


def _shown(path: Path) -> str:
    return os.path.relpath(path) if path.is_relative_to(Path.cwd()) else str(path)


def _describe(plan: SweepPlan, as_config: bool) -> None:
    import yaml

    if as_config and plan.runs:
        print(yaml.safe_dump(plan.runs[0].config | vars(plan.controls), sort_keys=False), end="")
    else:
        print("\n".join(run.name for run in plan.runs))


def _draw(plan: SweepPlan, result: SweepResult, mirror: Mirror | None) -> list[tuple[str, str]]:
    finished = sum(record["status"] == FINISHED for record in result.records)
    if not plan.controls.report or finished < (1 if plan.manifest else 2):
        return []
    from semicut.lab.reports.publish import publish

    keys = None if plan.manifest else [run.key for run in plan.runs]
    published = publish(plan.collection, keys)
    if mirror is not None:
        mirror.log_report(plan.collection)
    figures = [("figure", _shown(path)) for path in published.figures]
    return [*figures, ("report", _shown(published.page))]


def _print_worst_cases(plan: SweepPlan) -> None:
    from semicut.lab.reports.data import load_data
    from semicut.lab.reports.studies import content_of

    print(*content_of(load_data(plan.collection)).findings, "", sep="\n")


def _whereabouts(plan: SweepPlan) -> list[tuple[str, str]]:
    collection, only = plan.collection, plan.runs[0] if len(plan.runs) == 1 else None
    if plan.manifest:
        places = [("records", _shown(collection.packed_path))]
    elif only:
        places = [("record", _shown(collection.path(only.key)))]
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


def execute(arguments: argparse.Namespace) -> int:
    composer = Composer()
    words = [*arguments.overrides, *(["force=true"] if arguments.force else [])]
    try:
        plan = make_plan(composer, words, arguments.multirun)
    except StudyLeftOutError as reason:
        print(f"note: {reason}. Name folders in SEMICUT_GRAPHS or model.path.", file=sys.stderr)
        return 0
    launcher = Launcher(composer, plan.hydra_words, plan.collection.root)
    for why in (*plan.left_out, *plan.absent):
        print(f"note: left out, because {why}", file=sys.stderr)
    if arguments.dry_run or arguments.cfg:
        _describe(plan, arguments.cfg)
        return 0
    mirror = Mirror(plan.collection.root) if plan.controls.track else None
    result = (hunt if plan.hunt else sweep)(plan, launcher, mirror)
    if plan.hunt:
        _print_worst_cases(plan)
    print("\n".join(summary_lines(result, table=not plan.hunt)), flush=True)
    places = [*_whereabouts(plan), *_draw(plan, result, mirror)]
    for label, place in [*places, ("dashboard", _dashboard_command(plan))]:
        print(f"{label + ':':<11}{place}")
    return 0 if result.complete else FAILED
