"""The paper's algorithm alone, against the planted cut of every interior."""

from collections.abc import Iterator
from functools import partial
from statistics import median

from semicut.api.cut import balanced_cut
from semicut.bench.harness import Options, Row, timed
from semicut.graph import cut_weight
from semicut.models.interiors import INTERIORS
from semicut.models.planted import planted_instance

MOST_RATIO = 1.2


def run(options: Options) -> Iterator[Row]:
    """Yield each interior's worst ratio over the seeds, at degrees 20 and 1, imbalance 0.2."""
    solve = partial(balanced_cut, method="paper", imbalance=0.2, threads=1)
    sample = partial(planted_instance, degree_inside=20.0, degree_across=1.0)
    solve(sample(1000).graph)
    n = 1000 if options.quick else 20_000
    for interior in INTERIORS:
        ratios, seconds, carved = [], [], 0
        for seed in range(1 if options.quick else options.seeds):
            instance = sample(n, interior=interior, seed=seed)
            cut, took = timed(partial(solve, instance.graph, seed=seed))
            ratios.append(cut_weight(instance.graph, cut.labels) / instance.planted_cut)
            seconds.append(took)
            carved += cut.trace.counts.get("carved_pieces", 0)
        detail = {
            "n": n,
            "median_ratio": median(ratios),
            "seconds": median(seconds),
            "carved_pieces": carved,
        }
        yield Row(
            f"paper / planted cut, {interior}", max(ratios), at_most=MOST_RATIO, detail=detail
        )
