"""Random paths of a flow."""

import numpy as np

from semicut.flow.pairing import Pairs
from semicut.flow.push_relabel import Network
from semicut.runtime.jit import kernel, kernel_seed, next_random

#: So many paths are walked at a time, so that long ones cannot outlast a deadline.
_BATCH = 1024


@kernel
def _walk_back(
    indptr: np.ndarray,
    indices: np.ndarray,
    flow: np.ndarray,
    supply: np.ndarray,
    state: int,
    places: np.ndarray,
) -> int:
    """Move each of `places` against the flow until it stops at a source; return the arcs seen."""
    work = 0
    for walk in range(places.size):
        vertex = places[walk]
        # No path is longer, and a cycle that only rounding error feeds would never be left.
        for _ in range(supply.size):
            inflow = supply[vertex]
            for arc in range(indptr[vertex], indptr[vertex + 1]):
                inflow += max(-flow[arc], 0.0)
            state = next_random(state)
            ticket = inflow * state / 2.0**48
            arc = indptr[vertex]
            while arc < indptr[vertex + 1] and ticket >= max(-flow[arc], 0.0):
                ticket -= max(-flow[arc], 0.0)
                arc += np.uint32(1)
            work += indptr[vertex + 1] - indptr[vertex]
            if arc == indptr[vertex + 1]:
                break
            vertex = indices[arc]
        places[walk] = vertex
    return work


def walk_back(network: Network, sinks: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Return the source of one random path of the flow to each of `sinks`.

    The paths are walked backwards, because a source's excess may be stuck on its way.
    """
    supply = np.maximum(network.balance(), 0.0)
    places = sinks.astype(np.uint32)
    for batch in np.array_split(places, places.size // _BATCH + 1):
        network.spend(_walk_back(*network.csr[:2], network.flow, supply, kernel_seed(rng), batch))
    return places


def random_path_ends(network: Network, count: int, rng: np.random.Generator) -> Pairs:
    """Return the ends of `count` random paths to each sink that gets flow, at 1/count each."""
    sinks = np.repeat(np.flatnonzero(network.balance() < -network.dust), count)
    return Pairs(walk_back(network, sinks, rng), sinks, np.full(sinks.size, 1 / count))
