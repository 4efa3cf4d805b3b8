from .api.cluster import Clustering, cluster
from .api.cut import balanced_cut
from .api.evaluate import Evaluation, evaluate
from .api.hierarchy import Tree, dasgupta_cost, hierarchy
from .api.ordering import Ordering, Separator, order, separator
from .api.partition import Partition, partition
from .api.sparsest import SparsestCut, sparsest_cut
from .api.subdomains import Subdomain, subdomains
from .api.verify import verify
from .certificate import Certificate
from .certificate.verifier import Verdict
from .errors import CertificateError, InfeasibleError, InputError
from .estimator import SemicutClustering
from .formats import read_graph
from .formats.edges_in_memory import from_edges
from .graph import Graph, as_graph
from .graph.cells import from_cells
from .lab.runs import load_runs
from .runtime.observer import Round
from .runtime.trace import Progress, Trace

__version__: str
__all__ = [
    "Certificate",
    "CertificateError",
    "Clustering",
    "Evaluation",
    "Graph",
    "InfeasibleError",
    "InputError",
    "Ordering",
    "Partition",
    "Progress",
    "Round",
    "SemicutClustering",
    "Separator",
    "SparsestCut",
    "Subdomain",
    "Trace",
    "Tree",
    "Verdict",
    "as_graph",
    "balanced_cut",
    "cluster",
    "dasgupta_cost",
    "evaluate",
    "from_cells",
    "from_edges",
    "hierarchy",
    "load_runs",
    "order",
    "partition",
    "read_graph",
    "separator",
    "sparsest_cut",
    "subdomains",
    "verify",
]
