"""A whole sweep: skip what is finished, carry out the rest, and bring MLflow up to date."""

import logging
from dataclasses import dataclass, replace

from semicut.errors import InputError
from semicut.lab.config.plan import Run, SweepPlan
from semicut.lab.records import FINISHED, KILLED, RUNNING, Record, work_folder
from semicut.lab.runner.batch import RunBatch
from semicut.lab.runner.launchers import Launcher
from semicut.lab.tracking.mirror import Mirror

_log = logging.getLogger("semicut")


@dataclass(frozen=True)
class SweepResult:
    #: The records of the plan's runs, old and new.
    records: list[Record]
    #: How many had finished before.
    skipped: int
    #: Runs that have no record, because their job never reached them.
    unstarted: list[Run]

    @property
    def complete(self) -> bool:
        return not self.unstarted and all(r["status"] == FINISHED for r in self.records)


def _prepare_folder(plan: SweepPlan) -> None:
    try:
        work_folder(plan.collection.root, "locks")
        (plan.collection.folder / "runs").mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot write to {plan.collection.folder}: {error.strerror}") from error
    # A hunt knows its runs only when it ends.
    if plan.manifest is not None and plan.hunt is None:
        plan.collection.write_manifest(plan.manifest)


def _pack(plan: SweepPlan, complete: bool) -> None:
    """Pack a study's records. Once it is complete, those of other code or configs go."""
    if plan.manifest is None:
        return
    stale = set(plan.collection.keys()).difference(*plan.manifest["parts"].values())
    # Altered studies share a folder, and each may be asked for again.
    retire = complete and not plan.collection.name.startswith("custom/")
    if count := plan.collection.pack(without=stale if retire else ()):
        _log.warning("note: moved %d records of other code or configs to superseded/", count)


def _due(plan: SweepPlan) -> RunBatch:
    stored = plan.collection.records(run.key for run in plan.runs)
    for record in stored:
        if record["status"] == KILLED:
            _log.warning("note: repeating %s, which was killed", record["name"])
    earlier = {r["key"]: r["started"] for r in stored if r["status"] != RUNNING}
    whole = RunBatch(plan.collection, plan.controls, plan.runs, earlier, plan.side_by_side)
    return replace(whole, runs=list(filter(whole.is_due, plan.runs)))


def carry_out(plan: SweepPlan, launcher: Launcher | None, mirror: Mirror | None) -> int:
    """Do the runs that are due, and return how many were not."""
    _prepare_folder(plan)
    due = _due(plan)
    if plan.side_by_side:
        # Times are compared only within one sitting, so a graph's runs are repeated together.
        unfinished = {run.instance for run in due.runs}
        plan.collection.pack(without=[run.key for run in plan.runs if run.instance in unfinished])
        due = _due(plan)
    if launcher is None:
        due.carry_out(mirror)
    else:
        launcher.carry_out(due)
    return len(plan.runs) - len(due.runs)


def conclude(plan: SweepPlan, skipped: int, mirror: Mirror | None) -> SweepResult:
    records = plan.collection.records(run.key for run in plan.runs)
    recorded = {record["key"] for record in records}
    result = SweepResult(records, skipped, [run for run in plan.runs if run.key not in recorded])
    _pack(plan, result.complete)
    if mirror is not None:
        mirror.arrange(plan.collection, records)
    return result


def sweep(
    plan: SweepPlan, launcher: Launcher | None = None, mirror: Mirror | None = None
) -> SweepResult:
    return conclude(plan, carry_out(plan, launcher, mirror), mirror)
