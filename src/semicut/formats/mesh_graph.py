"""The dual graph of a mesh with coordinates."""

from semicut.formats.mesh import parse_mesh
from semicut.formats.source import Source
from semicut.graph import Graph
from semicut.graph.elements import Elements


def read_mesh_graph(source: Source, name: str) -> Graph:
    """Join the cells that share a side, or `ncommon` corners, and keep the mesh in `source`."""
    mesh = source.mesh = parse_mesh(source.data, name, source.notes)
    blocks, ncommon = mesh.corners, source.options.ncommon or mesh.dimension
    source.elements = Elements.of_blocks([block.data for block in mesh.blocks])
    source.facts |= {"nodes": len(mesh.points), "ncommon": ncommon}
    return Elements.of_blocks(blocks).dual_graph(ncommon, notes=source.notes)
