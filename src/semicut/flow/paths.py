"""Routed paths in flat arrays."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class Paths(NamedTuple):
    """Path p visits `vertices[offsets[p]:offsets[p + 1]]` and carries `amounts[p]`."""

    #: int64, one more than there are paths.
    offsets: np.ndarray
    #: int32.
    vertices: np.ndarray
    #: float64.
    amounts: np.ndarray


def join_paths(batches: Sequence[Paths]) -> Paths:
    """Return the paths of all `batches`, in order."""
    lengths = [np.zeros(1, np.int64), *(np.diff(batch.offsets) for batch in batches)]
    return Paths(
        np.cumsum(np.concatenate(lengths)),
        np.concatenate([np.empty(0, np.int32), *(batch.vertices for batch in batches)]),
        np.concatenate([np.empty(0), *(batch.amounts for batch in batches)]),
    )
