import ast
import dataclasses
import functools
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from bounds_support import best_cut, certified, forged, instance_of
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse.linalg import aslinearoperator, lobpcg
from support import laplacian, random_graph

import semicut
from semicut import certificate as package
from semicut.certificate import check
from semicut.certificate.verifier import scaled_matrix
from semicut.errors import CertificateError, InputError
from semicut.graph import cut_weight, from_edges, from_matrix, side_limits
from semicut.models.planted import planted_instance

SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=150)


@functools.cache
def honest(seed, sparsest=False):
    graph = random_graph(seed, 9 + seed % 2, 0.6, weighted=True, vertex_weighted=seed % 3 == 0)
    limits = None if sparsest else side_limits(graph, 0.1)
    sides, optimum = best_cut(graph, limits)
    return graph, certified(graph, limits, sides)[0], optimum


def bound_or_zero(graph, certificate, **options):
    try:
        return check(instance_of(graph), certificate, **options).lower_bound
    except CertificateError:
        return 0.0


def test_the_verifier_imports_no_solver():
    for path in Path(package.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                for name in (
                    [node.module] if hasattr(node, "module") else [a.name for a in node.names]
                ):
                    allowed = name.startswith(("semicut.certificate", "semicut.errors"))
                    # Only saving uses the shared writer; the next test holds it to that.
                    allowed |= (path.name, name) == ("archive.py", "semicut.formats.output")
                    assert allowed or not name.startswith(("semicut", "numba")), (path, name)


def test_loading_a_certificate_imports_no_writer(tmp_path):
    honest(3)[1].save(tmp_path / "proof")
    script = (
        "import sys; from semicut.certificate import Certificate; Certificate.load(sys.argv[1])\n"
        "print({'semicut.formats', 'semicut.graph', 'numba'} & {*sys.modules})"
    )
    printed = subprocess.check_output([sys.executable, "-c", script, tmp_path / "proof"], text=True)
    assert printed == "set()\n"


def test_the_matrix_is_the_documented_one():
    graph, certificate, _ = honest(3)
    walks = [[0, 4, 2, 7], [5, 5, 1], [3, 6, 3], [8, 2]]
    paths = {
        "path_sizes": np.array([len(walk) for walk in walks], np.int32),
        "path_vertices": np.concatenate(walks).astype(np.int32),
        "path_amounts": np.array([0.5, 2.0, 0.25, 1.0]),
    }
    certificate = dataclasses.replace(certificate, **paths, cap=100.0)
    w, unit = graph.vertex_weights / 4, np.eye(graph.n)
    expected = laplacian(graph) / 8 + certificate.z * np.outer(w, w) - np.diag(certificate.y)
    for walk, amount in zip(walks, paths["path_amounts"], strict=True):
        hops, ends = np.diff(unit[walk], axis=0), unit[walk[0]] - unit[walk[-1]]
        expected -= amount * (hops.T @ hops - np.outer(ends, ends))
    matrix, scales = scaled_matrix(instance_of(graph), certificate)
    assert matrix.dense() * np.sqrt(np.outer(scales, scales)) == pytest.approx(expected, abs=1e-9)


@SEEDED
@given(
    seed=st.integers(0, 3),
    sparsest=st.booleans(),
    name=st.sampled_from(["y", "z", "path_amounts", "path_vertices", "cap"]),
    factor=st.floats(0, 2) | st.floats(0.999, 1.001) | st.floats(1, 1e25),
    share=st.sampled_from([0.1, 1.0]),
    dense_limit=st.sampled_from([0, 100]),
)
def test_a_forger_cannot_pass_the_optimum(seed, sparsest, name, factor, share, dense_limit):
    graph, certificate, optimum = honest(seed, sparsest)
    old = getattr(certificate, name)
    chosen = np.random.default_rng(seed).random(np.shape(old)) < share
    new = np.where(chosen, (old + 1) % graph.n if name == "path_vertices" else old * factor, old)
    changes = {"spectrum_low": 0.01, name: new if new.ndim else float(new)}
    fake = forged(graph, certificate, **changes)
    assert bound_or_zero(graph, fake, dense_limit=dense_limit) <= optimum


@SEEDED
@given(
    seed=st.integers(0, 3),
    name=st.sampled_from([field.name for field in dataclasses.fields(package.Certificate)]),
    value=st.floats() | st.integers() | st.none() | st.sampled_from(["sparsest", "", b"x"]),
    position=st.integers(0, 10**6),
)
def test_any_altered_field_is_refused_or_harmless(seed, name, value, position):
    graph, certificate, optimum = honest(seed)
    old = getattr(certificate, name)
    if isinstance(old, np.ndarray) and old.size and isinstance(value, float) and old.dtype == float:
        value = np.where(np.arange(old.size) == position % old.size, value, old)
    assert 0 <= bound_or_zero(graph, dataclasses.replace(certificate, **{name: value})) <= optimum


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda c: {"claim": c.claim * 1.001}, "give only"),
        (lambda c: {"y": c.y + 0.01}, "does not prove"),
        (lambda c: {"y": c.y[:-1]}, "entries for"),
        (lambda c: {"y": c.y * np.nan}, "within"),
        (lambda c: {"z": 1e300}, "within"),
        (lambda c: {"z": -1.0}, "z must be"),
        (lambda c: {"path_amounts": -c.path_amounts}, "0 or more"),
        (lambda c: {"path_vertices": c.path_vertices + 1}, "leaves the graph"),
        (lambda c: {"path_vertices": c.path_vertices - 1}, "leaves the graph"),
        (lambda c: {"path_sizes": c.path_sizes + 1}, "add up"),
        (lambda c: {"side_limit": 1.0}, "no cut has"),
        (lambda c: {"side_limit": c.side_limit + 2}, "give only"),
    ],
)
def test_a_refusal_names_its_cause(change, complaint):
    graph, certificate, _ = honest(1)
    with pytest.raises(ValueError, match=complaint):
        semicut.verify(graph, dataclasses.replace(certificate, **change(certificate)))


def test_another_graph_is_refused():
    graph, certificate, _ = honest(1)
    adjacency = graph.adjacency().toarray()
    others = [from_matrix(adjacency * 0.999), from_matrix(adjacency[::-1, ::-1]), honest(2)[0]]
    for other in [*others, graph.with_vertex_weights(np.arange(graph.n))]:
        with pytest.raises(CertificateError, match="another graph"):
            semicut.verify(other, certificate)
    assert semicut.verify(adjacency, certificate).lower_bound == certificate.claim > 0


def test_a_missing_certificate_says_how_to_get_one():
    with pytest.raises(InputError, match="certify=True"):
        semicut.verify(honest(1)[0], None)


@pytest.mark.parametrize("amount", [1e8, 1e16, 1e17, 1e29])
def test_cancelling_paths_cannot_round_a_light_edge_up(amount):
    graph = from_edges(2, [0], [1], [0.75])
    certificate = certified(graph, side_limits(graph), [0, 1])[0]
    hop = {
        "path_sizes": np.array([2], np.int32),
        "path_vertices": np.array([0, 1], np.int32),
        "path_amounts": np.array([amount]),
    }
    for y in 1.5 * (1 + np.geomspace(1e-15, 10, 40)):
        fake = forged(graph, certificate, **hop, y=np.full(2, y), z=100.0)
        assert bound_or_zero(graph, fake) <= 0.75


@pytest.mark.filterwarnings("ignore:Exited")
@pytest.mark.parametrize("dense_limit", [0, 5000])
def test_an_unconverged_eigensolver_proves_nothing(dense_limit):
    instance = planted_instance(1000, interior="pockets")
    graph, n, limits = instance.graph, 1000, side_limits(instance.graph, 0)
    start = np.random.default_rng(0).standard_normal((n, 1))
    operator = aslinearoperator(laplacian(graph))
    estimate = lobpcg(operator, start, Y=np.ones((n, 1)), largest=False, maxiter=1)[0][0]
    blank = certified(graph, limits, instance.labels)[0]
    nothing = {name: getattr(blank, name)[:0] for name in ("path_sizes", "path_vertices")}
    spectral = {**nothing, "path_amounts": np.empty(0), "z": 0.1, "spectrum_high": 9.0}

    fake = forged(graph, blank, **spectral, y=np.full(n, estimate / 2))
    assert fake.claim > cut_weight(graph, instance.labels)
    with pytest.raises(CertificateError, match="does not prove"):
        check(instance_of(graph), fake, dense_limit=dense_limit)

    exact = np.linalg.eigvalsh(laplacian(graph))[1]
    true = forged(graph, blank, **spectral, y=np.full(n, exact / 4), spectrum_low=2e-4)
    assert check(instance_of(graph), true, dense_limit=dense_limit).lower_bound > 0
