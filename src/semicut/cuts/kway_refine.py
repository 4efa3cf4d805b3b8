"""Improving k parts two at a time."""

import numpy as np
from scipy import sparse

from semicut.cuts.band import band_cut
from semicut.cuts.level import prepare, split_of
from semicut.cuts.multilevel import Multilevel, Recipe
from semicut.cuts.refine import polish
from semicut.graph import Graph, Limits, crossing_weight
from semicut.monitor import Monitor

_PAIRS_PER_PART = 4
_BAND_SHARE = 0.15


def _busiest_pairs(graph: Graph, labels: np.ndarray, parts: int) -> list[tuple[int, int]]:
    membership = sparse.csr_array(
        (np.ones(graph.n), labels, np.arange(graph.n + 1)), (graph.n, parts)
    )
    between = sparse.triu(membership.T @ (graph.adjacency() @ membership), k=1, format="coo")
    order = np.argsort(-between.data, kind="stable")[: _PAIRS_PER_PART * parts]
    return list(zip(between.row[order].tolist(), between.col[order].tolist(), strict=True))


def _better_sides(
    pair: Graph,
    sides: np.ndarray,
    limits: Limits,
    thorough: bool,
    rng: np.random.Generator,
    monitor: Monitor,
) -> np.ndarray | None:
    level = prepare(pair.csr)
    best = polish(level, split_of(level, sides.copy(), monitor), limits, rng, monitor)
    if thorough:
        multilevel = Multilevel(limits, Recipe(growth=8, branches=1), rng, monitor)
        rivals = best, multilevel.cycle(level, best.sides), multilevel.fresh(level)
        best = min(rivals, key=lambda split: split.rank)
        best = band_cut(level, best, limits, _BAND_SHARE, rng, monitor) or best
    improved = crossing_weight(pair.csr, best.sides) < crossing_weight(pair.csr, sides)
    return best.sides if improved and limits.admit(pair.vertex_weights, best.sides) else None


def refine_parts(
    graph: Graph,
    labels: np.ndarray,
    limit: float,
    rounds: int,
    rng: np.random.Generator,
    monitor: Monitor,
) -> np.ndarray:
    """Return valid parts that cut no more than the valid `labels`.

    The first round makes only local moves; later ones also cut each pair afresh, and by flows.
    """
    labels, parts = labels.copy(), int(labels.max()) + 1
    members = np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])
    for round_number in range(rounds):
        if monitor.expired():
            break
        changed = round_number == 0
        for first, second in _busiest_pairs(graph, labels, parts):
            if monitor.expired():
                break
            vertices = np.sort(np.concatenate([members[first], members[second]]))
            sides = (labels[vertices] == second).view(np.uint8)
            pair, limits = graph.subgraph(vertices), Limits(limit, limit)
            better = _better_sides(pair, sides, limits, round_number > 0, rng, monitor)
            if better is not None:
                members[first], members[second] = vertices[better == 0], vertices[better == 1]
                labels[members[first]], labels[members[second]] = first, second
                changed = True
            monitor.report("pairs")
        if not changed:
            break
    return labels
