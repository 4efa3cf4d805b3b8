"""The checks on a command's output files, made before the long work."""

from pathlib import Path

from semicut.errors import InputError
from semicut.formats.output import check_writable


def check_outputs(graph: str, *paths: str | None, plot: str | None = None) -> None:
    """Raise `InputError` unless each given path can be written, and none replaces another file."""
    outputs = [path for path in (*paths, plot) if path is not None]
    for path in outputs:
        check_writable(path)
    files = [Path(path).expanduser().resolve() for path in (graph, *outputs) if path != "-"]
    if len(set(files)) < len(files):
        raise InputError("the graph and each output need a file of their own")
    if plot is not None:
        from semicut.drawing.answers import check_figure_path

        check_figure_path(plot)
