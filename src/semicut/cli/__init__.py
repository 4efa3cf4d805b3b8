"""The `semicut` command: one thin module per subcommand, loaded only when it is called."""

import argparse
import gc
import importlib
import os
import sys
from collections.abc import Sequence

from semicut.errors import CertificateError, InfeasibleError, InputError

#: Each names a module here, with `configure(parser)` and `execute(arguments) -> exit status`.
COMMANDS = {
    "cut": "cut a graph into balanced parts",
    "verify": "check a certificate's lower bound",
    "evaluate": "score anyone's partition",
    "sparsest": "find a sparse cut",
    "cluster": "find communities of free sizes",
    "tree": "build a hierarchical clustering",
    "info": "say how a graph file is read",
    "generate": "write a model's instance and its planted answer",
    "run": "run a Hydra config or study, logging to MLflow",
    "report": "redraw figures and the HTML report from stored results",
    "dashboard": "serve MLflow's pages on 127.0.0.1",
    "benchmark": "measure semicut beside its peers",
}
FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


def _overview() -> argparse.ArgumentParser:
    from semicut import __version__

    parser = argparse.ArgumentParser(
        prog="semicut", description="Balanced graph cuts with verified lower bounds."
    )
    parser.add_argument("--version", action="version", version=f"semicut {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    return parser


def _dispatch(words: Sequence[str]) -> int:
    if not words or words[0] not in COMMANDS:
        overview = _overview()
        overview.parse_args(words)
        overview.error("name a command first")
    module = importlib.import_module(f"semicut.cli.{words[0]}")
    parser = argparse.ArgumentParser(prog=f"semicut {words[0]}", description=COMMANDS[words[0]])
    module.configure(parser)
    status = int(module.execute(parser.parse_intermixed_args(words[1:])))
    sys.stdout.flush()
    return status


def _fail(message: object, status: int) -> int:
    print(f"semicut: {message}", file=sys.stderr)
    return status


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    try:
        return _dispatch(sys.argv[1:] if argv is None else argv)
    except InputError as error:
        return _fail(f"error: {error}", BAD_INPUT)
    except (InfeasibleError, CertificateError) as error:
        return _fail(f"failed: {error}", FAILED)
    except MemoryError:
        return _fail("failed: out of memory", FAILED)
    except BrokenPipeError:
        # The reader has gone; keep the interpreter from complaining as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except OSError as error:
        return _fail(f"failed: {error}", FAILED)
    except KeyboardInterrupt:
        return _fail("interrupted", INTERRUPTED)


def command() -> int:
    """Run `main` as a whole process."""
    # Importing numba makes many objects that live to the end. Searching them for garbage, on
    # the way and again at exit, would take a quarter of a short run.
    gc.set_threshold(200_000)
    try:
        return main()
    finally:
        gc.freeze()
