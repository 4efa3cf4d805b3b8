"""What commands print: results to standard output, progress to standard error."""

import argparse
import json
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from numba.core import event

from semicut.runtime.trace import Progress, ProgressCallback

_SECONDS_BETWEEN_REPORTS = 2.0


def add_output_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")
    parser.add_argument("-q", "--quiet", action="store_true", help="print no progress")


def _plain(value: Any) -> Any:
    """Return `value` in JSON's types, with whole floats as integers."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**63:
        return int(value)
    return value


def _shown(value: Any) -> str:
    if isinstance(value, list):
        # A part's several weights stay together, as in 10/4 10/3.
        return " ".join("/".join(map(_shown, x)) if type(x) is list else _shown(x) for x in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def print_note(note: str) -> None:
    print(f"note: {note}", file=sys.stderr)


def print_result(result: Mapping[str, Any], as_json: bool, output: str | None = None) -> None:
    """Print one JSON object, or aligned lines that leave out what is None or empty.

    They go to standard error if the command's `output` file is standard output.
    """
    stream = sys.stderr if output in ("-", "/dev/stdout") else sys.stdout
    plain = {key: _plain(value) for key, value in result.items()}
    if as_json:
        print(json.dumps(plain), file=stream)
        return
    if plain.get("gap"):
        plain["gap"] = f"{100 * plain['gap']:.3g}%"
    lines = {
        key.replace("_", " "): value for key, value in plain.items() if value not in (None, [])
    }
    width = max(map(len, lines))
    for key, value in lines.items():
        print(f"{key:<{width}}  {_shown(value)}", file=stream)


class _CompileNotice(event.Listener):
    said = False

    def on_start(self, _event: Any) -> None:
        if not self.said:
            self.said = True
            print("compiling kernels; later runs reuse them", file=sys.stderr, flush=True)

    def on_end(self, _event: Any) -> None:
        """Nothing to add: the next output shows that compilation is over."""


@contextmanager
def progress_on_stderr(quiet: bool = False) -> Iterator[ProgressCallback | None]:
    """Announce compilation, and give a callback that speaks only when the work is long."""
    if quiet:
        yield None
        return
    last = time.perf_counter()

    def report(progress: Progress) -> None:
        nonlocal last
        if time.perf_counter() - last >= _SECONDS_BETWEEN_REPORTS:
            last = time.perf_counter()
            best = "" if progress.best is None else f", best {progress.best:.10g}"
            print(
                f"[{progress.seconds:5.1f} s] {progress.stage}{best}", file=sys.stderr, flush=True
            )

    with event.install_listener("numba:compile", _CompileNotice()):
        yield report
