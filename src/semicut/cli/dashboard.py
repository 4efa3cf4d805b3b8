"""`semicut dashboard`: fill MLflow from the records, and serve its pages."""

import argparse
import signal
import sys
from collections.abc import Mapping
from contextlib import suppress

from semicut.cli import FAILED
from semicut.cli.report import add_collection_arguments, chosen_collections
from semicut.lab.records import Collection
from semicut.lab.tracking import server, store
from semicut.lab.tracking.mirror import Mirror
from semicut.lab.tracking.view import table_link


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "If MLFLOW_TRACKING_URI names a server, the records are logged there instead."
    add_collection_arguments(parser)
    parser.add_argument("--port", type=int, help="default: 5000, or any free port if that is taken")


def _last_change(collection: Collection) -> float:
    return max(collection.path(key).stat().st_mtime for key in collection.keys())  # noqa: SIM118


def _print_links(address: str, experiments: Mapping[str, str]) -> None:
    width = max(map(len, experiments))
    for name, identifier in experiments.items():
        print(f"{name:<{width}}  {table_link(address, identifier)}")
    sys.stdout.flush()


def execute(arguments: argparse.Namespace) -> int:
    chosen = sorted(chosen_collections(arguments), key=_last_change, reverse=True)
    port = None if store.names_server() else server.free_port(arguments.port)
    mirror = Mirror(chosen[0].root)
    for collection in chosen:
        mirror.log(collection, collection.records())
        mirror.log_report(collection)
    if mirror.failure is not None or not mirror.experiment_ids:
        return FAILED
    if port is None:
        _print_links(store.without_password(store.tracking_uri(mirror.root)), mirror.experiment_ids)
        return 0
    # Ending by either signal unwinds the block below, which stops the server.
    for ending in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(ending, signal.default_int_handler)
    print("starting MLflow's server; Ctrl-C stops it", file=sys.stderr)
    with suppress(KeyboardInterrupt), server.serving(mirror.root, port) as process:
        _print_links(f"http://{server.HOST}:{port}", mirror.experiment_ids)
        raise OSError(f"MLflow's server stopped with status {process.wait()}")
    return 0
