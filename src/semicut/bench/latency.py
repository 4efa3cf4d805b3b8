"""How soon the command answers: on its first run, on later ones, at a time limit, on Ctrl-C."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median

from semicut.api.cut import balanced_cut
from semicut.bench.contest import warm_up
from semicut.bench.harness import Options, Row, timed
from semicut.formats.output import write_graph
from semicut.models.planted import planted_instance

_COMMAND = (sys.executable, "-m", "semicut", "cut")
_LIMIT = 2.0


def _seconds_after_interrupt(path: Path, delay: float) -> float:
    command = [*_COMMAND, str(path), "--preset", "strong"]
    # A background job ignores Ctrl-C, and its children would inherit that.
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    silent = subprocess.DEVNULL
    with subprocess.Popen(command, stdout=silent, stderr=silent, preexec_fn=listen) as child:
        time.sleep(delay)
        child.send_signal(signal.SIGINT)
        return timed(child.wait)[1]


def run(options: Options) -> Iterator[Row]:
    warm_up()
    hard = planted_instance(
        2000 if options.quick else 10**6, interior="cliques", degree_inside=8
    ).graph
    limit = _LIMIT / 20 if options.quick else _LIMIT
    for method in ("semicut", "paper"):
        solve = partial(balanced_cut, hard, method=method, preset="strong", threads=1)
        seconds = timed(partial(solve, time_limit=limit))[1]
        yield Row(
            f"{method}, {hard.m:,} edges: seconds at time_limit {limit:g}", seconds, 1.25 * _LIMIT
        )
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder) / "small.graph", Path(folder) / "large.npz"
        write_graph(small, planted_instance(1000, interior="cliques", degree_inside=8).graph)
        write_graph(large, hard)
        cold = {} if options.quick else {"NUMBA_CACHE_DIR": str(Path(folder) / "kernels")}
        command = [*_COMMAND, str(small)]
        cut = partial(
            subprocess.run, command, env=os.environ | cold, check=True, capture_output=True
        )
        yield Row("first run on a small file, compiling: seconds", timed(cut)[1], 60)
        later = median(timed(cut)[1] for _ in range(options.seeds))
        yield Row("later runs on a small file: seconds", later, 1.5)
        waits = [_seconds_after_interrupt(large, limit * step) for step in (1, 2, 3, 5)]
        yield Row(f"Ctrl-C on {hard.m:,} edges: longest seconds to exit", max(waits), 2)
