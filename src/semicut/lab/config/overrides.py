"""Hydra's override grammar, made to accept paths as people type them."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from hydra.core.config_loader import ConfigLoader
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.errors import HydraException

from semicut.errors import InputError

_PATH_KEYS = ("model.path", "results")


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
    return overrides
