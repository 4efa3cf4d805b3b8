"""The dual graph of a mesh with coordinates."""

import numpy as np

from semicut.formats.mesh import parse_mesh
from semicut.formats.source import Source
from semicut.graph import Graph
from semicut.graph.elements import dual_graph, incidence


def read_mesh_graph(source: Source, name: str) -> Graph:
    """Join the cells that share a side, or `ncommon` corners, and keep the mesh in `source`."""
    mesh = source.mesh = parse_mesh(source.data, name, source.notes)
    blocks, ncommon = mesh.corners, source.options.ncommon or mesh.dimension
    sizes = np.concatenate([np.full(*block.shape) for block in blocks])
    elements = incidence(sizes, np.concatenate([block.ravel() for block in blocks]))
    source.facts |= {"nodes": len(mesh.points), "ncommon": ncommon}
    return dual_graph(elements, ncommon, notes=source.notes)
