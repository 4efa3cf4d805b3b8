"""`semicut dashboard`: fill MLflow from the records, and serve its pages."""

import argparse
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from semicut.cli import FAILED
from semicut.cli.report import add_collection_arguments
from semicut.errors import InputError
from semicut.lab.records import Collection, chosen_collections
from semicut.lab.tracking import server, store
from semicut.lab.tracking.mirror import Mirror
from semicut.lab.tracking.view import report_link, table_link


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "If MLFLOW_TRACKING_URI names a server, the records are logged there instead."
    add_collection_arguments(parser)
    parser.add_argument("--port", type=int, help="default: 5000, or any free port if that is taken")


def _last_change(collection: Collection) -> float:
    return max(path.stat().st_mtime for path in collection.files())


def _fill(mirror: Mirror, collection: Collection) -> None:
    mirror.arrange(collection)
    mirror.log_report(collection)


def _fill_and_link(mirror: Mirror, chosen: Sequence[Collection], address: str) -> None:
    """Print each link as soon as its table is whole. A study opens on its report."""
    width = max(len(collection.name) for collection in chosen)
    for collection in chosen:
        _fill(mirror, collection)
        if mirror.failure is not None:
            return
        name, experiment = collection.name, mirror.experiment_ids[collection.name]
        if collection.manifest() and name in mirror.report_ids:
            print(f"{name:<{width}}  {report_link(address, experiment, mirror.report_ids[name])}")
            name = "  runs"
        print(f"{name:<{width}}  {table_link(address, experiment)}", flush=True)


def execute(arguments: argparse.Namespace) -> int:
    chosen = sorted(
        chosen_collections(Path(arguments.results), arguments.name), key=_last_change, reverse=True
    )
    mirror = Mirror(chosen[0].root)
    if store.names_server():
        _fill_and_link(mirror, chosen, store.without_password(store.tracking_uri(mirror.root)))
        return 0 if mirror.failure is None else FAILED
    if not hasattr(os, "killpg"):
        raise InputError(
            "serving the dashboard needs Linux or macOS; on Windows use WSL, or start "
            "`mlflow server` yourself and name it in MLFLOW_TRACKING_URI"
        )
    port = server.free_port(arguments.port)
    # The server gets a store that exists; the other collections follow while it serves.
    _fill(mirror, chosen[0])
    if mirror.failure is not None:
        return FAILED
    # Ending by either signal unwinds the block below, which stops the server.
    for ending in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(ending, signal.default_int_handler)
    print("starting MLflow's server; Ctrl-C stops it", file=sys.stderr)
    with suppress(KeyboardInterrupt), server.serving(mirror.root, port) as process:
        _fill_and_link(mirror, chosen, f"http://{server.HOST}:{port}")
        raise OSError(f"MLflow's server stopped with status {process.wait()}")
    return 0
