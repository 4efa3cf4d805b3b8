"""The Walshaw graphs at imbalance 0.05: each preset beside the peer that it should match."""

from collections.abc import Iterator

from semicut.bench.contest import Score, best_metis, ours, peer
from semicut.bench.harness import Options, Row, geometric_mean, public_graphs
from semicut.formats import read_graph

_IMBALANCE = 0.05
# The quick methods vary most from seed to seed, and cost least.
_QUICK_SEEDS_FACTOR = 4


def run(options: Options) -> Iterator[Row]:
    seeds, many = range(options.seeds), range(_QUICK_SEEDS_FACTOR * options.seeds)
    table: dict[str, dict[str, Score]] = {}
    for path, entry in public_graphs(options, "walshaw"):
        graph = read_graph(path)
        limit = 0.2 if options.quick else None
        table[path.stem] = scores = {
            "reference": Score(float(entry["reference_cut_5pct"]), 0.0),
            "METIS": best_metis(graph, many, _IMBALANCE),
            "KaHIP strong": peer("KaHIP strong", graph, seeds, _IMBALANCE),
            "fast": ours(graph, many, _IMBALANCE, preset="fast"),
            "default": ours(graph, seeds, _IMBALANCE),
            "strong": ours(graph, seeds, _IMBALANCE, preset="strong", time_limit=limit),
            "paper": ours(graph, seeds[:1], _IMBALANCE, method="paper"),
        }
        cuts = {name: score.cut for name, score in scores.items()}
        yield Row(
            f"{path.stem}: default cut / reference",
            cuts["default"] / cuts["reference"],
            detail=cuts,
        )

    def mean(name: str, measure: str) -> float:
        return geometric_mean(getattr(scores[name], measure) for scores in table.values())

    for name in ("METIS", "KaHIP strong", "paper", "fast", "default", "strong"):
        ratio, target = (
            mean(name, "cut") / mean("reference", "cut"),
            1.005 if name == "strong" else None,
        )
        yield Row(
            f"{name}: cut / reference", ratio, target, detail={"seconds": mean(name, "seconds")}
        )
    for name, rival, share in (("fast", "METIS", 2.0), ("default", "KaHIP strong", 0.5)):
        lost = [graph for graph, scores in table.items() if scores[name].cut > scores[rival].cut]
        ratio = mean(name, "cut") / mean(rival, "cut")
        yield Row(
            f"{name}: cut / {rival}", ratio, 1.0, detail={"loses on": " ".join(lost) or "none"}
        )
        yield Row(f"{name}: time / {rival}", mean(name, "seconds") / mean(rival, "seconds"), share)
    yield Row(
        "strong: longest seconds", max(scores["strong"].seconds for scores in table.values()), 60
    )
