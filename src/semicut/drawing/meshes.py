"""A mesh's parts in the plane: at its coordinates, or where its distances put it."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from scipy.sparse.csgraph import dijkstra

from semicut.formats.meshes.mesh import Mesh
from semicut.graph import Graph

_PIVOTS = 24
#: A solid's faces, by its number of corners. A triangle repeats a corner.
_FACES = {
    4: [[0, 1, 2, 2], [0, 1, 3, 3], [1, 2, 3, 3], [0, 2, 3, 3]],
    5: [[0, 1, 2, 3], [0, 1, 4, 4], [1, 2, 4, 4], [2, 3, 4, 4], [3, 0, 4, 4]],
    6: [[0, 1, 2, 2], [3, 4, 5, 5], [0, 1, 4, 3], [1, 2, 5, 4], [2, 0, 3, 5]],
    8: [[0, 1, 2, 3], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]],
}
#: Columns: to the right, up, and towards the viewer.
_OBLIQUE = np.array([[0.866, -0.211, 0.453], [0.5, 0.366, -0.785], [0.0, 0.906, 0.423]])
_LIGHT = np.array([0.3, 0.6, 0.74])


def distance_coordinates(graph: Graph) -> np.ndarray | None:
    """Return centred squared hop counts to far-apart pivots; None if all paths are short.

    Their principal plane is the pivot MDS of Brandes and Pich, which unfolds a mesh.
    """
    matrix, nearest = graph.adjacency(), np.full(graph.n, np.inf)
    columns: list[np.ndarray] = []
    for _ in range(min(_PIVOTS, graph.n)):
        # The first pivot is in the bulk; the others never go to a stray component.
        pivot = nearest.argmax() if columns else np.diff(graph.indptr).argmax()
        hops = dijkstra(matrix, indices=pivot, unweighted=True)
        reached = np.isfinite(hops)
        # In a small world, hop counts tell too few vertices apart.
        if not columns and hops[reached].max() < 1.5 * np.log2(graph.n):
            return None
        nearest = np.minimum(nearest, np.where(reached, hops, -1))
        columns.append(np.where(reached, hops, hops[reached].max() + 1) ** 2)
    squares = np.column_stack(columns)
    return squares - squares.mean(axis=1, keepdims=True)


def has_known_faces(mesh: Mesh) -> bool:
    return mesh.dimension < 3 or all(block.corners in _FACES for block in mesh.blocks)


def _visible_faces(mesh: Mesh) -> tuple[np.ndarray, np.ndarray]:
    """Return the nodes of the cells, or of the outer faces of solids, and the cell of each."""
    cells, blocks = zip(*mesh.corner_blocks(), strict=True)
    if mesh.dimension < 3:
        width = max(block.shape[1] for block in blocks)
        padded = [np.pad(block, ((0, 0), (0, width - block.shape[1])), "edge") for block in blocks]
        return np.vstack(padded), np.concatenate(cells)
    faces = np.vstack([block[:, _FACES[block.shape[1]]].reshape(-1, 4) for block in blocks])
    counts = [len(_FACES[block.shape[1]]) for block in blocks]
    owners = np.concatenate(list(map(np.repeat, cells, counts)))
    keys = faces.astype(np.int64)
    keys[faces[:, 2] == faces[:, 3], 3] = -1
    _, first, uses = np.unique(np.sort(keys), axis=0, return_index=True, return_counts=True)
    return faces[first[uses == 1]], owners[first[uses == 1]]


def draw_mesh(axes: Axes, mesh: Mesh, colours: np.ndarray) -> None:
    """Fill each cell with its colour; of a solid, the surface as seen from a corner."""
    faces, cells = _visible_faces(mesh)
    extent = np.ptp(mesh.points, axis=0)
    flat = mesh.dimension < 3 and extent.min() <= 1e-9 * extent.max()
    across = np.delete(np.arange(3), 2 - extent[::-1].argmin())
    shapes = (mesh.points[:, across] if flat else mesh.points @ _OBLIQUE)[faces]
    colours = colours[cells]
    if not flat and mesh.dimension > 1:
        normals = np.cross(shapes[:, 1] - shapes[:, 0], shapes[:, 2] - shapes[:, 0])
        lit = np.abs(normals @ _LIGHT) / np.maximum(np.linalg.norm(normals, axis=1), 1e-300)
        colours[:, :3] *= 0.7 + 0.3 * lit[:, None]
        far_first = np.argsort(shapes[:, :, 2].mean(axis=1))
        shapes, colours = shapes[far_first], colours[far_first]
    outlines = list(shapes[:, :, :2])
    if mesh.dimension == 1:
        axes.add_collection(LineCollection(outlines, colors=colours, rasterized=True))
    else:
        # An edge of the face's own colour closes the seams that antialiasing leaves.
        looks = {"facecolors": colours, "edgecolors": colours, "linewidths": 0.3}
        axes.add_collection(PolyCollection(outlines, rasterized=True, **looks))
    axes.autoscale_view()
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_title("Surface of the mesh" if mesh.dimension == 3 else "Mesh")
    if flat:
        axes.set(xlabel="xyz"[across[0]], ylabel="xyz"[across[1]])
    else:
        axes.set_axis_off()
