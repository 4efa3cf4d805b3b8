"""The textbook cut-matching game, as a yardstick for the paper's loop.

It shares the maximum flow and the matrix exponential with that loop, and nothing else.
"""

import contextlib
import math

import numpy as np
from scipy import sparse

from semicut.flow.push_relabel import Network
from semicut.flow.walks import random_path_ends
from semicut.graph import Graph, Limits, crossing_weight
from semicut.linalg.exponential import lanczos_exponential
from semicut.linalg.operator import Operator, as_blocks
from semicut.runtime.monitor import Monitor, OutOfTimeError
from semicut.runtime.observer import Observer, Round

ROUNDS = 40
#: The lowest vertices with this share of the weight are sources, and the highest sinks.
TERMINALS = 0.4
#: Each side offers this multiple of the best cut so far.
OFFER = 1.5
#: The random paths of a flow that are walked for each terminal.
PATHS = 8
#: A cut counts as balanced within the limits, or with this share of the weight on each side.
BALANCE = 1 / 3


def _heat(demands: sparse.csr_array, rng: np.random.Generator, monitor: Monitor) -> np.ndarray:
    """Return exp(−H)·g, for the demands' Laplacian H and a Gaussian g, less the constant vector."""
    n = demands.shape[0]
    degrees = demands.sum(axis=1)
    minus_laplacian = Operator(demands, -degrees, np.ones(n), degrees.mean() / n, monitor.spend)
    gaussian = as_blocks(rng.standard_normal((n, 1)))
    return lanczos_exponential(minus_laplacian, gaussian).direction[0, :, 0]


def cut_matching_cut(
    graph: Graph,
    limits: Limits,
    rng: np.random.Generator,
    monitor: Monitor,
    rounds: int = ROUNDS,
    observer: Observer | None = None,
) -> np.ndarray:
    """Return the lightest balanced cut of any round, which may still exceed tight limits."""
    n = graph.n
    shares = graph.vertex_weights if graph.total_vertex_weight else np.ones(n)
    shares = shares / shares.sum()
    network = Network(graph.csr, monitor.spend)
    demands = sparse.csr_array((n, n))
    best_sides = (rng.permutation(n) % 2).astype(np.uint8)
    best = crossing_weight(graph.csr, best_sides)
    with contextlib.suppress(OutOfTimeError):
        for number in range(1, rounds + 1):
            # The cut player names the two ends of an embedding on a line.
            scores = _heat(demands, rng, monitor)
            order = np.argsort(scores, kind="stable")
            below = np.empty(n)
            below[order] = np.cumsum(shares[order]) - shares[order] / 2
            signs = (below < TERMINALS).astype(float) - (below > 1 - TERMINALS)

            # The matching player routes between them, and the flow's minimum cut is a candidate.
            network.solve(signs * shares * (OFFER * best / TERMINALS))
            demands += random_path_ends(network, PATHS, rng).matrix(n)
            sides = network.sink_side()
            even = BALANCE <= math.fsum(shares[sides == 1]) <= 1 - BALANCE
            balanced = even or limits.admit(graph.vertex_weights, sides)
            if balanced and (weight := crossing_weight(graph.csr, sides)) < best:
                best = weight
                best_sides = sides

            for name in ("rounds", "flows", "feedback_flow"):
                monitor.count(name)
            monitor.record_round("cut_matching", best)
            if observer is not None:
                vectors = scores[:, None]
                observer(Round(1, number, None, vectors, np.arange(n), ("flow",), None, best))
            if best == 0:
                break
    return best_sides
