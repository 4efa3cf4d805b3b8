"""A lean MLflow server on the loopback interface."""

import os
import signal
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from semicut.errors import InputError
from semicut.lab.records import work_folder
from semicut.lab.tracking import store

HOST = "127.0.0.1"
_USUAL_PORT = 5000
_SECONDS_TO_START = 180


def free_port(wanted: int | None) -> int:
    """Return `wanted` if it is free. Without a wish, prefer MLflow's usual port to any other."""
    if wanted is not None and not 0 <= wanted <= 65535:
        raise InputError(f"--port must be from 0 to 65535, not {wanted}")
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((HOST, _USUAL_PORT if wanted is None else wanted))
        except OSError as error:
            if wanted is not None:
                raise InputError(f"cannot use port {wanted}: {error.strerror}") from error
            probe.bind((HOST, 0))
        return int(probe.getsockname()[1])


def _answers(address: str) -> bool:
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with suppress(OSError), opener.open(f"{address}/health", timeout=2):
        return True
    return False


def _stop(process: "subprocess.Popen[bytes]") -> None:
    """End the server and the workers that it has started."""
    for ending in (signal.SIGTERM, signal.SIGKILL):
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, ending)
        with suppress(subprocess.TimeoutExpired):
            process.wait(10)


@contextmanager
def serving(root: Path, port: int) -> Iterator["subprocess.Popen[bytes]"]:
    """Serve the store of a results folder, from when it answers until the block ends."""
    log = work_folder(root, "server") / f"{port}.log"
    command = [sys.executable, "-P", "-m", "semicut.lab.tracking.keeper"]
    command += [sys.executable, "-P", "-m", "mlflow", "server", "--workers", "1"]
    command += ["--host", HOST, "--port", str(port), "--no-serve-artifacts"]
    command += ["--backend-store-uri", store.tracking_uri(root)]
    command += ["--default-artifact-root", store.artifact_root(root)]
    lean = {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"}
    with log.open("wb") as output:
        process = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=output,
            env={**store.QUIET_ENVIRONMENT, **lean, **os.environ},
            process_group=0,
        )
    try:
        deadline = time.monotonic() + _SECONDS_TO_START
        while not _answers(f"http://{HOST}:{port}"):
            if process.poll() is not None or time.monotonic() > deadline:
                raise OSError(f"MLflow's server did not start; see {log}")
            time.sleep(0.2)
        yield process
    finally:
        with process:
            _stop(process)
