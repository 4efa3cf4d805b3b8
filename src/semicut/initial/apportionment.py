"""Sharing out connected parts among a graph's components, each of which needs its own."""

import heapq

import numpy as np

from semicut.runtime.arithmetic import dot
from semicut.state.partition import Task


def apportion(task: Task, components: np.ndarray) -> np.ndarray:
    """Return each part's component. Every component gets one, and no more than it has vertices.

    The roomiest part goes first: to the most weight that has no room yet, else to the fullest.
    """
    weights = np.bincount(components, dot(task.masses, task.scales))
    sizes = np.bincount(components)
    limits = dot(task.limits, task.scales)
    owners = np.empty(task.parts, np.int64)
    room, counts = np.zeros(sizes.size), np.zeros(sizes.size, np.int64)
    claims = sorted((-2 - weight, component) for component, weight in enumerate(weights.tolist()))
    unserved = sizes.size
    for placed, part in enumerate(np.argsort(-limits, kind="stable").tolist()):
        component = heapq.heappop(claims)[1]
        while counts[component] and task.parts - placed == unserved:
            component = heapq.heappop(claims)[1]
        unserved -= counts[component] == 0
        owners[part] = component
        counts[component] += 1
        room[component] += limits[part]
        if counts[component] < sizes[component]:
            lack, fullness = weights[component] - room[component], weights[component]
            claim = 2 + lack if lack > 0 else fullness / (room[component] or 1.0)
            heapq.heappush(claims, (-claim, component))
    return owners
