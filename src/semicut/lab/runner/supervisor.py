"""Handing runs to a worker process, and replacing the worker when it overruns or dies."""

import json
import math
import os
import queue
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import IO, Any

from semicut.lab.records import FAILED, FINISHED, KILLED, OVERRAN

_THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
)
Outcome = dict[str, Any]


def _forward(stream: IO[str], messages: "queue.SimpleQueue[Any]") -> None:
    with stream, suppress(ValueError):
        for line in stream:
            messages.put(json.loads(line))
    messages.put(None)


def _describe_exit(status: int) -> str:
    if status >= 0:
        return f"the worker exited with status {status}"
    name = signal.strsignal(-status)
    hint = "; was memory short?" if status == -signal.SIGKILL else ""
    return f"the worker died of signal {-status} ({name}){hint}"


class Supervisor:
    """Owns one worker at a time, started on first use. Close it, or use it in `with`."""

    def __init__(self, timeout: float | None) -> None:
        self._timeout = math.inf if timeout is None else timeout
        self._process: subprocess.Popen[str] | None = None
        self._messages: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._threads = 0
        self._said_compiling = False

    def __enter__(self) -> "Supervisor":
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()

    def close(self) -> None:
        if self._process is not None:
            self._process.kill()
            with suppress(OSError):
                self._process.stdin.close()  # type: ignore[union-attr]
            self._process.wait()
            self._process = None

    def _worker(self, threads: int) -> "subprocess.Popen[str]":
        process = self._process
        if process is not None and process.poll() is None and threads == self._threads:
            return process
        self.close()
        # With -P, a file in the working folder cannot pose as a library.
        process = subprocess.Popen(
            [sys.executable, "-P", "-u", "-m", "semicut.lab.measure.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | dict.fromkeys(_THREAD_VARIABLES, str(threads)),
        )
        self._process, self._threads, self._messages = process, threads, queue.SimpleQueue()
        threading.Thread(
            target=_forward, args=(process.stdout, self._messages), daemon=True
        ).start()
        return process

    def _await_outcome(self) -> Outcome | None:
        """Return None if the worker dies, and raise `queue.Empty` if a step overruns."""
        deadline, left = math.inf, self._timeout
        while True:
            wait = min(max(deadline - time.monotonic(), 0), threading.TIMEOUT_MAX)
            message = self._messages.get(timeout=None if deadline == math.inf else wait)
            if message == "start":
                deadline = time.monotonic() + self._timeout
            elif message == "pause":
                deadline, left = math.inf, deadline - time.monotonic()
            elif message == "resume":
                deadline = time.monotonic() + left
            elif message == "compiling":
                if not self._said_compiling:
                    print("compiling kernels, untimed; later runs reuse them", file=sys.stderr)
                self._said_compiling = True
            else:
                return message

    def carry_out(self, request: dict[str, Any]) -> Outcome:
        """Return the record's fields for one run, `status` among them."""
        process = self._worker(request["config"]["threads"])
        with suppress(BrokenPipeError):
            print(json.dumps(request), file=process.stdin, flush=True)
        try:
            outcome = self._await_outcome()
        except queue.Empty:
            self.close()
            return {"status": OVERRAN, "error": f"stopped at the timeout of {self._timeout:g} s"}
        if outcome is None:
            with suppress(subprocess.TimeoutExpired):
                process.wait(5)
            self.close()
            return {"status": KILLED, "error": _describe_exit(process.returncode)}
        return {"status": FAILED if "error" in outcome else FINISHED, **outcome}
