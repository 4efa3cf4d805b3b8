"""Hydra's override grammar, made to accept paths as people type them."""

import json
import os
import re
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from hydra.core.config_loader import ConfigLoader
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override, Quote, QuotedString
from hydra.errors import HydraException

from semicut.errors import InputError
from semicut.lab.measure.instances import AUTO

_PATH_KEYS = ("model.path", "model.labels", "results")
_CHOSEN_IN_THE_RUN = ("method.p", "method.alpha")
_PLAIN_WORD = re.compile(r"[A-Za-z_][A-Za-z0-9_./:+-]*")


class Verbatim(str):
    """Text in which nothing is interpolated."""


@dataclass
class Overrides:
    """The words of a command line, sorted by whom they are for."""

    #: The values of each key; several make a sweep.
    axes: dict[str, list[Any]] = field(default_factory=dict)
    #: Those for Hydra itself, such as the launcher.
    hydra: list[str] = field(default_factory=list)


def _values(override: Override) -> list[Any]:
    if not override.is_sweep_override():
        return [override.value()]
    if not override.is_discrete_sweep():
        raise InputError(f"{override.input_line}: list the values to sweep, or give a range()")
    return list(override.sweep_iterator(transformer=Override._convert_value))


def _parsed(parser: OverridesParser, text: str) -> list[Any] | None:
    try:
        return _values(parser.parse_overrides([f"value={text}"])[0])
    except HydraException:
        return None


def _paths(parser: OverridesParser, text: str, sweeping: bool) -> list[Any]:
    """Read a path as typed, unless it is quoted, a list, an interpolation or a sweep."""
    if os.path.lexists(os.path.expanduser(text)):  # noqa: PTH111
        return [Verbatim(text)]
    if text == "null" or text.startswith(("'", '"', "[", "${", "choice(")):
        return _parsed(parser, text) or [Verbatim(text)]
    return [Verbatim(piece) for piece in (text.split(",") if sweeping else [text])]


def parse_overrides(words: Iterable[str], loader: ConfigLoader, sweeping: bool) -> Overrides:
    """Read `key=value` words. A later word replaces an earlier one of the same key."""
    parser = OverridesParser.create(config_loader=loader)
    overrides = Overrides()
    for word in words:
        written, equals, text = word.partition("=")
        key = written.lstrip("+")
        if not equals or not key or key.startswith("~"):
            raise InputError(f"{word!r} is no override: write KEY=VALUE, as in model.n=1000")
        if key.startswith(("hydra.", "hydra/")):
            overrides.hydra.append(word)
        elif key in _PATH_KEYS:
            overrides.axes[key] = _paths(parser, text, sweeping and key != "results")
        elif key in _CHOSEN_IN_THE_RUN and text == AUTO:
            overrides.axes[key] = [None]
        elif text.startswith("glob(") and key in ("model", "method"):
            overrides.axes[key] = _values(parser.parse_overrides([f"{key}={text}"])[0])
        else:
            # Hydra's grammar has no accents, and no interpolation within another.
            as_typed = text if text.startswith("${") else Verbatim(text)
            values = _parsed(parser, text)
            overrides.axes[key] = [as_typed] if values is None else values
        if overrides.axes.get(key) == []:
            raise InputError(f"{word} sweeps over no values")
        if len(overrides.axes.get(key, ())) > 1 and not sweeping:
            raise InputError(f"{word} gives several values: add -m to sweep over them")
    # The dashboard shows the choice of a group as its name.
    for group in ("model", "method"):
        named = set(map(str, overrides.axes.get(f"{group}.name", ())))
        if named and group not in overrides.axes and named <= set(loader.get_group_options(group)):
            overrides.axes[group] = overrides.axes.pop(f"{group}.name")
    return overrides


def _written(value: Any) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(_written, value))}]"
    if isinstance(value, dict):
        return "{" + ",".join(f"{key}:{_written(item)}" for key, item in value.items()) + "}"
    if not isinstance(value, str):
        return json.dumps(value)
    if _PLAIN_WORD.fullmatch(value) and value.lower() not in (
        "true",
        "false",
        "null",
        "inf",
        "nan",
    ):
        return value
    return QuotedString(value.replace("${", "\\${"), Quote.single).with_quotes()


def override_words(settings: Mapping[str, Any]) -> str:
    """Return the shell words that `parse_overrides` reads as these settings."""
    return shlex.join(f"{key}={_written(value)}" for key, value in settings.items())


def command_line(settings: Mapping[str, Any]) -> str:
    return f"semicut run {override_words(settings)}".rstrip()
