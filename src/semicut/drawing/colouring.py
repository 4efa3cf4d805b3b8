"""Colours for parts, as on a map: neighbours never share one."""

import numpy as np
from matplotlib.colors import hsv_to_rgb, to_rgba_array
from scipy import sparse

from semicut.drawing import style
from semicut.graph import Graph

_FIRST = (*style.SIDE_COLOURS, style.VERMILION, style.GREEN, style.PURPLE, style.SKY)
#: With four more from Okabe and Ito's palette and Paul Tol's.
PART_COLOURS = (*_FIRST, "#F0E442", style.GREY, "#332288", "#882255")
_GOLDEN = (5**0.5 - 1) / 2


def part_colours(graph: Graph, labels: np.ndarray) -> np.ndarray:
    """Return an RGBA row for each part. Few parts have a colour each."""
    parts, palette = int(labels.max()) + 1, to_rgba_array(PART_COLOURS)
    if parts <= len(palette):
        return palette[:parts]
    arcs = np.repeat(labels, np.diff(graph.indptr)), labels[graph.indices]
    touching = sparse.coo_array((np.ones(2 * graph.m, dtype=bool), arcs), (parts, parts)).tocsr()
    chosen, uses = np.full(parts, -1), [0] * len(palette)
    for part in np.argsort(-np.diff(touching.indptr), kind="stable"):
        taken = set(chosen[touching.indices[touching.indptr[part] : touching.indptr[part + 1]]])
        free = [colour for colour in range(len(uses)) if colour not in taken]
        if not free:
            free, uses = [len(uses)], [*uses, 0]
        # The rarest, where the fewest colours would make distant parts look like one.
        chosen[part] = min(free, key=uses.__getitem__)
        uses[chosen[part]] += 1
    steps = np.arange(len(uses) - len(palette))
    more = np.column_stack([steps * _GOLDEN % 1, 0.4 + steps % 3 / 4, 0.95 - steps % 4 / 8])
    return np.vstack([palette, np.insert(hsv_to_rgb(more), 3, 1, axis=1)])[chosen]
