"""Parts on METIS's terms, for its drop-ins: where the balance cannot be met, the nearest to it."""

from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from semicut.api.options import check_options, thread_count
from semicut.errors import InfeasibleError
from semicut.graph import Graph, components, cut_weight, from_edges
from semicut.graph.elements import Elements
from semicut.graph.parts import volume
from semicut.partitioning.search import Plan, find_parts
from semicut.runtime.monitor import Monitor
from semicut.runtime.threads import ThreadPool
from semicut.state.constraints import bounds_table, checked_constraints, describe_miss
from semicut.state.partition import count_loads

#: METIS's default imbalances, for recursive bisection and for its k-way scheme.
TIGHT, USUAL = 0.001, 0.03


class MetisOptions(NamedTuple):
    #: One number, or one for each kind of weight; and a row of such for each part.
    imbalance: Any = USUAL
    shares: Any = None
    connected: bool = False
    objective: str = "cut"
    seed: int = 0
    preset: str = "default"
    threads: int | None = None


class MetisParts(NamedTuple):
    #: The cut, or the volume where that is the objective.
    value: float
    labels: np.ndarray
    #: What could not be met.
    notes: list[str]


def _capped(graph: Graph, parts: int) -> Graph:
    """Count a vertex that fills more than a part as just one, so that the others come out even."""
    table = graph.weight_table.copy()
    for weights in table:
        heaviest = -np.sort(-weights)[:parts]
        # The mean of the other parts, once so many vertices have one each.
        means = (weights.sum() - heaviest.cumsum() + heaviest) / np.arange(parts, 0, -1)
        if cap := means[np.argmax(heaviest <= means)]:
            weights.clip(max=np.ceil(cap) if np.all(weights % 1 == 0) else cap, out=weights)
    return graph.with_vertex_weights(table.T)


def _bridged(graph: Graph) -> Graph:
    """Tie each smaller component to the largest by one edge, at places spread over it."""
    count, owners = components(graph)
    largest = np.bincount(owners).argmax()
    tails = np.delete(np.unique(owners, return_index=True)[1], largest)
    members = np.flatnonzero(owners == largest)
    heads = members[np.linspace(0, members.size - 1, count - 1).astype(np.int64)]
    light = np.full(count - 1, graph.weights.min(initial=1.0) / 1000)
    arrays = map(np.concatenate, zip(graph.edges(), (tails, heads, light), strict=True))
    joined = from_edges(graph.n, *arrays, undirected=True, vertex_weights=graph.weight_table.T)
    return joined.with_vertex_sizes(graph.vertex_sizes)


def _nearest(graph: Graph, parts: int, options: MetisOptions) -> np.ndarray:
    """Aim at the balance without requiring it."""
    asked: dict[str, Any] = {"connected": options.connected, "objective": options.objective}
    floors, limits, _, _ = bounds_table(graph, parts, options.imbalance, None, None, options.shares)
    wanted = replace(
        checked_constraints(graph, parts, parts, None, **asked), floors=floors, limits=limits
    )
    run = np.random.default_rng(options.seed), Monitor()
    with ThreadPool(thread_count(options.threads)) as pool:
        return find_parts(graph, wanted, Plan(options.preset), *run, pool).labels


def _labels(graph: Graph, parts: int, options: MetisOptions, notes: list[str]) -> np.ndarray:
    if parts == 1:
        return np.zeros(graph.n, np.int32)
    if parts > graph.n:
        notes.append(f"{graph.n} vertices leave some of the {parts} parts empty")
        return np.arange(graph.n, dtype=np.int32)
    floors, limits, _, most = bounds_table(
        graph, parts, options.imbalance, None, None, options.shares
    )

    def miss(labels: np.ndarray) -> str:
        return describe_miss(
            count_loads(graph.weight_table.T.copy(), labels, parts)[0], floors, limits
        )

    oversized = np.any(graph.weight_table.max(axis=1) > most.max(axis=0))
    fitted, labels = _capped(graph, parts) if oversized else graph, None
    if options.connected and components(graph)[0] > 1:
        with suppress(InfeasibleError):
            labels = _nearest(fitted, parts, options)
        if labels is None or miss(labels):
            notes.append("the graph is not connected, so a part may hold several components")
            fitted, labels = _bridged(fitted), None
    labels = _nearest(fitted, parts, options) if labels is None else labels
    if missed := miss(labels):
        notes.append(f"found no way to make the parts more even: {missed}")
    return labels


def metis_parts(graph: Graph, parts: int, options: MetisOptions) -> MetisParts:
    check_options("semicut", options.preset, options.seed, options.threads, None, {})
    notes: list[str] = []
    labels = _labels(graph, parts, options, notes).astype(np.int64)
    if options.objective == "volume":
        return MetisParts(volume(graph, labels), labels, notes)
    return MetisParts(cut_weight(graph, labels), labels, notes)


def mesh_parts(elements: Elements, labels: np.ndarray, dual: bool) -> tuple[np.ndarray, np.ndarray]:
    """Return the parts of the elements and of the nodes; each follows most of the others."""
    if dual:
        return labels, elements.by_node(elements.nodal_parts(labels))
    return elements.element_parts(labels), elements.by_node(labels)
