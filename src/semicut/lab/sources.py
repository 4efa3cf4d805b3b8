"""The source files that can change a run's result. Their hash is its code version.

A run depends on the modules that it starts from and on all that they import. The modules that only
choose among methods, models and tasks import every one of them, so those imports count only where
the run's config chooses them.
"""

import importlib.util
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from semicut import __version__
from semicut.lab.provenance import PACKAGE, short_hash

_IMPORT = re.compile(
    r"(?:^|[;:])[ \t]*(?:from ([\w.]+) import (\([^)]*\)|[^;\n]*)|import ([\w., ]+))", re.M
)
_CHOOSERS = ("api/", "lab/measure/")
_CHOSEN = (
    *("baselines/", "bounds/", "certificate/", "communities/", "formats/", "models/", "paper/"),
    *("partitioning/", "sparsest/", "trees/", "initial/", "lab/measure/probes/"),
)
_ENGINE, _PAPER = "partitioning/search.py", "paper/additions/loop.py"
_METHODS = {
    "semicut": _ENGINE,
    "paper": _PAPER,
    "sherman": _PAPER,
    "cut_matching": "baselines/cut_matching.py",
    "spectral": "baselines/spectral.py",
    "mmv": "baselines/mmv.py",
    **dict.fromkeys(("metis", "kahip", "kaminpar", "mtkahypar", "rival"), "baselines/peers.py"),
}
_MODELS = {
    "planted": "models/planted.py",
    "sbm": "models/blocks.py",
    "hsm": "models/hsm.py",
    "lfr": "models/lfr.py",
    "file": "formats/",
}
#: What a task needs under the method semicut, and under any other.
_TASKS = {
    "cut": ((), ("baselines/recursive.py",)),
    "sparsest": (
        ("sparsest/",),
        ("sparsest/batch.py", "sparsest/pockets.py", "baselines/recursive.py"),
    ),
    "cluster": (("communities/",), ("baselines/communities.py", "communities/quotient.py")),
    "tree": (("trees/",), ("trees/recursion.py", "trees/linkage.py", "baselines/trees.py")),
}


def imported_files(file: Path, root: Path) -> Iterator[Path]:
    """Yield the modules under `root` that a file imports, at its top or within a function."""
    for module, names, plain in _IMPORT.findall(file.read_text("utf-8", "replace")):
        members = [f"{module}.{name}" for name in re.findall(r"\w+", names)]
        level = len(module) - len(module.lstrip("."))
        start = file.parents[min(level, len(file.parents)) - 1] if level else root
        for name in [module, *members] if module else re.findall(r"[\w.]+", plain):
            stem = start.joinpath(*name.split("."))
            yield from filter(Path.is_file, (Path(f"{stem}.py"), stem / "__init__.py"))


def _is_chooser(name: str) -> bool:
    return name.startswith(_CHOOSERS) and not name.startswith(_CHOSEN)


@cache
def _imports(package: Path, name: str) -> frozenset[str]:
    names = {
        file.relative_to(package).as_posix()
        for file in imported_files(package / name, package.parent)
        if file.is_relative_to(package)
    }
    return frozenset(each for each in names if not (_is_chooser(name) and each.startswith(_CHOSEN)))


def plugin_modules(config: Mapping[str, Any]) -> dict[str, str]:
    """Return the file or the module of each function that a config names, by its key."""
    named = {f"{group}.function": config[group].get("function") for group in ("model", "method")}
    if named["model.function"] is None:
        named |= {f"model.{key}": config["model"].get(key) for key in ("interior", "interior_b")}
    return {key: where for key, name in named.items() if (where := str(name).rpartition(":")[0])}


def _reachable(start: set[Any], neighbours: Callable[[Any], Iterable[Any]]) -> list[Any]:
    found, new = set(start), start
    while new := {each for member in new for each in neighbours(member)} - found:
        found |= new
    return sorted(found)


def _roots(config: Mapping[str, Any], package: Path) -> Iterator[str]:
    model, method, task = config["model"], config["method"], config["task"]
    yield "lab/measure/worker.py"
    for module in plugin_modules(config).values():
        file = module.removeprefix("semicut.").replace(".", "/") + ".py"
        own = _closure(package, frozenset([file])) if module.startswith("semicut.") else ()
        # A user's function, or one of ours that calls a chooser, may reach any part of semicut.
        direct = own and not any(map(_is_chooser, own))
        yield from own if direct else (*_CHOSEN, *_CHOOSERS)
    yield from filter(None, [_MODELS.get(model["name"]), _METHODS.get(method["name"])])
    yield from _TASKS.get(task, ((), ()))[method["name"] != "semicut"]
    yield from [_ENGINE] * bool(method.get("refine"))
    yield from ["bounds/certify.py"] * bool(config.get("certify"))
    yield from ["formats/output.py", "certificate/"] * bool(config.get("save_answer"))


@cache
def _closure(package: Path, roots: frozenset[str]) -> tuple[str, ...]:
    files = (
        file
        for root in roots
        for file in package.glob(f"{root}**/*.py" if root[-1] == "/" else root)
    )
    found = {file.relative_to(package).as_posix() for file in files}
    return tuple(_reachable(found, lambda name: _imports(package, name)))


def sources_of(config: Mapping[str, Any], package: Path = PACKAGE) -> tuple[str, ...]:
    """Return the files, relative to the package, that a run with this config depends on."""
    return _closure(package, frozenset(_roots(config, package)))


def text_hash(files: Iterable[Path]) -> str:
    """Hash some sources, whatever their line ends and wherever they lie."""
    return short_hash(b"\0".join(file.read_bytes().replace(b"\r\n", b"\n") for file in files))


@cache
def _version(package: Path, sources: tuple[str, ...]) -> str:
    return f"{__version__}+{text_hash(package / name for name in sources)[:10]}"


def code_version(config: Mapping[str, Any], package: Path = PACKAGE) -> str:
    return _version(package, sources_of(config, package))


def plugin_hash(where: str) -> str:
    """Hash a plug-in with the files beside it, or of its package, that it imports."""
    if where.startswith("semicut."):
        return ""
    if where.endswith(".py"):
        home = root = (file := Path(where).expanduser().resolve()).parent
    else:
        file = Path(getattr(importlib.util.find_spec(where), "origin", None) or "").absolute()
        root = file.parents[where.count(".") + (file.stem == "__init__")]
        home = root / where.partition(".")[0]
    files = _reachable(
        {file} if file.is_file() else set(),
        lambda one: (f for f in imported_files(one, root) if f.is_relative_to(home)),
    )
    return text_hash(files)


def is_present(record: Mapping[str, Any]) -> bool:
    """Whether the code that made a record is unchanged, as far as it lies in files at hand."""
    config, inputs = record["config"], record.get("inputs", {})
    own = {
        key: w
        for key, w in plugin_modules(config).items()
        if w.endswith(".py") and Path(w).exists()
    }
    unedited = all(inputs.get(key) == plugin_hash(where) for key, where in own.items())
    return unedited and record["code_version"] == code_version(config)
