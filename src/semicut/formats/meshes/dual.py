"""The dual graph of a mesh with coordinates."""

from semicut.errors import InputError
from semicut.formats.meshes.gmsh import parse_gmsh
from semicut.formats.meshes.medit import parse_medit
from semicut.formats.meshes.mesh import Mesh
from semicut.formats.meshes.vtk import parse_vtk
from semicut.formats.source import Source
from semicut.graph import Graph

_PARSERS = {"gmsh": parse_gmsh, "medit": parse_medit, "vtk": parse_vtk, "vtu": parse_vtk}


def parse_mesh(data: bytes, name: str, notes: list[str]) -> Mesh:
    try:
        return _PARSERS[name](data.lstrip(), notes)
    except InputError:
        raise
    except (ValueError, IndexError, KeyError, OverflowError, StopIteration) as error:
        raise InputError(f"it is damaged or cut short, or no {name} mesh ({error})") from None


def read_mesh_graph(source: Source, name: str) -> Graph:
    """Join the cells that share a side, or `ncommon` corners, and keep the mesh in `source`."""
    mesh = source.mesh = parse_mesh(source.data, name, source.notes)
    ncommon = source.options.ncommon or mesh.dimension
    source.facts |= {"nodes": len(mesh.points), "ncommon": ncommon}
    source.elements = mesh.elements()
    return mesh.joined_corners(source.notes).dual_graph(ncommon, notes=source.notes)
