"""How well an answer recovers the known labels.

scikit-learn's scores are not used, because importing them takes longer than most runs.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import min_weight_full_bipartite_matching


def misclassified(known: np.ndarray, found: np.ndarray) -> float:
    """Return the share of vertices that are wrong under the best one-to-one naming of clusters."""
    shared = sparse.csr_array((np.ones(known.size), (known, found)))
    shared.data += 1
    # Each known cluster may stay unmatched, at a spare column of its own.
    count = shared.shape[0]
    table = sparse.hstack([shared, sparse.eye_array(count)], format="csr")
    matched = table[min_weight_full_bipartite_matching(table, maximize=True)].sum() - count
    return float(known.size - matched) / known.size


def _pairs(counts: np.ndarray) -> int:
    return int(counts @ (counts - 1)) // 2


def _entropy(counts: np.ndarray) -> float:
    shares = counts / counts.sum()
    return float(-shares @ np.log(shares))


def recovery_scores(known: np.ndarray | None, found: np.ndarray) -> dict[str, float]:
    """Return the adjusted Rand index, the normalised mutual information, and the share wrong."""
    if known is None:
        return {}
    cells = known.astype(np.int64) * (int(found.max()) + 1) + found
    counts = [np.unique(labels, return_counts=True)[1] for labels in (known, found, cells)]
    first, second, both = map(_pairs, counts)
    every = known.size * (known.size - 1) // 2
    room = every * (first + second) - 2 * first * second
    own, other, joint = map(_entropy, counts)
    return {
        "ari": 2 * (every * both - first * second) / room if room else 1.0,
        "nmi": max(2 - 2 * joint / (own + other), 0.0) if own + other else 1.0,
        "misclassified": misclassified(known, found),
    }
