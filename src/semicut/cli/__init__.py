"""The `semicut` command: one thin module per subcommand, loaded only when it is called."""

import argparse
import gc
import importlib
import itertools
import os
import re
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
    "separator": "find vertices that keep two balanced sides apart",
    "order": "order a matrix for a sparse factorisation",
    "info": "say how a graph file is read",
    "gpmetis": "take gpmetis's command line, and write its file",
    "mpmetis": "take mpmetis's command line, and write its files",
    "ndmetis": "take ndmetis's command line, and write its file",
    "compile": "compile every kernel now",
    "generate": "write a model's instance and its planted answer",
    "run": "run a Hydra config or study, logging to MLflow",
    "report": "redraw figures and the HTML report from stored results",
    "dashboard": "serve MLflow's pages on 127.0.0.1",
    "benchmark": "measure semicut beside its peers",
}
#: What ours is, for each of METIS's flags.
_METIS_FLAGS = {
    "objtype": "--objective volume",
    "ufactor": "--imbalance 3%",
    "ubvec": "--imbalance 3%",
    "contig": "--connected",
    "tpwgts": "--shares 2,1,1",
    "seed": "--seed N",
    "ncommon": "--ncommon N",
    "gtype": "--ncommon N",
    "nooutput": "nothing in place of -o",
    **dict.fromkeys(
        (
            "ptype",
            "ctype",
            "iptype",
            "rtype",
            "niter",
            "ncuts",
            "nseps",
            "no2hop",
            "minconn",
            "dbglvl",
        ),
        "--preset strong for more effort",
    ),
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


def _refuse_metis_flags(words: Sequence[str]) -> None:
    """argparse would read -objtype=vol as -o with the file bjtype=vol."""
    for word in itertools.takewhile("--".__ne__, words):
        name = word.lstrip("-").partition("=")[0]
        ours = word[:2] == "--" and name in ("seed", "ncommon")
        if word[:1] == "-" and name in _METIS_FLAGS and not ours:
            raise InputError(
                f"{word} is METIS's spelling; write {_METIS_FLAGS[name]}, or give the whole "
                "command line to `semicut gpmetis`, `mpmetis` or `ndmetis`"
            )
        if re.match(r"-o\w+=", word):
            raise InputError(
                f"there is no option {word}; to name an output so, write -o {word[2:]}"
            )


def _dispatch(words: Sequence[str]) -> int:
    if not words or words[0] not in COMMANDS:
        overview = _overview()
        overview.parse_args(words)
        overview.error("name a command first")
    if words[0].endswith("metis"):
        # METIS takes -uf=30 for -ufactor=30, which argparse does only after two dashes.
        words = [re.sub(r"^-(?=\w\w+=)", "--", word) for word in words]
    else:
        _refuse_metis_flags(words[1:])
    module = importlib.import_module(f"semicut.cli.{words[0]}")
    parser = argparse.ArgumentParser(prog=f"semicut {words[0]}", description=COMMANDS[words[0]])
    module.configure(parser)
    arguments, rest = parser.parse_known_intermixed_args(words[1:])
    if rest:
        parts = words[0] == "cut" and rest[0].isdecimal()
        parser.error(
            f"unrecognized arguments: {' '.join(rest)}" + f"; write --parts {rest[0]}" * parts
        )
    status = int(module.execute(arguments))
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
