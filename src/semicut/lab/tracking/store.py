"""Opening the MLflow store: the one that MLFLOW_TRACKING_URI names, or SQLite in the results."""

import logging
import os
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import quote

from filelock import FileLock, Timeout

from semicut.lab.records import work_folder

_SILENT_SECONDS = 1
#: MLflow would otherwise call home, and retry an absent server for minutes.
QUIET_ENVIRONMENT = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_MODEL_CATALOG_URI": "",
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "1",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "20",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_LOGGING_LEVEL": "ERROR",
}


def named_uri() -> str | None:
    return os.environ.get("MLFLOW_TRACKING_URI") or None


def names_server() -> bool:
    return (named_uri() or "").lower().startswith(("http://", "https://"))


def tracking_uri(root: Path) -> str:
    return named_uri() or f"sqlite:///{quote((root / 'mlflow.db').as_posix(), safe='/:')}"


def without_password(text: str) -> str:
    return re.sub(r"(?<=://)[^/\s]*@", "", text)


def artifact_root(root: Path) -> str:
    return (root / "artifacts").as_uri()


@contextmanager
def store_lock(root: Path) -> Iterator[None]:
    """Processes that create one store, or log one record, at the same moment would clash."""
    lock = FileLock(work_folder(root, "locks") / "store")
    try:
        held = lock.acquire(timeout=_SILENT_SECONDS)
    except Timeout:
        message = "waiting for the MLflow store, which a dashboard or another sweep is filling"
        logging.getLogger("semicut").warning(message)
        held = lock.acquire()
    with held:
        yield


def _follow_move(root: Path) -> None:
    """Mend the artifacts' absolute paths after a move. MLflow has no call for it."""
    database = root / "mlflow.db"
    with closing(sqlite3.connect(database, timeout=60)) as connection, connection:
        places = connection.execute(
            "SELECT DISTINCT value FROM experiment_tags WHERE key = 'semicut.artifacts'"
        ).fetchall()
        columns = [("experiments", "artifact_location"), ("runs", "artifact_uri")]
        for (old,) in places:
            if old == artifact_root(root):
                continue
            for table, column in [*columns, ("experiment_tags", "value")]:
                connection.execute(
                    f"UPDATE {table} SET {column} = :new || substr({column}, length(:old) + 1) "
                    f"WHERE substr({column}, 1, length(:old)) = :old",
                    {"old": old, "new": artifact_root(root)},
                )


def open_client(root: Path) -> Any:
    """Return an MLflow client, creating the store if need be. Hold `store_lock` meanwhile."""
    for name, value in QUIET_ENVIRONMENT.items():
        os.environ.setdefault(name, value)
    from mlflow import MlflowClient

    client = MlflowClient(tracking_uri(root))
    if named_uri() is None:
        _follow_move(root)
    return client
