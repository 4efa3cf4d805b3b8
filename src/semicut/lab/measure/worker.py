"""The process that carries out runs: one JSON request a line in, signals and an outcome out.

It serves many runs, so that kernels are loaded once, and it ends when its supervisor does.
"""

import json
import os
import queue
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import IO, Any

from numba.core import event

from semicut.errors import CertificateError, InfeasibleError, InputError
from semicut.lab.measure.communities import run_cluster, run_sparsest
from semicut.lab.measure.cutting import run_cut
from semicut.lab.measure.in_effect import in_effect
from semicut.lab.measure.instances import ModelInstance, make_instance
from semicut.lab.measure.probes import run_probe
from semicut.lab.measure.stopwatch import Stopwatch
from semicut.lab.measure.trees import run_tree

_TASKS = {"cut": run_cut, "cluster": run_cluster, "sparsest": run_sparsest, "tree": run_tree}


@lru_cache(maxsize=1)
def _instance(description: str) -> ModelInstance:
    """Keep the last graph, since a sweep gives it to several methods in a row."""
    return make_instance(*json.loads(description))


def _carry_out(request: dict[str, Any], stopwatch: Stopwatch) -> dict[str, Any]:
    config, path = request["config"], request["path"]
    description = json.dumps([config["model"], 0 if path else config["seed"], path])
    instance, _ = stopwatch.once(lambda: _instance(description))
    if config["task"] == "probe":
        return run_probe(instance, config, stopwatch, path)
    stem = None
    if config["save_answer"]:
        stem = Path(request["answer_stem"])
        stem.parent.mkdir(parents=True, exist_ok=True)
    measured = _TASKS[config["task"]](instance, config, stopwatch, stem)
    return measured | {"in_effect": in_effect(instance, config, measured["metrics"])}


def _answer(request: dict[str, Any], stopwatch: Stopwatch) -> dict[str, Any]:
    try:
        return _carry_out(request, stopwatch)
    except (InputError, InfeasibleError, CertificateError) as error:
        return {"error": str(error)}
    except Exception as error:
        traceback.print_exc()
        return {"error": f"{type(error).__name__}: {error}"}


def _read_requests(stream: IO[str], requests: "queue.SimpleQueue[str]") -> None:
    for line in stream:
        requests.put(line)
    # The supervisor has closed the pipe or died, so nobody would record a result.
    sys.stdout.flush()
    os._exit(0)


class _CompileSignal(event.Listener):
    def __init__(self, send: Callable[[Any], None]) -> None:
        self._send = send

    def on_start(self, _event: Any) -> None:
        self._send("compiling")

    def on_end(self, _event: Any) -> None:
        """The stopwatch tells when compilation is over."""


def main() -> None:
    # Keep the pipes from methods that print or read.
    incoming, outgoing = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    requests: queue.SimpleQueue[str] = queue.SimpleQueue()
    threading.Thread(target=_read_requests, args=(incoming, requests), daemon=True).start()

    def send(message: Any) -> None:
        try:
            outgoing.write(json.dumps(message) + "\n")
            outgoing.flush()
        except BrokenPipeError:
            os._exit(0)

    event.register("numba:compile", _CompileSignal(send))
    stopwatch = Stopwatch(send)
    while True:
        send(_answer(json.loads(requests.get()), stopwatch))


if __name__ == "__main__":
    main()
