import dataclasses
import functools
import itertools
import json

import numpy as np
import pytest
from bounds_support import forged, instance_of
from formats_support import command
from hypothesis import given, settings
from hypothesis import strategies as st
from support import grid, random_graph

import semicut
from semicut.certificate import check
from semicut.certificate.verifier import scaled_matrix
from semicut.cli import main
from semicut.errors import CertificateError
from semicut.formats.output import write_graph
from semicut.graph import from_matrix
from semicut.models.blocks import block_instance

SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=300)


def optimum(graph, limits):
    """Return the least cut into non-empty parts within the limits, by trying every one."""
    labels = np.array(list(itertools.product(range(len(limits)), repeat=graph.n)))
    members = labels[:, :, None] == np.arange(len(limits))
    valid = members.any(axis=1).all(axis=1) & (graph.vertex_weights @ members <= limits).all(axis=1)
    tails, heads, weights = graph.edges()
    return ((labels[:, tails] != labels[:, heads]) @ weights)[valid].min(initial=np.inf)


@functools.cache
def honest(seed):
    graph = random_graph(seed, 7 + seed % 2, 0.7, weighted=True, vertex_weighted=seed % 3 == 1)
    options = [{}, {"imbalance": 0.3}, {"shares": [3, 2, 1]}, {"imbalance": 3}][seed % 4]
    found = semicut.partition(graph, 3, certify=True, threads=1, preset="fast", **options)
    return graph, found.certificate, optimum(graph, found.certificate.limits)


def test_tiny_graphs_are_nearly_tight_and_never_above():
    ratios = [certificate.claim / best for _, certificate, best in map(honest, range(12))]
    assert max(ratios) <= 1 and np.median(ratios[::4]) >= 0.9


@SEEDED
@given(
    seed=st.integers(0, 11),
    noise=st.integers(0, 10**6),
    size=st.sampled_from([0, 1e-6, 1e-2, 1]),
    name=st.sampled_from(["y", "z", "axes", "path_amounts", "pair_amounts", "limits"]),
    edge=st.sampled_from([-1e-9, -1e-14, 0, 1e-13, 1e-9]),
    dense_limit=st.sampled_from([0, 100]),
)
def test_multipliers_at_the_edge_of_acceptance_stay_below_the_optimum(
    seed, noise, size, name, edge, dense_limit
):
    graph, certificate, best = honest(seed)
    old = getattr(certificate, name)
    new = old * np.exp(size * np.random.default_rng(noise).standard_normal(np.shape(old)))
    changes = {
        name: new if np.ndim(new) else float(new),
        "spectrum_low": 1e-3,
        "spectrum_high": 9.0,
    }
    if name == "limits":
        changes["side_limit"], best = float(new.max()), optimum(graph, new)
    try:
        fake = forged(graph, certificate, **changes)
        matrix, scales = scaled_matrix(instance_of(graph), fake)
        fake = forged(
            graph, fake, y=fake.y + (np.linalg.eigvalsh(matrix.dense())[0] - edge) * scales
        )
        bound = check(instance_of(graph), fake, dense_limit=dense_limit).lower_bound
    except CertificateError:
        assert edge < 1e-9 or dense_limit == 0 or best == np.inf
    else:
        assert bound <= best * (1 + 1e-14)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda c: {"limits": c.limits[:1]}, "2 to n limits"),
        (lambda c: {"limits": c.limits[:0]}, "limits are missing"),
        (lambda c: {"limits": c.limits * np.nan}, "0 or more"),
        (lambda c: {"limits": c.limits + 1}, "the greatest"),
        (lambda c: {"axes": np.append(c.axes, 1.0)}, "n rows"),
        (lambda c: {"axes": np.full(c.y.size, np.inf)}, "within"),
        (lambda c: {"pair_amounts": -c.pair_amounts}, "0 or more"),
        (lambda c: {"pair_vertices": c.pair_vertices + 9}, "leaves the graph"),
        (lambda c: {"pair_amounts": c.pair_amounts * 0}, "does not prove"),
        (lambda c: {"claim": c.claim * 1.001}, "give only"),
    ],
)
def test_a_refusal_names_its_cause(change, complaint):
    graph, certificate, _ = honest(0)
    with pytest.raises(CertificateError, match=complaint):
        semicut.verify(graph, dataclasses.replace(certificate, **change(certificate)))


def test_the_bound_grows_with_the_parts_of_a_mesh():
    found = [semicut.partition(grid(24, 24), k, certify=True, preset="fast") for k in (4, 16)]
    assert found[1].lower_bound > 2 * found[0].lower_bound
    assert all(1 <= each.value / each.lower_bound < 1.7 for each in found)


def test_planted_parts_are_nearly_optimal_on_any_number_of_threads():
    graph = block_instance(5200, interior="pockets").graph
    one, two = (semicut.partition(graph, 8, certify=True, threads=t) for t in (1, 2))
    assert 0 < one.gap < 0.1 and one.lower_bound == two.lower_bound


def test_further_constraints_get_the_bound_of_the_first_weight():
    graph = semicut.as_graph(
        grid(6, 6), vertex_weights=np.column_stack([np.ones(36), np.arange(36) % 2])
    )
    fixed = np.where(np.arange(36) == 0, 2, -1)
    found = semicut.partition(graph, 3, fixed=fixed, connected=True, certify=True, preset="fast")
    verdict = semicut.verify(graph, found.certificate)
    assert (verdict.limits, verdict.vertex_weights) == ((12, 12, 12), "weight 1")
    assert 8 <= verdict.lower_bound == found.lower_bound <= found.value


def test_the_commands_prove_check_and_audit_uneven_parts(tmp_path, capsys):
    graph, proof, parts = (str(tmp_path / name) for name in ("g.graph", "proof", "parts"))
    write_graph(graph, grid(4, 8))
    commands = (
        ["cut", graph, "--shares", "2,1,1", "--certificate", proof, "-o", parts],
        ["verify", graph, proof],
        ["evaluate", graph, parts, "--certificate", proof],
    )
    assert [main([*words, "--json"]) for words in commands] == [0, 0, 0]
    cut, verified, audited = map(json.loads, capsys.readouterr().out.splitlines())
    assert 0 < cut["lower_bound"] == verified["lower_bound"] == audited["lower_bound"] <= 8
    assert "3 parts weigh at most 16, 8, 8" in audited["holds_for"]
    np.savetxt(parts, np.arange(32) // 11, "%d")
    assert main(commands[2]) == 1


def test_a_certificate_must_cover_the_balance_that_is_asked_about(tmp_path, capsys):
    graph, proof, parts = (str(tmp_path / name) for name in ("g.graph", "proof", "parts"))
    dense = np.pad(1 - np.eye(5), (0, 1))
    dense[4, 5] = dense[5, 4] = 1
    write_graph(graph, from_matrix(dense))
    assert main(["cut", graph, "--imbalance", "0", "--certificate", proof, "-o", parts]) == 0
    audit = ["evaluate", graph, parts, "--certificate", proof, "--imbalance"]
    assert (main([*audit, "0"]), main([*audit, "0.7"])) == (0, 1)
    assert "lets a part weigh 5" in capsys.readouterr().err


def test_a_verdict_says_when_degrees_are_the_weights():
    graph = grid(3, 4)
    for conductance, name in ((False, "given"), (True, "degrees")):
        proof = semicut.sparsest_cut(graph, conductance=conductance, certify=True).certificate
        assert semicut.verify(graph, proof).vertex_weights == name


def test_evaluate_judges_shares_and_calls_nothing_unbalanced_optimal(tmp_path, capsys):
    graph, parts, proof = (tmp_path / name for name in ("w.graph", "parts", "proof"))
    graph.write_text("4 3 010 2\n1 1 2\n1 1 1 3\n1 0 2 4\n1 0 3\n")
    assert command(capsys, "cut", graph, "--certificate", proof)[1]["cut"] == 2
    parts.write_text("0\n0\n1\n1\n")
    scores = command(capsys, "evaluate", graph, parts, "--certificate", proof, "--imbalance", 0)[1]
    assert (scores["gap"], scores["balanced"], scores["optimal"]) == (0, False, False)

    flags = "--shares", "3,1", "--vertex-weights", "1"
    assert command(capsys, "cut", graph, *flags, "-o", parts, "--certificate", proof)[0] == 0
    scores = command(capsys, "evaluate", graph, parts, *flags, "--certificate", proof)[1]
    assert (scores["limit"], scores["balanced"], scores["optimal"]) == ([3, 1], True, True)


def test_one_part_has_the_bound_zero():
    assert semicut.partition(np.ones((3, 3)), 1, certify=True).optimal
