"""A researcher's own interior: a function that builds one side of a planted cut."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from semicut.checks import check_whole
from semicut.errors import InputError
from semicut.graph import as_graph
from semicut.lab.measure.plugins import arguments_for, load_function
from semicut.models.sampling import edge_set
from semicut.models.side import Interior, InteriorBuilder, Side

#: An interior is given those of these that it names as parameters.
INTERIOR_OFFERED = Side._fields[1:]


def own_interiors(model: Mapping[str, Any]) -> dict[str, str]:
    """Return those of a built-in model's interiors that name a function."""
    keys = () if "function" in model else ("interior", "interior_b")
    return {key: model[key] for key in keys if ":" in str(model.get(key))}


def _build(reference: str, side: Side, /, **options: Any) -> Interior:
    size, offered = side.size, {name: getattr(side, name) for name in INTERIOR_OFFERED}
    made = load_function(reference)(
        size, **arguments_for({"function": reference}, **offered) | options
    )
    source, exposed = made if isinstance(made, tuple) else (made, size)
    graph = as_graph(source)
    if graph.n != size:
        raise InputError(f"{reference} must return a graph of {size} vertices, not {graph.n}")
    check_whole(f"the second value of {reference}", exposed, 0, size)
    return Interior(edge_set(*graph.edges()[:2]), exposed)


def interior_builders(model: Mapping[str, Any]) -> dict[str, InteriorBuilder]:
    return {key: partial(_build, reference) for key, reference in own_interiors(model).items()}
