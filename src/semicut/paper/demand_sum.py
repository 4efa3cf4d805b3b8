"""The pairs of all feedback so far, thinned to a bounded number."""

import numpy as np

from semicut.flow.pairing import Pairs
from semicut.runtime.jit import kernel

_THRESHOLD_STEPS = 4


def sparsified(pairs: Pairs, most: int) -> Pairs:
    """Return at most `most` pairs whose Laplacian estimates that of `pairs`.

    Amounts above a threshold stay. The others are sampled at even steps of their running sum,
    and raised to the threshold, so any run of them keeps its total size within one threshold.
    """
    if pairs.amounts.size <= most:
        return pairs
    sizes, threshold = np.abs(pairs.amounts), np.inf
    for _ in range(_THRESHOLD_STEPS):
        small = sizes < threshold
        lower = float(sizes @ small) / max(most - sizes.size + np.count_nonzero(small), 1)
        threshold = min(threshold, lower) if lower > 0 else threshold
    tickets = np.cumsum(np.minimum(sizes / threshold, 1.0)).round()
    kept = np.flatnonzero(np.diff(tickets, prepend=0.0))
    amounts = np.copysign(np.maximum(sizes[kept], threshold), pairs.amounts[kept])
    return Pairs(pairs.tails[kept], pairs.heads[kept], amounts)


@kernel
def assemble(
    indptr: np.ndarray,
    indices: np.ndarray,
    entries: np.ndarray,
    factor: float,
    pairs: Pairs,
    scale: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the rows of S·(factor·matrix + pairs)·S, for S = Diag(scale). Entries may repeat."""
    n, (tails, heads, amounts) = scale.size, pairs
    starts = np.zeros(n + 1, np.uint32)
    for pair in range(amounts.size):
        starts[tails[pair] + 1] += 1
        starts[heads[pair] + 1] += 1
    for row in range(n):
        starts[row + 1] += starts[row] + (indptr[row + 1] - indptr[row] if factor else 0)
    columns, values = np.empty(starts[n], np.uint32), np.empty(starts[n], np.float32)
    filled = starts[:n].copy()
    for row in range(n if factor else 0):
        for arc in range(indptr[row], indptr[row + 1]):
            columns[filled[row]] = indices[arc]
            values[filled[row]] = factor * entries[arc] * scale[row] * scale[indices[arc]]
            filled[row] += 1
    for pair in range(amounts.size):
        tail, head = tails[pair], heads[pair]
        columns[filled[tail]], columns[filled[head]] = head, tail
        values[filled[tail]] = values[filled[head]] = amounts[pair] * scale[tail] * scale[head]
        filled[tail] += 1
        filled[head] += 1
    return starts, columns, values
