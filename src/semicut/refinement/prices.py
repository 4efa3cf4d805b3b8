"""Rising prices for strains, one for each part and weight.

A strain that stays gets dearer, so it is passed on even to a full part, and travels along the graph
of parts until it reaches room.
"""

import numpy as np

from semicut.runtime.jit import inline, next_random, random_below
from semicut.state.partition import State, Task, strain

#: Distance from the middle of its bounds costs a part this much, which keeps room spread out.
_CENTRING = 0.02
#: In a move, a price's excess over 1 shrinks by this. An unstrained part is drawn so rarely.
_PRICE_DECAY, _IDLE_CHANCE = 0.98, 0.02


@inline
def priced(task: Task, prices: np.ndarray, part: int, kind: int, load: float) -> float:
    middle = (task.floors[part, kind] + task.limits[part, kind]) / 2
    off = (load - middle) * task.scales[kind]
    room = 1.0 + (task.limits[part, kind] - middle) * task.scales[kind]
    return prices[part, kind] * abs(strain(task, part, kind, load)) + _CENTRING * off * off / room


@inline
def drawn_part(task: Task, state: State, prices: np.ndarray, step: float, random: int) -> int:
    """Bring the prices up to date, and draw a part by them: where strains are, or were."""
    total, part = 0.0, 0
    for each in range(state.sizes.size):
        weight = _IDLE_CHANCE
        for kind in range(task.scales.size):
            strained = strain(task, each, kind, state.loads[each, kind]) != 0
            prices[each, kind] = 1 + _PRICE_DECAY * (prices[each, kind] - 1) + step * strained
            weight += prices[each, kind] - 1
        total, random = total + weight, next_random(random)
        part = each if random_below(random, 1 << 30) * total < weight * (1 << 30) else part
    return part
