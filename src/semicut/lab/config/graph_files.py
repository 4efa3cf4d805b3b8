"""The graph files that `model.path` names, each read once before anything runs."""

import logging
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from semicut.errors import InfeasibleError, InputError
from semicut.graph import side_limits
from semicut.lab.measure.instances import read_file
from semicut.lab.provenance import file_hash

_log = logging.getLogger("semicut")


class GraphFile(NamedTuple):
    path: Path
    #: What a record calls it: its place within the folder that was named, or its bare name.
    name: str
    digest: str


class NoGraphsError(InputError):
    """`model.path` leads to no graph. A study is then left out; elsewhere it is a mistake."""


def _named_paths(value: Any) -> list[Path]:
    """Take a path, a list, or several paths joined as in the variable PATH."""
    if isinstance(value, list):
        return [path for item in value for path in _named_paths(item)]
    if value in (None, ""):
        return []
    whole = Path(str(value)).expanduser()
    if os.pathsep not in str(value) or os.path.lexists(whole):
        return [whole]
    return [path for piece in str(value).split(os.pathsep) for path in _named_paths(piece)]


def _checked(path: Path, name: str, model: Mapping[str, Any], from_folder: bool) -> GraphFile:
    if not path.is_file():
        raise InputError(f"model.path: {path} is no regular file, and runs must read it again")
    graph = read_file(path, model)
    if from_folder:
        side_limits(graph, imbalance=1)
    for note in graph.notes:
        _log.warning("note: %s: %s", name, note)
    return GraphFile(path.resolve(), name, file_hash(path))


def _in_folders(folders: list[Path], model: Mapping[str, Any]) -> Iterator[GraphFile]:
    candidates = [
        (path.stat().st_size, path.relative_to(folder).as_posix(), path)
        for folder in folders
        for path in folder.rglob("*")
        if path.is_file() and not any(part[0] == "." for part in path.relative_to(folder).parts)
    ]
    for _, name, path in sorted(candidates):
        try:
            yield _checked(path, name, model, from_folder=True)
        except (InputError, InfeasibleError) as error:
            _log.warning("note: skipping %s: %s", name, error)


def graph_files(model: Mapping[str, Any]) -> list[GraphFile]:
    """Return the files named, which must be graphs, and the graphs in the folders named."""
    paths = _named_paths(model.get("path"))
    if not paths:
        raise NoGraphsError("model.path names no graph file or folder")
    if absent := [path for path in paths if not os.path.lexists(path)]:
        raise NoGraphsError(f"model.path: there is no file or folder {absent[0]}")
    files = [_checked(path, path.name, model, False) for path in paths if not path.is_dir()]
    for count, file in enumerate(_in_folders([p for p in paths if p.is_dir()], model), 1):
        files.append(file)
        if count == model.get("smallest"):
            break
    if not files:
        raise NoGraphsError(f"model.path: there is no graph in {', '.join(map(str, paths))}")
    return files
