import networkx as nx
import numpy as np
import pytest
from mesh_support import lattice
from support import grid

from semicut import evaluate, pymetis

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "ignore::DeprecationWarning")
RING = [[(v - 1) % 12, (v + 1) % 12] for v in range(12)]
GRID = grid(8, 8)
QUADS = lattice(8, 8)[1]
CSR = {"xadj": GRID.indptr.tolist(), "adjncy": GRID.indices.tolist()}
CALLS = [
    lambda p: p.part_graph(1, RING),
    lambda p: p.part_graph(3, dict(enumerate(map(np.array, RING)))),
    lambda p: p.part_graph(2, RING, tpwgts=[0.25, 0.75]),
    lambda p: p.part_graph(3, RING, recursive=False, options=p.Options(objtype=int(p.ObjType.VOL))),
    lambda p: p.part_graph(2, p.CSRAdjacency(*CSR.values()), options=p.Options(seed=3)),
    lambda p: p.part_graph(2, **CSR, eweights=[5] * 224, vweights=[2] * 64),
]


@pytest.mark.parametrize("call", CALLS)
def test_a_call_gives_the_sizes_of_pymetis_and_no_worse_a_cut(call):
    theirs, ours = call(pytest.importorskip("pymetis")), call(pymetis)
    assert ours._fields == theirs._fields
    assert theirs.edge_cuts * 0.7 <= ours.edge_cuts <= theirs.edge_cuts
    assert np.bincount(ours.vertex_part).tolist() == np.bincount(theirs.vertex_part).tolist()


@pytest.mark.parametrize(
    "name",
    ["GType", "ObjType", "PType", "CType", "IPType", "RType", "OPType", "OptionKey", "DebugLevel"],
)
def test_codes_are_those_of_pymetis(name):
    theirs = getattr(pytest.importorskip("pymetis"), name)
    assert all(int(getattr(theirs, code.name)) == code for code in getattr(pymetis, name))


def test_a_mesh_is_cut_by_its_elements_or_by_its_nodes():
    cut, elements, nodes = pymetis.part_mesh(4, QUADS, gtype=pymetis.GType.DUAL, ncommon=2)
    assert cut == evaluate(GRID, elements).value == 16
    assert all(nodes[v] in np.array(elements)[(v == QUADS).any(axis=1)] for v in range(81))
    cut, elements, nodes = pymetis.part_mesh(2, QUADS.tolist())
    nodes = np.array(nodes)
    pairs = {(u, v) for quad in QUADS for u in quad for v in quad if nodes[u] < nodes[v]}
    assert cut == len(pairs)
    assert np.all((nodes[QUADS] == np.array(elements)[:, None]).sum(axis=1) >= 2)
    assert abs(sum(elements) - 32) <= 2


def test_several_weights_to_a_vertex_are_all_balanced():
    weights = np.column_stack([np.ones(12, dtype=int), np.arange(12) < 2])
    parts = pymetis.part_graph(2, RING, vweights=weights.ravel()).vertex_part
    assert (sum(parts), parts[0] + parts[1]) == (6, 1)


def test_a_part_without_a_share_stays_empty():
    assert set(pymetis.part_graph(3, RING, tpwgts=[0.5, 0, 0.5]).vertex_part) == {0, 2}


def test_what_is_not_honoured_is_said():
    with pytest.warns(UserWarning, match="no effect: ncuts, minconn") as said:
        pymetis.part_graph(2, RING, options=pymetis.Options(minconn=1, ncuts=3, seed=1))
    assert said[0].filename == __file__
    with pytest.warns(UserWarning, match="parts empty"):
        pymetis.part_graph(13, RING)


@pytest.mark.parametrize("options", [{}, {"ufactor": 30}])
def test_a_very_heavy_vertex_stands_alone_and_the_rest_are_even(options):
    with pytest.warns(UserWarning, match="more even"):
        parts = pymetis.part_graph(
            4, **CSR, vweights=[1000] + [1] * 63, options=pymetis.Options(**options)
        ).vertex_part
    assert sorted(np.bincount(parts)) == [1, 21, 21, 21]


def test_an_island_joins_a_connected_part():
    network = nx.disjoint_union(nx.grid_2d_graph(14, 14), nx.path_graph(4))
    with pytest.warns(UserWarning, match="not connected"):
        parts = pymetis.part_graph(4, [[*network[v]] for v in network], contiguous=True).vertex_part
    assert np.bincount(parts).tolist() == [50] * 4
    assert evaluate(grid(14, 14), parts[:196]).pieces == (1,) * 4


def test_options_can_be_reset_and_one_part_is_a_list():
    options = pymetis.Options(seed=3)
    options.set_defaults()
    assert options.seed == -1
    assert pymetis.part_graph(1, RING, preset="strong").vertex_part == [0] * 12


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda: pymetis.Options(sead=1), AttributeError),
        (lambda: pymetis.Options(seed=0.5), TypeError),
        (lambda: pymetis.part_graph(2, RING, **CSR), TypeError),
        (lambda: pymetis.part_graph(2, RING, tpwgts=[1.0]), RuntimeError),
        (lambda: pymetis.part_graph(2, RING, options=pymetis.Options(numbering=1)), ValueError),
        (lambda: pymetis.part_graph(2, [[1], [2]]), ValueError),
        (lambda: pymetis.part_graph(2, xadj=[0, 1, 3], adjncy=[1, 0]), ValueError),
    ],
)
def test_mistakes_are_refused(call, error):
    with pytest.raises(error):
        call()
