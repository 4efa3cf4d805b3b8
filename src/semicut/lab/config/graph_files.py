"""The graph files that `model.path` names, each read once before anything runs."""

import csv
import logging
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from semicut.errors import InfeasibleError, InputError
from semicut.formats.unpack import plain_suffix
from semicut.graph import Graph, side_limits
from semicut.lab.measure.instances import ATTRIBUTE, read_file
from semicut.lab.provenance import file_hash

_log = logging.getLogger("semicut")
LISTED = "listed"
_LISTED_ATTRIBUTE = "node attribute "
#: What lies beside graphs, and may read as a table of names.
_COMPANION = re.compile(
    r"(?:read_?me|licen[cs]e|copying|citation|changelog|notes?|index|meta|sources)(?:\..*)?|"
    r".*\.(?:md|rst|html?|pdf|tex|bib|log|py|r|m|sh|ya?ml|toml|xyz)|"
    r"(?:.*[-_.])?(?:labels?|communit(?:y|ies)|cmty|membership|(?:ground[-_]?)?truth|partitions?|"
    r"coord(?:inate)?s|features|attributes)(?:\.(?:txt|csv|tsv|dat))?(?:\.(?:gz|bz2|xz))?",
    re.I,
)
_TABLE_SUFFIXES = ("", ".txt", ".csv", ".tsv", ".dat", ".part", ".clu")


class GraphFile(NamedTuple):
    path: Path
    #: What a record calls it: its place within the folder that was named, or its bare name.
    name: str
    digest: str
    #: What its folder's index.csv says of it.
    listing: dict[str, Any] | None = None
    #: Its known labels: an attribute, or a file as named from the graph's folder.
    labels: str | None = None
    #: The folder in which it was found, unless it was named itself.
    folder: Path | None = None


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


def _refuse_labels(path: Path, graph: Graph) -> None:
    """Read as edges, a table with one label for each vertex is a forest of stars."""
    leaves = np.count_nonzero(np.diff(graph.indptr) == 1)
    table = plain_suffix(path) in _TABLE_SUFFIXES
    if table and graph.m <= graph.n and 2 * leaves > graph.n > 3:
        raise InputError("it seems to give each vertex a label; name it to have it cut")


def _checked(path: Path, name: str, model: Mapping[str, Any], from_folder: bool) -> GraphFile:
    if not path.is_file():
        raise InputError(f"model.path: {path} is no regular file, and runs must read it again")
    path, labels = path.resolve(), model.get("labels")
    if labels == LISTED:
        raise InputError("model.labels=listed needs model.listed, and a folder with an index.csv")
    if labels is not None and not str(labels).startswith(ATTRIBUTE):
        labels = os.path.relpath(Path(str(labels)).expanduser().resolve(), path.parent)
    graph = read_file(path, {**model, "labels": labels}).graph
    if from_folder:
        side_limits(graph, imbalance=1)
        _refuse_labels(path, graph)
    for note in graph.notes:
        _log.warning("note: %s: %s", name, note)
    return GraphFile(path, name, file_hash(path), labels=labels)


def _in_folders(folders: list[Path], model: Mapping[str, Any]) -> Iterator[GraphFile]:
    candidates = [
        (path.stat().st_size, path.relative_to(folder).as_posix(), path, folder)
        for folder in folders
        for path in folder.rglob("*")
        if path.is_file() and not any(part[0] == "." for part in path.relative_to(folder).parts)
    ]
    for _, name, path, folder in sorted(candidates):
        if model.get("only") not in (None, name):
            continue
        try:
            if _COMPANION.fullmatch(path.name):
                raise InputError("its name is not that of a graph; name it to have it cut")
            yield _checked(path, name, model, from_folder=True)._replace(folder=folder.resolve())
        except (InputError, InfeasibleError) as error:
            _log.warning("note: skipping %s: %s", name, error)


def _listed(folder: Path, model: Mapping[str, Any]) -> list[GraphFile]:
    """Return the graphs whose path in the folder's index.csv starts with `model.listed`."""
    if not (folder / "index.csv").is_file():
        raise NoGraphsError(f"there is no index.csv in {folder}")
    files = []
    with (folder / "index.csv").open(encoding="utf-8", newline="") as index:
        for entry in csv.DictReader(index, restval=""):
            name, listing = entry.get("path", ""), {"notes": entry.get("notes", "")}
            listing |= {key: int(text) for key, text in entry.items() if str(text).isdecimal()}
            reading, labels = dict(model), entry.get("labels", "")
            if model.get("labels") == LISTED:
                if not labels:
                    continue
                attribute = labels.replace(_LISTED_ATTRIBUTE, ATTRIBUTE)
                reading["labels"] = folder / labels if attribute == labels else attribute
            chosen = name.startswith(model["listed"]) and model.get("only") in (None, name)
            if chosen and listing.get("n", 0) >= model.get("least_n", 1):
                file = _checked(folder / name, name, reading, False)
                files.append(file._replace(listing=listing, folder=folder.resolve()))
            if len(files) == model.get("smallest"):
                break
    return files


def graph_files(model: Mapping[str, Any]) -> list[GraphFile]:
    """Return the files named, which must be graphs, and the graphs in the folders named."""
    paths = _named_paths(model.get("path"))
    if not paths:
        raise NoGraphsError("model.path names no graph file or folder")
    if absent := [path for path in paths if not os.path.lexists(path)]:
        raise NoGraphsError(f"model.path: there is no file or folder {absent[0]}")
    if model.get("listed") is not None:
        if files := [file for folder in paths for file in _listed(folder, model)]:
            return files
        raise NoGraphsError(f"index.csv lists no graph in {model['listed']}")
    files = [_checked(path, path.name, model, False) for path in paths if not path.is_dir()]
    for count, file in enumerate(_in_folders([p for p in paths if p.is_dir()], model), 1):
        files.append(file)
        if count == model.get("smallest"):
            break
    if not files:
        raise NoGraphsError(f"model.path: there is no graph in {', '.join(map(str, paths))}")
    return files
