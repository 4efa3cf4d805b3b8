"""The optimum of a tiny graph, by trying every cut."""

import numpy as np

from semicut.graph import Csr, Limits

LARGEST = 16


def exhaustive_cut(csr: Csr, limits: Limits) -> np.ndarray:
    """Return the least cut within `limits`; if there is none, some cut outside them."""
    adjacency = np.zeros((csr.n, csr.n))
    tails = np.repeat(np.arange(csr.n), np.diff(csr.indptr))
    adjacency[tails, csr.indices] = csr.weights if csr.weights.size else 1.0
    # Entry s describes the cut whose side 1 is the set of bits of s. Only sums of non-negative
    # terms are formed, so that no small weight is lost in a difference of large ones.
    values, second = np.zeros(1), np.zeros(1)
    for vertex in range(csr.n):
        to_second = np.zeros(1)
        for weight in adjacency[vertex, :vertex]:
            to_second = np.concatenate([to_second, to_second + weight])
        values = np.concatenate([values + to_second, values + to_second[::-1]])
        second = np.concatenate([second, second + csr.vertex_weights[vertex]])
    values[(second > limits.second) | (second[::-1] > limits.first)] = np.inf
    best = 1 + int(np.argmin(values[1:-1]))
    return ((best >> np.arange(csr.n)) & 1).astype(np.uint8)
