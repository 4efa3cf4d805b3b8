"""The `search` of a study file, which makes it a hunt: its grid is searched, not exhausted."""

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from semicut.checks import check_whole
from semicut.errors import InputError

Point = dict[str, Any]


@dataclass(frozen=True)
class SearchSettings:
    #: Random compositions that every method meets first.
    draws: int
    #: In each round, a method's `leaders` worst compositions get a new seed and `changes` variants.
    rounds: int
    leaders: int
    changes: int
    #: Methods whose cuts count towards the best known: on every graph, and on confirmations only.
    references: Sequence[Point] = ()
    judges: Sequence[Point] = ()

    def __post_init__(self) -> None:
        for name, least in (("draws", 1), ("rounds", 0), ("leaders", 1), ("changes", 0)):
            check_whole(f"search.{name}", getattr(self, name), least)
        for methods in (self.references, self.judges):
            if not all(isinstance(each, dict) and "method" in each for each in methods):
                raise InputError("`references` and `judges` must list mappings with a `method`")


def drawn(axes: Mapping[str, Sequence[Any]], count: int) -> list[Point]:
    """Return `count` random combinations, always the same, with each key's values equally often."""
    rng = random.Random(0)
    columns = {
        key: rng.sample([values[i % len(values)] for i in range(count)], count)
        for key, values in axes.items()
    }
    return [{key: column[i] for key, column in columns.items()} for i in range(count)]
