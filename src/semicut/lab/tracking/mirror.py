"""Copying records and reports into MLflow, each exactly once."""

import json
import logging
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from semicut.lab.provenance import code_version, file_hash, short_hash
from semicut.lab.records import FAILED, FINISHED, RUNNING, Collection, Record
from semicut.lab.tracking import entries, store
from semicut.lab.tracking.view import KIND_TAGS, SUPERSEDED, view_tags

_KEY, _STAMP = "semicut.key", "semicut.stamp"
_REPORT_KEY = "report"
_STATUSES = {FINISHED: "FINISHED", FAILED: "FAILED"}
_BAD_RECORD = "INVALID_PARAMETER_VALUE"
_MARK = " (superseded)"
_log = logging.getLogger("semicut")


def _stamp(record: Record) -> str:
    return f"{record['started']} {record['status']}"


def _latest_keys(records: Sequence[Record]) -> set[str]:
    """Return a run for each question: the present code's, or else the newest."""
    latest, version = {}, code_version()
    for record in sorted(records, key=lambda r: (r["code_version"] == version, r["started"])):
        question = [record["config"], record.get("inputs", {}).get("file")]
        latest[json.dumps(question, sort_keys=True)] = record["key"]
    return set(latest.values())


def _superseded_keys(collection: Collection, records: Sequence[Record]) -> set[str]:
    """Return the runs that a rerun with other code has replaced, or their study has dropped."""
    if (manifest := collection.manifest()) and not collection.name.startswith("custom/"):
        current = set().union(*manifest["parts"].values())
    else:
        current = _latest_keys(records)
    return {*collection.keys(), *collection.superseded.keys()} - current


class Mirror:
    """The MLflow store of one results folder. A store that fails is reported and left alone."""

    def __init__(self, root: Path) -> None:
        self.root = root
        #: Why the store could not be reached, once that has happened.
        self.failure: str | None = None
        #: Each logged collection's experiment.
        self.experiment_ids: dict[str, str] = {}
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

    def _search(self, experiment: str, keys: Sequence[str]) -> Iterator[Any]:
        """Yield the runs that may have these keys, also those that a user has deleted."""
        from mlflow.entities import ViewType

        query = f"tags.`{_KEY}` = '{keys[0]}'" if len(keys) == 1 and keys[0].isalnum() else ""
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

    def _unlogged(self, experiment: str, stamps: dict[str, str]) -> set[str]:
        """Return the keys to log, having marked their outdated and half-written runs."""
        unlogged = set(stamps)
        for run in list(self._search(experiment, list(stamps))):
            key = run.data.tags.get(_KEY)
            if key not in stamps:
                continue
            if run.data.tags.get(_STAMP) == stamps[key] and run.info.status != "RUNNING":
                unlogged.discard(key)
            else:
                self._mark(run, superseded=True)
        return unlogged

    def _log_record(self, experiment: str, record: Record) -> None:
        tags = entries.tags(record) | {
            _KEY: record["key"],
            _STAMP: _stamp(record),
            SUPERSEDED: "no",
        }
        batch, began = entries.batch(record), entries.milliseconds(record["started"])
        ended = entries.milliseconds(record.get("ended") or record["started"])
        run = self._client.create_run(experiment, began, tags, record["name"][:230])
        self._client.log_batch(run.info.run_id, **batch)
        self._client.set_terminated(
            run.info.run_id, _STATUSES.get(record["status"], "KILLED"), ended
        )

    def _log_records(self, collection: Collection, records: Sequence[Record]) -> None:
        from mlflow.exceptions import MlflowException

        experiment = self._experiment(collection)
        unlogged = self._unlogged(experiment, {r["key"]: _stamp(r) for r in records})
        if len(unlogged) > 20:
            _log.warning("logging %d runs of %s to MLflow", len(unlogged), collection.name)
        for record in (record for record in records if record["key"] in unlogged):
            try:
                self._log_record(experiment, record)
            except (MlflowException, AttributeError, TypeError, ValueError) as error:
                if getattr(error, "error_code", _BAD_RECORD) != _BAD_RECORD:
                    raise
                _log.warning("note: MLflow cannot take the record %s: %s", record["key"], error)

    def _arrange(self, collection: Collection) -> None:
        experiment = self._experiment(collection)
        records = [record for record in collection.records() if record["status"] != RUNNING]
        stale = _superseded_keys(collection, records)
        stamps = {record["key"]: _stamp(record) for record in records}
        for run in list(self._search(experiment, [])):
            key = run.data.tags.get(_KEY)
            whole = run.data.tags.get(_STAMP) == stamps.get(key) and run.info.status != "RUNNING"
            # On a shared server, other people's runs are not ours to judge.
            if key in stale or key in stamps:
                self._mark(run, key in stale or not whole)
            elif SUPERSEDED not in run.data.tags:
                self._mark(run, superseded=False)
        wanted = KIND_TAGS | view_tags([r for r in records if r["key"] not in stale])
        for tag, value in wanted.items() - self._client.get_experiment(experiment).tags.items():
            self._client.set_experiment_tag(experiment, tag, value)

    def arrange(self, collection: Collection) -> None:
        """Mark the superseded runs, and fit the run table to the others."""
        self._guarded(lambda: self._arrange(collection))

    def log(self, collection: Collection, records: Sequence[Record]) -> None:
        if settled := [record for record in records if record["status"] != RUNNING]:
            self._guarded(lambda: self._log_records(collection, settled))

    def _log_report(self, collection: Collection, files: Sequence[Path]) -> None:
        experiment = self._experiment(collection)
        stamp = short_hash("".join(map(file_hash, files)).encode())
        if self._unlogged(experiment, {_REPORT_KEY: stamp}):
            tags = {_KEY: _REPORT_KEY, _STAMP: stamp, SUPERSEDED: "no"}
            run = self._client.create_run(experiment, tags=tags, run_name="figures and tables")
            self._client.log_artifacts(run.info.run_id, str(collection.report_folder))
            self._client.set_terminated(run.info.run_id)

    def log_report(self, collection: Collection) -> None:
        """Log the figures and tables as the artifacts of one run."""
        if files := sorted(collection.report_folder.glob("[!.]*.*")):
            self._guarded(lambda: self._log_report(collection, files))
