import numpy as np
import pytest
from mesh_support import lattice
from support import grid

from semicut import InfeasibleError, evaluate, pymetis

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


@pytest.mark.parametrize("name", ["GType", "ObjType", "PType", "CType", "IPType", "RType"])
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
    with pytest.warns(UserWarning, match="allowed 30%"):
        pymetis.part_graph(2, RING, vweights=[19] + [1] * 11)
    with pytest.raises(InfeasibleError):
        pymetis.part_graph(2, RING, vweights=[19] + [1] * 11, options=pymetis.Options(ufactor=30))
    with pytest.raises(InfeasibleError, match="connected"):
        pymetis.part_graph(2, [[1], [0], [], []], options=pymetis.Options(contig=True))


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
