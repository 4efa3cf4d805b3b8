"""A hunt: sweeps in rounds, each chosen from the last one's records, for each method's worst case.

Its choices depend only on the cuts, so a repeated hunt retraces its steps and skips what is done.
"""

import itertools
import math
import random
from collections.abc import Iterable, Sequence
from dataclasses import replace
from statistics import fmean

from semicut.lab.config.overrides import override_words
from semicut.lab.config.plan import HuntPlan, Run, SweepPlan, in_running_order
from semicut.lab.config.search import Point, drawn
from semicut.lab.config.validation import missing_extra
from semicut.lab.records import FINISHED
from semicut.lab.runner.launchers import Launcher
from semicut.lab.runner.sweep import SweepResult, carry_out, conclude
from semicut.lab.tracking.mirror import Mirror

#: The method hunted, a composition, and a seed.
_Trial = tuple[str, Point, int]


class _Hunt:
    def __init__(
        self, plan: SweepPlan, space: HuntPlan, launcher: Launcher | None, mirror: Mirror | None
    ) -> None:
        self._plan, self._space, self._launcher, self._mirror = plan, space, launcher, mirror
        self._done: dict[str, Run] = {}
        self._skipped = 0
        self._seeds = itertools.count(space.first_seed)
        self._rng = random.Random(0)
        #: By method and composition, the composition and the logarithm of each cut / best known.
        self._scores: dict[str, dict[str, tuple[Point, list[float]]]] = {
            name: {} for name in space.hunted_methods
        }

    def _runs(self, methods: Iterable[Point], composition: Point, seed: int) -> list[Run]:
        runs = [self._space.run_at({**each, **composition, "seed": seed}) for each in methods]
        return [run for run in runs if not missing_extra(run.config["method"])]

    def _carry_out(self, runs: Sequence[Run]) -> None:
        new = in_running_order([run for run in runs if run.key not in self._done])
        self._skipped += carry_out(replace(self._plan, runs=new), self._launcher, self._mirror)
        self._done |= {run.key: run for run in new}

    def _try(self, trials: Sequence[_Trial]) -> None:
        space = self._space
        heats = [
            self._runs([space.hunted_methods[name], *space.settings.references], composition, seed)
            for name, composition, seed in trials
        ]
        self._carry_out([run for heat in heats for run in heat])
        for (name, composition, _), heat in zip(trials, heats, strict=True):
            records = self._plan.collection.records(run.key for run in heat)
            metrics = {r["key"]: r["metrics"] for r in records if r["status"] == FINISHED}
            if own := metrics.get(heat[0].key):
                best = min(own.get("planted_cut", math.inf), *(m["cut"] for m in metrics.values()))
                _, scores = self._scores[name].setdefault(
                    override_words(composition), (composition, [])
                )
                scores.append(math.log(max(own["cut"], 1) / max(best, 1)))

    def _leaders(self, name: str) -> list[tuple[Point, list[float]]]:
        """Rank as if each had one more seed that fooled nobody, so that luck counts for less."""
        ranked = sorted(self._scores[name].values(), key=lambda e: -sum(e[1]) / (len(e[1]) + 1))
        return ranked[: self._space.settings.leaders]

    def _changed(self, composition: Point) -> Point:
        """Return the composition with one or two of its moves replaced."""
        others = {
            key: rest
            for key, values in self._space.moves.items()
            if (rest := [value for value in values if value != composition[key]])
        }
        keys = self._rng.sample(list(others), min(len(others), self._rng.randint(1, 2)))
        return composition | {key: self._rng.choice(others[key]) for key in keys}

    def _search(self) -> None:
        space, settings = self._space, self._space.settings
        opening = zip(drawn(space.moves, settings.draws), self._seeds, strict=False)
        self._try([(name, each, seed) for each, seed in opening for name in space.hunted_methods])
        for left in reversed(range(settings.rounds + bool(settings.rounds))):
            # The last round only repeats the leaders: a variant seen once could win by luck.
            changes = settings.changes if left else 0
            self._try(
                [
                    (name, each, next(self._seeds))
                    for name in space.hunted_methods
                    for leader, _ in self._leaders(name)
                    for each in (leader, *(self._changed(leader) for _ in range(changes)))
                ]
            )

    def run(self) -> SweepResult:
        self._search()
        space, parts, cases = self._space, {"search": list(self._done)}, {}
        everyone = [
            *space.hunted_methods.values(),
            *space.settings.references,
            *space.settings.judges,
        ]
        confirmations = []
        for name, method in space.hunted_methods.items():
            for composition, scores in self._leaders(name)[:1]:
                runs = [r for seed in space.seeds for r in self._runs(everyone, composition, seed)]
                confirmations += runs
                parts[f"worst for {name}"] = list(dict.fromkeys(run.key for run in runs))
                cases[name] = {
                    "overrides": override_words(method | composition, interpolating=True),
                    "in_search": math.exp(fmean(scores)),
                    "compositions": len(self._scores[name]),
                    "keys": [self._runs([method], composition, s)[0].key for s in space.seeds],
                }
        self._carry_out(confirmations)
        manifest = {**(self._plan.manifest or {}), "parts": parts, "worst_cases": cases}
        self._plan.collection.write_manifest(manifest)
        whole = replace(self._plan, runs=tuple(self._done.values()), manifest=manifest)
        return conclude(whole, self._skipped, self._mirror)


def hunt(plan: SweepPlan, launcher: Launcher | None, mirror: Mirror | None) -> SweepResult:
    assert plan.hunt is not None
    return _Hunt(plan, plan.hunt, launcher, mirror).run()
