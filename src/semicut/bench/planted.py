"""Large planted cuts: quality and time beside METIS, and the gain from a second thread."""

from collections.abc import Iterator
from statistics import median

from semicut.bench.contest import Score, ours, peer
from semicut.bench.harness import Options, Row
from semicut.models.planted import planted_instance

_IMBALANCE = 0.03
# Our runs are short enough for a moment's noise to decide a ratio, so they alternate and repeat.
_REPEATS = 3
#: Vertices, and for each preset the share of METIS's time that it may take.
_TARGETS = ((100_000, {"fast": 0.5}), (1_000_000, {"fast": 0.2, "default": 1.0}))


def _family(interior: str, n: int, shares: dict[str, float], seeds: int) -> Iterator[Row]:
    metis = []
    scores: dict[tuple[str, int], list[Score]] = {(p, t): [] for p in shares for t in (1, 2)}
    for seed in range(seeds):
        instance = planted_instance(n, interior=interior, seed=seed)
        score = peer("METIS", instance.graph, [seed], _IMBALANCE)
        metis.append(score._replace(cut=score.cut / instance.planted_cut))
        for (preset, threads), found in [*scores.items()] * _REPEATS:
            score = ours(instance.graph, [seed], _IMBALANCE, preset=preset, threads=threads)
            found.append(score._replace(cut=score.cut / instance.planted_cut))

    def worst_cut(found: list[Score]) -> float:
        return max(score.cut for score in found)

    def seconds(found: list[Score]) -> float:
        return median(score.seconds for score in found)

    for preset, share in shares.items():
        label, one, two = f"{interior}, n = {n:,}, {preset}", scores[preset, 1], scores[preset, 2]
        yield Row(
            f"{label}: worst cut / planted",
            worst_cut(one),
            1.01,
            detail={"METIS": worst_cut(metis)},
        )
        times = {"seconds": seconds(one), "METIS seconds": seconds(metis)}
        yield Row(f"{label}: time / METIS", seconds(one) / seconds(metis), share, detail=times)
        if len(shares) > 1:
            speed_up, cut = seconds(one) / seconds(two), {"cut / planted": worst_cut(two)}
            yield Row(f"{label}: speed-up on two threads", speed_up, at_least=1.5, detail=cut)


def run(options: Options) -> Iterator[Row]:
    for n, shares in _TARGETS:
        for interior in ("random", "pockets"):
            yield from _family(interior, n // 500 if options.quick else n, shares, options.seeds)
