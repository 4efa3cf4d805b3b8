"""A whole sweep: skip what is finished, carry out the rest, and bring MLflow up to date."""

import logging
from dataclasses import dataclass, replace

from semicut.errors import InputError
from semicut.lab.config.plan import Plan, Run
from semicut.lab.records import FINISHED, KILLED, RUNNING, Record, work_folder
from semicut.lab.runner.batch import Batch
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


def _prepare_folder(plan: Plan) -> None:
    try:
        work_folder(plan.collection.root, "locks")
        (plan.collection.folder / "runs").mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot write to {plan.collection.folder}: {error.strerror}") from error
    if plan.manifest is not None:
        plan.collection.write_manifest(plan.manifest)


def _retire_old_records(plan: Plan) -> None:
    if plan.manifest is not None:
        keys = [key for part in plan.manifest["parts"].values() for key in part]
        if count := plan.collection.set_aside_all_but(keys):
            _log.warning("note: moved %d records of other code or configs to superseded/", count)


def _due(plan: Plan) -> Batch:
    stored = plan.collection.records(run.key for run in plan.runs)
    for record in stored:
        if record["status"] == KILLED:
            _log.warning("note: repeating %s, which was killed", record["name"])
    earlier = {r["key"]: r["started"] for r in stored if r["status"] != RUNNING}
    whole = Batch(plan.collection, plan.controls, plan.runs, earlier)
    return replace(whole, runs=list(filter(whole.is_due, plan.runs)))


def sweep(plan: Plan, launcher: Launcher, mirror: Mirror | None) -> SweepResult:
    _prepare_folder(plan)
    collection, keys = plan.collection, [run.key for run in plan.runs]
    due = _due(plan)
    if launcher.is_local_loop:
        due.carry_out(mirror)
    else:
        launcher.carry_out(due)
    records = collection.records(keys)
    recorded = {record["key"] for record in records}
    result = SweepResult(
        records, len(keys) - len(due.runs), [run for run in plan.runs if run.key not in recorded]
    )
    # Altered studies share a folder, and each may be asked for again.
    if result.complete and not collection.name.startswith("custom/"):
        _retire_old_records(plan)
    if mirror is not None:
        mirror.log(collection, records)
    return result
