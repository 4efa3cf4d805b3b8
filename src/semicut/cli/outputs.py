"""The checks on a command's output files, made before the long work."""

import os
import stat
from contextlib import suppress
from pathlib import Path

from semicut.errors import InputError
from semicut.formats.output import check_writable


def _identity(path: str, stream: int) -> object:
    """Return what is the same for all names of a file, and for a stream redirected to it."""
    file = Path(path).expanduser()
    with suppress(OSError):
        status = os.fstat(stream) if path == "-" else file.stat()
        return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else (path, stream)
    return file.resolve()


def check_outputs(graph: str, *paths: str | None, plot: str | None = None) -> None:
    """Raise `InputError` unless each given path can be written, and none replaces another file."""
    outputs = [path for path in (*paths, plot) if path is not None]
    for path in outputs:
        check_writable(path)
    files = [_identity(graph, stream=0), *(_identity(path, stream=1) for path in outputs)]
    if len(set(files)) < len(files):
        raise InputError("the graph and each output need a file of their own")
    if plot is not None:
        from semicut.drawing.answers import check_figure_path

        check_figure_path(plot)
