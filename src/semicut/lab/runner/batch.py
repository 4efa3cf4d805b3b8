"""Carrying out runs one after another, each claimed, recorded and logged."""

import os
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from filelock import Timeout

from semicut.lab import provenance
from semicut.lab.config.plan import Controls, Run
from semicut.lab.config.validation import peer_version
from semicut.lab.records import FINISHED, RUNNING, Collection, Record
from semicut.lab.runner.supervisor import Supervisor
from semicut.lab.sources import code_version
from semicut.lab.tracking.mirror import Mirror


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="microseconds")


def _blank_record(run: Run) -> Record:
    return {
        "key": run.key,
        "name": run.name,
        "status": RUNNING,
        "started": _now(),
        "config": run.config,
        "command": run.command,
        "inputs": run.inputs,
        "code_version": code_version(run.config),
        "packages": provenance.package_versions() | peer_version(run.config["method"]),
        "hardware": provenance.hardware(),
        "metrics": {},
        "series": {},
    }


def _without_local_paths(message: str, run: Run) -> str:
    if run.path:
        message = message.replace(run.path, run.config["model"]["path"])
    folders = (Path.cwd(), provenance.PACKAGE.parent, Path(sys.prefix), Path.home())
    for folder in sorted(folders, key=lambda path: -len(path.parts)):
        if folder.parent != folder:
            message = message.replace(f"{folder}{os.sep}", "")
    return message


def _progress(record: Record) -> str:
    if record["status"] != FINISHED:
        return f"{record['name']}: {record['status']}: {record['error']}"
    metrics = record["metrics"]
    scores = [f"{name} {metrics[name]:.10g}" for name in ("cut", "cost") if name in metrics]
    took = f" in {metrics['seconds']:.3g} s" if "seconds" in metrics else ""
    return f"{record['name']}: {', '.join(scores) or 'measured'}{took}"


@dataclass(frozen=True)
class RunBatch:
    """Runs for one process. It is pickled when a launcher sends it elsewhere."""

    collection: Collection
    controls: Controls
    runs: Sequence[Run]
    #: The `started` of each record that had ended when the sweep began. Any other has been
    #: tried since, and is not tried again. Clocks are never compared: they differ by machine.
    earlier: Mapping[str, str]
    #: Whether the runs on one graph must stay in one job, as their times are compared.
    side_by_side: bool

    def is_due(self, run: Run) -> bool:
        record = self.collection.read(run.key)
        if record is None or record["status"] == RUNNING:
            return True
        if record["started"] != self.earlier.get(run.key):
            return False
        return self.controls.force or record["status"] != FINISHED

    def _carry_out(self, run: Run, supervisor: Supervisor) -> Record:
        record = _blank_record(run)
        earlier = self.collection.read(run.key)
        # A forced run that is killed must not cost the result that it was repeating.
        if earlier is None or earlier["status"] != FINISHED:
            self.collection.write(record)
        stem = self.collection.folder / "answers" / run.key
        request = {"config": run.config, "path": run.path, "answer_stem": str(stem)}
        record.update(supervisor.carry_out(request), ended=_now())
        if "error" in record:
            record["error"] = _without_local_paths(record["error"], run)
            if earlier is not None and earlier["status"] == FINISHED:
                self.collection.superseded.write(earlier)
        self.collection.write(record)
        return record

    def carry_out(self, mirror: Mirror | None) -> None:
        """Do what is due. Runs that another sweep has claimed are waited for at the end."""
        waiting = [(run, False) for run in self.runs]
        done = 0
        with Supervisor(self.controls.timeout) as supervisor:
            for run, patient in waiting:
                try:
                    claim = self.collection.claim(run.key).acquire(blocking=patient)
                except Timeout:
                    waiting.append((run, True))
                    continue
                with claim:
                    record = self._carry_out(run, supervisor) if self.is_due(run) else None
                done += 1
                if record is not None:
                    print(f"[{done}/{len(self.runs)}] {_progress(record)}", file=sys.stderr)
                    if mirror is not None:
                        mirror.log(self.collection, record)
