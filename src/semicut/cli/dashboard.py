"""`semicut dashboard`: fill MLflow from the records, and serve its pages."""

import argparse
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress

from semicut.cli import FAILED
from semicut.cli.report import add_collection_arguments, chosen_collections
from semicut.lab.records import Collection
from semicut.lab.tracking import server, store
from semicut.lab.tracking.mirror import Mirror
from semicut.lab.tracking.view import opening_link


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "If MLFLOW_TRACKING_URI names a server, the records are logged there instead."
    add_collection_arguments(parser)
    parser.add_argument("--port", type=int, help="default: 5000, or any free port if that is taken")


def _last_change(collection: Collection) -> float:
    return max(path.stat().st_mtime for path in collection.files())


def _fill(mirror: Mirror, collection: Collection) -> None:
    mirror.log(collection, collection.records())
    mirror.log_report(collection)
    mirror.arrange(collection)


def _fill_and_link(mirror: Mirror, chosen: Sequence[Collection], address: str) -> None:
    """Print each link as soon as its table is whole."""
    width = max(len(collection.name) for collection in chosen)
    for collection in chosen:
        _fill(mirror, collection)
        identifier = mirror.experiment_ids.get(collection.name)
        if mirror.failure is None and identifier is not None:
            link = opening_link(address, identifier, collection)
            print(f"{collection.name:<{width}}  {link}", flush=True)


def execute(arguments: argparse.Namespace) -> int:
    chosen = sorted(chosen_collections(arguments), key=_last_change, reverse=True)
    mirror = Mirror(chosen[0].root)
    if store.names_server():
        _fill_and_link(mirror, chosen, store.without_password(store.tracking_uri(mirror.root)))
        return 0 if mirror.failure is None else FAILED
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
