"""Copying records and reports into MLflow, each exactly once."""

import logging
import os
import socket
from collections.abc import Callable, Container, Iterator, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from semicut.lab.provenance import file_hash, short_hash
from semicut.lab.records import FAILED, FINISHED, RUNNING, Collection, Record
from semicut.lab.tracking import entries, store
from semicut.lab.tracking.view import KIND_TAGS, SUPERSEDED, view_tags

_KEY, _STAMP, _ORIGIN = "semicut.key", "semicut.stamp", "semicut.origin"
_REPORT_KEY = "report"
_STATUSES = {FINISHED: "FINISHED", FAILED: "FAILED"}
_BAD_RECORD = "INVALID_PARAMETER_VALUE"
_MARK = " (superseded)"
_log = logging.getLogger("semicut")


def _stamp(record: Record) -> tuple[str, str]:
    return record["key"], f"{record['started']} {record['status']}"


def _logged_stamp(run: Any) -> tuple[str, str] | None:
    """Return the stamp of the record that a run holds, unless it is half written."""
    whole = run.info.status != "RUNNING"
    return (run.data.tags.get(_KEY), run.data.tags.get(_STAMP)) if whole else None


class Mirror:
    """The MLflow store of one results folder. A store that fails is reported and left alone."""

    def __init__(self, root: Path) -> None:
        self.root = root
        #: Why the store could not be reached, once that has happened.
        self.failure: str | None = None
        #: Each logged collection's experiment, and the run that holds its report.
        self.experiment_ids: dict[str, str] = {}
        self.report_ids: dict[str, str] = {}
        self._origin = short_hash(os.fsencode(f"{socket.gethostname()} {root}"))
        self._client: Any = None

    def _guarded(self, action: Callable[[], None]) -> None:
        if self.failure is not None:
            return
        try:
            with store.store_lock(self.root):
                self._client = self._client or store.open_client(self.root)
                action()
        except Exception as error:
            # Drivers, servers and MLflow fail in many ways, and none may cost a result.
            self.failure = store.without_password(" ".join(str(error).split()))[:300]
            _log.warning(
                "note: cannot log to MLflow at %s: %s\n"
                "The records are kept; `semicut dashboard` logs them once it answers.",
                store.without_password(store.tracking_uri(self.root)),
                self.failure,
            )

    def _experiment(self, collection: Collection) -> str:
        name = collection.name
        if name in self.experiment_ids:
            return self.experiment_ids[name]
        experiment = self._client.get_experiment_by_name(name)
        if experiment is None:
            tags, location = dict(KIND_TAGS), None
            if not store.names_server():
                tags["semicut.artifacts"] = store.artifact_root(self.root)
                location = f"{store.artifact_root(self.root)}/{quote(name)}"
            identifier = self._client.create_experiment(name, location, tags)
        else:
            identifier = experiment.experiment_id
            if experiment.lifecycle_stage != "active":
                self._client.restore_experiment(identifier)
        self.experiment_ids[name] = identifier
        return str(identifier)

    def _search(self, experiment: str, key: str = "") -> Iterator[Any]:
        """Yield the runs that may have this key, also those that a user has deleted."""
        from mlflow.entities import ViewType

        query = f"tags.`{_KEY}` = '{key}'" if key.isalnum() else ""
        token = None
        while True:
            page = self._client.search_runs([experiment], query, ViewType.ALL, page_token=token)
            yield from page
            if not (token := page.token):
                return

    def _mark(self, run: Any, superseded: bool) -> None:
        if run.info.lifecycle_stage != "active":
            return
        if run.data.tags.get(SUPERSEDED) != (word := "yes" if superseded else "no"):
            self._client.set_tag(run.info.run_id, SUPERSEDED, word)
        name = run.info.run_name.removesuffix(_MARK) + _MARK * superseded
        if name != run.info.run_name:
            self._client.update_run(run.info.run_id, name=name)

    def _log_record(self, experiment: str, record: Record, superseded: bool) -> None:
        from mlflow.exceptions import MlflowException

        try:
            tags = entries.tags(record) | self._own_tags(*_stamp(record), superseded)
            batch, began = entries.batch(record), entries.milliseconds(record["started"])
            ended = entries.milliseconds(record.get("ended") or record["started"])
            name = record["name"][:230] + _MARK * superseded
            run = self._client.create_run(experiment, began, tags, name).info.run_id
            self._client.log_batch(run, **batch)
            self._client.set_terminated(run, _STATUSES.get(record["status"], "KILLED"), ended)
        except (MlflowException, AttributeError, TypeError, ValueError) as error:
            if getattr(error, "error_code", _BAD_RECORD) != _BAD_RECORD:
                raise
            _log.warning("note: MLflow cannot take the record %s: %s", record["key"], error)

    def _own_tags(self, key: str, stamp: str, superseded: bool) -> dict[str, str]:
        return {
            _KEY: key,
            _STAMP: stamp,
            _ORIGIN: self._origin,
            SUPERSEDED: "yes" if superseded else "no",
        }

    def _log_missing(
        self,
        collection: Collection,
        runs: Sequence[Any],
        records: Sequence[Record],
        current: Container[Any],
    ) -> None:
        logged = set(map(_logged_stamp, runs))
        missing = [r for r in records if r["status"] != RUNNING and _stamp(r) not in logged]
        if len(missing) > 20:
            _log.warning("logging %d runs of %s to MLflow", len(missing), collection.name)
        for record in missing:
            self._log_record(self._experiment(collection), record, _stamp(record) not in current)

    def _arrange(self, collection: Collection, records: Sequence[Record] | None) -> None:
        experiment, (current, replaced) = self._experiment(collection), collection.sorted_out()
        runs, stamps = list(self._search(experiment)), set(map(_stamp, current))
        on_disk = {record["key"] for record in (*current, *replaced)}
        for run in runs:
            key, origin = run.data.tags.get(_KEY, _REPORT_KEY), run.data.tags.get(_ORIGIN)
            # In a store that others share, their runs are not ours to judge.
            if key != _REPORT_KEY and (
                key in on_disk or origin == self._origin or not store.named_uri()
            ):
                self._mark(run, _logged_stamp(run) not in stamps)
            elif SUPERSEDED not in run.data.tags:
                self._mark(run, superseded=False)
        self._log_missing(
            collection, runs, [*current, *replaced] if records is None else records, stamps
        )
        wanted = KIND_TAGS | view_tags(current)
        for tag, value in wanted.items() - self._client.get_experiment(experiment).tags.items():
            self._client.set_experiment_tag(experiment, tag, value)

    def arrange(self, collection: Collection, records: Sequence[Record] | None = None) -> None:
        """Log `records`, or all on disk. Then every run is tagged as the records now stand."""
        self._guarded(lambda: self._arrange(collection, records))

    def log(self, collection: Collection, record: Record) -> None:
        """Log a run that has just ended."""

        def log() -> None:
            runs = list(self._search(self._experiment(collection), record["key"]))
            self._log_missing(collection, runs, [record], [_stamp(record)])

        self._guarded(log)

    def _log_report(self, collection: Collection, files: Sequence[Path]) -> None:
        experiment, stamp = (
            self._experiment(collection),
            short_hash("".join(map(file_hash, files)).encode()),
        )
        self.report_ids.pop(collection.name, None)
        for run in list(self._search(experiment, _REPORT_KEY)):
            self._mark(run, other := _logged_stamp(run) != (_REPORT_KEY, stamp))
            if not other:
                self.report_ids[collection.name] = run.info.run_id
        if collection.name not in self.report_ids:
            tags = self._own_tags(_REPORT_KEY, stamp, False)
            run = self._client.create_run(
                experiment, tags=tags, run_name="figures and tables"
            ).info.run_id
            self._client.log_artifacts(run, str(collection.report_folder))
            self._client.set_terminated(run)
            self.report_ids[collection.name] = run

    def log_report(self, collection: Collection) -> None:
        """Log the figures and tables as the artifacts of one run."""
        if files := sorted(collection.report_folder.glob("[!.]*.*")):
            self._guarded(lambda: self._log_report(collection, files))
