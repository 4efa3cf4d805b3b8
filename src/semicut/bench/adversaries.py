"""Every pair of interiors: the default preset beside the best of the planted cut and the peers."""

from collections.abc import Iterator
from itertools import combinations_with_replacement, product
from statistics import median

from semicut.bench.contest import ours, peer
from semicut.bench.harness import Options, Row, geometric_mean
from semicut.models.interiors import INTERIORS
from semicut.models.planted import planted_instance

_IMBALANCE = 0.03
_DEGREES = ((20, 4), (12, 4), (20, 1))
_RIVALS = ("METIS", "KaMinPar", "KaHIP fast social")
_FOOLED = 1.1


def run(options: Options) -> Iterator[Row]:
    cases = list(
        product(combinations_with_replacement(INTERIORS, 2), _DEGREES, range(options.seeds))
    )
    ratios: dict[str, dict[str, float]] = {name: {} for name in ("semicut", *_RIVALS)}
    seconds: dict[str, list[float]] = {name: [] for name in ratios}
    for (first, second), (inside, across), seed in cases[:2] if options.quick else cases:
        instance = planted_instance(
            1000 if options.quick else 20_000,
            interior=first,
            interior_b=second,
            degree_inside=inside,
            degree_across=across,
            seed=seed,
        )
        scores = {name: peer(name, instance.graph, [seed], _IMBALANCE) for name in _RIVALS}
        best = min(instance.planted_cut, *(score.cut for score in scores.values()))
        scores["semicut"] = ours(instance.graph, [seed], _IMBALANCE)
        for name, score in scores.items():
            ratios[name][f"{first} + {second} {inside}/{across}, seed {seed}"] = score.cut / best
            seconds[name].append(score.seconds)
    for name, by_case in ratios.items():
        worst = max(by_case, key=by_case.__getitem__)
        yield Row(
            f"{name}: worst cut / best of planted and peers, {len(by_case)} instances",
            by_case[worst],
            1.01 if name == "semicut" else None,
            detail={
                "on": worst,
                "geometric mean": geometric_mean(by_case.values()),
                f"instances above {_FOOLED}": sum(ratio > _FOOLED for ratio in by_case.values()),
                "median seconds": median(seconds[name]),
            },
        )
