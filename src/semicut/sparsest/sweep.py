"""Splits by a threshold on a score: a smoothed vector, or the degree."""

import math

import numpy as np

from semicut.runtime.arithmetic import elementwise
from semicut.runtime.jit import kernel
from semicut.sparsest.batch import Batch
from semicut.state.level import weighted_degrees

#: Much more than this, and a pattern that follows the vertices' numbering outlasts the others.
_OVER_RELAXATION = 1.25
#: Scores are clipped at so many standard deviations, or they gather on one loose vertex.
_CLIP = 2.0
_THRESHOLDS = 64


@kernel
def _smooth(batch: Batch, passes: int, scores: np.ndarray) -> None:
    """Move each score towards its neighbours' mean: Gauss–Seidel steps to the Fiedler vector."""
    indptr, indices, weights, _ = batch.csr
    for part in range(batch.starts.size):
        start, end = np.uint32(batch.starts[part]), np.uint32(batch.ends[part])
        # A small part is smooth after few passes.
        for _ in range(min(passes, 2 + (batch.ends[part] - batch.starts[part]) // 16)):
            total = squares = 0.0
            for tail in range(start, end):
                pull = degree = 0.0
                if weights.size:
                    for arc in range(indptr[tail], indptr[tail + 1]):
                        pull += weights[arc] * scores[indices[arc]]
                        degree += weights[arc]
                else:
                    near = np.float32(0)
                    for arc in range(indptr[tail], indptr[tail + 1]):
                        near += scores[indices[arc]]
                    pull, degree = np.float64(near), indptr[tail + 1] - indptr[tail]
                score = np.float64(scores[tail])
                if degree > 0:
                    score += _OVER_RELAXATION * (pull / degree - score)
                scores[tail] = score
                total += score
                squares += score * score
            mean = total / (end - start)
            scale = 1 / np.sqrt(max(squares / (end - start) - mean * mean, 1e-30))
            for tail in range(start, end):
                scores[tail] = min(max((scores[tail] - mean) * scale, -_CLIP), _CLIP)


@kernel
def _sweep(
    batch: Batch, shares: np.ndarray, scores: np.ndarray, tally: np.ndarray, sides: np.ndarray
) -> None:
    """Try evenly spaced thresholds, which needs no sorting. `sides` first holds each bucket."""
    indptr, indices, weights, vertex_weights = batch.csr
    for part in range(batch.starts.size):
        start, end = np.uint32(batch.starts[part]), np.uint32(batch.ends[part])
        buckets = min(_THRESHOLDS, 2 * (batch.ends[part] - batch.starts[part]))
        low, high, total = np.inf, -np.inf, 0.0
        for tail in range(start, end):
            low, high = min(low, scores[tail]), max(high, scores[tail])
            total += vertex_weights[tail]
        scale = (buckets - 0.5) / max(high - low, 1e-30)
        for tail in range(start, end):
            sides[tail] = int((scores[tail] - low) * scale)
        for bucket in range(buckets):
            tally[bucket, 0] = tally[bucket, 1] = 0.0
        for tail in range(start, end):
            own, change, count = sides[tail], 0.0, 0
            if weights.size:
                for arc in range(indptr[tail], indptr[tail + 1]):
                    other = sides[indices[arc]]
                    change += weights[arc] * (int(other > own) - int(other < own))
            else:
                for arc in range(indptr[tail], indptr[tail + 1]):
                    other = sides[indices[arc]]
                    count += int(other > own) - int(other < own)
            tally[own, 0] += change + count
            tally[own, 1] += vertex_weights[tail] / total
        cut, share, best, chosen = 0.0, 0.0, np.inf, buckets // 2 - 1
        for bucket in range(buckets - 1):
            cut += tally[bucket, 0]
            share += tally[bucket, 1]
            lighter = min(share, 1 - share)
            if lighter > 0 and lighter >= shares[part] and cut < best * share * (1 - share):
                best, chosen = cut / (share * (1 - share)), bucket
        for tail in range(start, end):
            sides[tail] = sides[tail] <= chosen


def _threshold_split(batch: Batch, shares: np.ndarray, scores: np.ndarray) -> np.ndarray:
    sides = np.zeros(batch.csr.n, np.uint8)
    _sweep(batch, shares, scores, np.empty((_THRESHOLDS, 2)), sides)
    return sides


def smooth_split(batch: Batch, shares: np.ndarray, scores: np.ndarray, passes: int) -> np.ndarray:
    """Return the best threshold cuts of `scores` (float32), after smoothing them in place."""
    _smooth(batch, passes, scores)
    return _threshold_split(batch, shares, scores)


def peeling_split(batch: Batch, shares: np.ndarray) -> np.ndarray:
    """Return the best cuts between vertices of low and of high degree."""
    degrees = np.maximum(weighted_degrees(batch.csr), np.finfo(np.float64).tiny)
    scores = elementwise(math.log, degrees)
    return _threshold_split(batch, shares, scores.astype(np.float32))
