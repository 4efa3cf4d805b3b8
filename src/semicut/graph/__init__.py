"""The immutable graph, its balance constraints and its cut metrics."""

from semicut.graph.balance import Limits, part_limit, side_limits
from semicut.graph.build import from_edges, from_matrix
from semicut.graph.connectivity import components
from semicut.graph.convert import as_graph
from semicut.graph.core import Csr, Graph
from semicut.graph.metrics import crossing_weight, cut_weight, part_weights

__all__ = [
    "Csr",
    "Graph",
    "Limits",
    "as_graph",
    "components",
    "crossing_weight",
    "cut_weight",
    "from_edges",
    "from_matrix",
    "part_limit",
    "part_weights",
    "side_limits",
]
