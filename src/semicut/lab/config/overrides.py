"""Hydra's override grammar, made to accept paths as people type them."""

import json
import os
import re
import shlex
from collections.abc import Iterable, Mapping
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override, Quote, QuotedString, Transformer
from hydra.errors import HydraException

from semicut.errors import InputError
from semicut.lab.config.compose import GROUPS, Composer, Verbatim
from semicut.lab.measure.instances import AUTO

HYDRA_KEY = re.compile(r"[+~]*hydra[./]")
_PATH_KEYS = ("model.path", "model.labels", "model.only", "results")
_CHOSEN_IN_THE_RUN = ("method.p", "method.alpha")
_PLAIN_WORD = re.compile(r"(?!(?i:true|false|null|inf|nan)$)[A-Za-z_][A-Za-z0-9_./:+-]*")


class Interval(list[Any]):
    """The ends of a range of numbers, from which only a sweeper such as Optuna can draw."""


def _values(override: Override) -> list[Any]:
    sweep: Any = override.value()
    if override.is_interval_sweep():
        return Interval([sweep.start, sweep.end])
    if not override.is_sweep_override():
        return [sweep]
    parser = OverridesParser.create()
    texts = override.sweep_iterator(
        Transformer.identity if override.is_range_sweep() else Transformer.str
    )
    return [parser.parse_override(f"value={t}").value() if isinstance(t, str) else t for t in texts]


def _parsed(parser: OverridesParser, text: str, key: str = "value") -> list[Any] | None:
    try:
        return _values(parser.parse_overrides([f"{key}={text}"])[0])
    except HydraException:
        return None


def _paths(parser: OverridesParser, text: str, sweeping: bool) -> list[Any]:
    """Read a path as typed, unless it is quoted, a list, an interpolation or a sweep."""
    if os.path.lexists(os.path.expanduser(text)):  # noqa: PTH111
        return [Verbatim(text)]
    if text == "null" or text.startswith(("'", '"', "[", "${", "choice(")):
        return _parsed(parser, text) or [Verbatim(text)]
    return [Verbatim(piece) for piece in (text.split(",") if sweeping else [text])]


def _key(written: str, composer: Composer) -> str:
    """Keep a + only where the key or the group is new, so that either spelling is the same run."""
    key = written.lstrip("+")
    known = [*composer.base({}), *["experiment"] * ("experiment" not in composer.groups)]
    old = key in composer.hydra.runtime.choices or key.split(".")[0] in known
    return key if old or key == written else f"+{key}"


def parse_overrides(
    words: Iterable[str], composer: Composer, sweeping: bool
) -> dict[str, list[Any]]:
    """Return the values of each key. A later word replaces an earlier one of the same key."""
    parser = OverridesParser.create(config_loader=composer.loader)
    axes: dict[str, list[Any]] = {}
    for word in words:
        written, equals, text = word.partition("=")
        if not written.lstrip("+~") or not (equals or word[0] == "~"):
            raise InputError(f"{word!r} is no override: write KEY=VALUE, as in model.n=1000")
        key = _key(written, composer)
        if key in _PATH_KEYS:
            axes[key] = _paths(parser, text, sweeping and key != "results")
        elif key[0] == "~" or (key in _CHOSEN_IN_THE_RUN and text == AUTO):
            axes[key] = [None]
        else:
            # Hydra's grammar has no accents, and no interpolation within another.
            values = _parsed(parser, text, key if key in composer.groups else "value")
            axes[key] = (
                [text if text.startswith("${") else Verbatim(text)] if values is None else values
            )
        if axes[key] == []:
            raise InputError(f"{word} sweeps over no values")
        if len(axes[key]) > 1 and not sweeping:
            raise InputError(f"{word} gives several values: add -m to sweep over them")
    # The dashboard shows the choice of a group as its name.
    for group in GROUPS:
        named = set(map(str, axes.get(f"{group}.name", ())))
        if named and group not in axes and named <= set(composer.loader.get_group_options(group)):
            axes[group] = axes.pop(f"{group}.name")
    return axes


def _written(value: Any, interpolating: bool) -> str:
    if isinstance(value, list):
        return f"[{','.join(_written(item, interpolating) for item in value)}]"
    if isinstance(value, dict):
        return "{" + ",".join(f"{k}:{_written(v, interpolating)}" for k, v in value.items()) + "}"
    if not isinstance(value, str):
        return json.dumps(value)
    if _PLAIN_WORD.fullmatch(value):
        return value
    text = (
        value if interpolating and not isinstance(value, Verbatim) else value.replace("${", "\\${")
    )
    return QuotedString(text, Quote.single).with_quotes()


def override_word(key: str, value: Any, interpolating: bool = False) -> str:
    return key if key[0] == "~" else f"{key}={_written(value, interpolating)}"


def override_words(settings: Mapping[str, Any], interpolating: bool = False) -> str:
    """Return the shell words that `parse_overrides` reads as these settings."""
    return shlex.join(override_word(key, value, interpolating) for key, value in settings.items())


def strict_words(words: Iterable[str], composer: Composer, sweeping: bool) -> list[str]:
    """Spell the words as Hydra itself wants them. Unless `sweeping`, take the first values."""
    strict = []
    for word in words:
        for key, values in parse_overrides([word], composer, True).items():
            plain = key[0] == "~" or key.lstrip("+") in composer.groups
            name = key if plain else f"++{key.lstrip('+')}"
            several = sweeping and len(values) > 1
            strict.append(
                f"{name}={word.partition('=')[2]}"
                if several
                else override_word(name, values[0], True)
            )
    return strict
