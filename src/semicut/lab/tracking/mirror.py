"""Copying records and reports into MLflow, each exactly once."""

import json
import logging
import re
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any
from urllib.parse import quote

from semicut.lab.provenance import file_hash, short_hash
from semicut.lab.records import FAILED, FINISHED, RUNNING, Collection, Record, flatten
from semicut.lab.tracking import store
from semicut.lab.tracking.view import EXPERIMENT_TAGS

_KEY, _STAMP = "semicut.key", "semicut.stamp"
_REPORT_KEY = "report"
_STATUSES = {FINISHED: "FINISHED", FAILED: "FAILED"}
_LONGEST_TEXT = 5000
_log = logging.getLogger("semicut")


def _safe_key(name: str) -> str:
    """One key that MLflow dislikes would lose the whole batch."""
    return re.sub(r"[^\w\-./ ]|\.\.|^[./]|[./]$|//", "_", name, flags=re.ASCII)[:250]


def _milliseconds(moment: str) -> int:
    return round(datetime.fromisoformat(moment).timestamp() * 1000)


def _stamp(record: Record) -> str:
    return f"{record['started']} {record['status']}"


def _text(value: Any) -> str:
    return (value if isinstance(value, str) else json.dumps(value))[:_LONGEST_TEXT]


def _batch(record: Record) -> dict[str, list[Any]]:
    from mlflow.entities import Metric, Param

    at = _milliseconds(record["started"])
    metrics = [Metric(_safe_key(name), value, at, 0) for name, value in record["metrics"].items()]
    metrics += [
        Metric(_safe_key(f"by_round/{name}"), value, at, step)
        for name, points in record["series"].items()
        for step, value in points
    ]
    settings = flatten(record["config"])
    params = [Param(_safe_key(key), _text(value)) for key, value in settings.items()]
    return {"metrics": metrics, "params": params}


def _tags(record: Record) -> dict[str, str]:
    shown_otherwise = ("format", "key", "name", "config", "metrics", "series", "started", "ended")
    facts = flatten({key: value for key, value in record.items() if key not in shown_otherwise})
    return {_safe_key(key): _text(value) for key, value in facts.items()}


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
            tags, location = dict(EXPERIMENT_TAGS), None
            if not store.names_server():
                tags["semicut.artifacts"] = store.artifact_root(self.root)
                location = f"{store.artifact_root(self.root)}/{quote(name)}"
            identifier = self._client.create_experiment(name, location, tags)
        else:
            identifier = experiment.experiment_id
            if experiment.lifecycle_stage != "active":
                self._client.restore_experiment(identifier)
            for tag, value in EXPERIMENT_TAGS.items() - experiment.tags.items():
                self._client.set_experiment_tag(identifier, tag, value)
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

    def _unlogged(self, experiment: str, stamps: dict[str, str]) -> set[str]:
        """Return the keys to log, having deleted their outdated and half-written runs."""
        unlogged = set(stamps)
        for run in list(self._search(experiment, list(stamps))):
            key = run.data.tags.get(_KEY)
            if key not in stamps:
                continue
            if run.data.tags.get(_STAMP) == stamps[key] and run.info.status != "RUNNING":
                unlogged.discard(key)
            elif run.info.lifecycle_stage == "active":
                self._client.delete_run(run.info.run_id)
        return unlogged

    def _log_records(self, collection: Collection, records: Sequence[Record]) -> None:
        experiment = self._experiment(collection)
        unlogged = self._unlogged(experiment, {r["key"]: _stamp(r) for r in records})
        if len(unlogged) > 20:
            _log.warning("logging %d runs of %s to MLflow", len(unlogged), collection.name)
        for record in (record for record in records if record["key"] in unlogged):
            tags = {**_tags(record), _KEY: record["key"], _STAMP: _stamp(record)}
            began = _milliseconds(record["started"])
            run = self._client.create_run(experiment, began, tags, record["name"][:250])
            self._client.log_batch(run.info.run_id, **_batch(record))
            ended = _milliseconds(record.get("ended") or record["started"])
            status = _STATUSES.get(record["status"], "KILLED")
            self._client.set_terminated(run.info.run_id, status, ended)

    def log(self, collection: Collection, records: Sequence[Record]) -> None:
        if settled := [record for record in records if record["status"] != RUNNING]:
            self._guarded(lambda: self._log_records(collection, settled))

    def _log_report(self, collection: Collection, files: Sequence[Path]) -> None:
        experiment = self._experiment(collection)
        stamp = short_hash("".join(map(file_hash, files)).encode())
        if self._unlogged(experiment, {_REPORT_KEY: stamp}):
            tags = {_KEY: _REPORT_KEY, _STAMP: stamp}
            run = self._client.create_run(experiment, tags=tags, run_name="figures and tables")
            self._client.log_artifacts(run.info.run_id, str(collection.report_folder))
            self._client.set_terminated(run.info.run_id)

    def log_report(self, collection: Collection) -> None:
        """Log the figures and tables as the artifacts of one run."""
        if files := sorted(collection.report_folder.glob("[!.]*.*")):
            self._guarded(lambda: self._log_report(collection, files))
