"""How soon the command answers: on its first run, on later ones, and on Ctrl-C."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import median

from semicut.formats.output import write_graph
from semicut.graph import Graph
from semicut.lab.measure.stopwatch import Stopwatch


@contextmanager
def _command(graph: Graph, name: str) -> Iterator[tuple[list[str], dict[str, str]]]:
    """Yield the command that cuts `graph`, and an environment without the worker's thread caps."""
    with tempfile.TemporaryDirectory() as folder:
        write_graph(path := Path(folder) / name, graph)
        environment = {key: text for key, text in os.environ.items() if "_THREADS" not in key}
        yield [sys.executable, "-m", "semicut", "cut", str(path)], environment


def start_up(graph: Graph, stopwatch: Stopwatch, cold: bool) -> dict[str, float]:
    with _command(graph, "small.graph") as (command, environment):
        if cold:
            environment["NUMBA_CACHE_DIR"] = f"{command[-1]}.kernels"
        cut = partial(subprocess.run, command, env=environment, check=True, capture_output=True)
        first, *later = (stopwatch.once(cut)[1] for _ in range(4))
    return {"first_seconds": first, "seconds": median(later)}


def interrupt(graph: Graph, stopwatch: Stopwatch, delay: float) -> dict[str, float]:
    # The worker ignores Ctrl-C, and its children would inherit that.
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    start = partial(subprocess.Popen, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    with (
        _command(graph, "large.npz") as (command, environment),
        start([*command, "--preset", "strong"], env=environment, preexec_fn=listen) as child,
    ):
        time.sleep(delay)
        child.send_signal(signal.SIGINT)
        return {"seconds": stopwatch.once(child.wait)[1]}
