"""Programs written against a release must keep working. Run this file to print the surface."""

import argparse
import dataclasses
import importlib
import inspect
import json
from pathlib import Path

import numpy as np
import pytest
import yaml

import semicut
from semicut.api.options import METHODS, PAPER_KNOBS, STAGES
from semicut.cli import COMMANDS

RELEASES = sorted(Path(__file__).parent.glob("surface-*.json"))
CONFIGS = Path(semicut.__file__).parents[2] / "conf"
RETIRED = ("alpha_share", "patience")


def arguments(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        where = place if parameter.kind == parameter.POSITIONAL_OR_KEYWORD else parameter.kind.name
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        yield f"{name}({where}: {parameter.name}{default})"


def members(name, kind):
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    yield from (f"{name}.{field.name}" for field in fields)
    for member, value in inspect.getmembers_static(kind):
        if not member.startswith("_"):
            yield f"{name}.{member}"
            if inspect.isfunction(value):
                yield from arguments(f"{name}.{member}", value)


def python_surface():
    for name in semicut.__all__:
        value = getattr(semicut, name)
        yield name
        if inspect.isclass(value):
            yield from members(name, value)
        if not (inspect.isclass(value) and issubclass(value, Exception)):
            yield from arguments(name, value)
    path, reports = np.eye(20, k=1) + np.eye(20, k=-1), []
    cut = semicut.balanced_cut(path, certify=True, progress=reports.append)
    results = {
        "cut": cut,
        "trace": cut.trace,
        "progress": reports[0],
        "verdict": semicut.verify(path, cut.certificate),
        "parts": semicut.partition(path, 3),
        "sparsest": semicut.sparsest_cut(path),
        "tree": semicut.hierarchy(path),
    }
    for name, result in results.items():
        yield from members(name, type(result))
    yield from (f"method {name}" for name in METHODS)
    yield from (f"setting {name}" for name in PAPER_KNOBS + STAGES)


def command_surface():
    for command in COMMANDS:
        parser = argparse.ArgumentParser()
        importlib.import_module(f"semicut.cli.{command}").configure(parser)
        for action in parser._actions:
            for flag in action.option_strings:
                yield f"semicut {command} {flag}"
                yield from (f"semicut {command} {flag} {choice}" for choice in action.choices or ())


def keys(prefix, config):
    for key, value in config.items():
        yield f"{prefix}{key}"
        if isinstance(value, dict):
            yield from keys(f"{prefix}{key}.", value)


def surface():
    lines = {*python_surface(), *command_surface()}
    for file in CONFIGS.rglob("*.yaml"):
        name = file.relative_to(CONFIGS).with_suffix("").as_posix()
        lines.update(keys(f"config {name}: ", yaml.safe_load(file.read_text())))
    return lines


@pytest.mark.parametrize("release", RELEASES, ids=lambda file: file.stem)
def test_nothing_released_is_gone(release):
    gone = set(json.loads(release.read_text())) - surface()
    assert {line for line in gone if not line.replace("-", "_").endswith(RETIRED)} == set()


@pytest.mark.parametrize("setting", RETIRED)
def test_what_is_retired_has_an_upgrade_step(setting):
    changelog = (CONFIGS.parent / "CHANGELOG.md").read_text(encoding="utf-8")
    assert f"| `{setting}` |" in changelog


if __name__ == "__main__":
    print(json.dumps(sorted(surface()), indent=0))
