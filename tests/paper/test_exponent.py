import numpy as np
import pytest
from paper_support import assert_bounded, assert_valid, dense_feedback, program_of, two_cliques
from scipy.linalg import expm
from support import random_graph

from semicut.flow.pairing import Pairs
from semicut.paper.demand_sum import sparsified
from semicut.paper.dual import dual_point
from semicut.paper.exponent import Exponent
from semicut.paper.oracles.basic import unit_rows
from semicut.paper.oracles.objective import opening_feedback
from semicut.paper.program import Feedback

N = 24


def history(program, rounds):
    rng = np.random.default_rng(0)
    for _ in range(rounds):
        ends = rng.permutation(N).astype(np.int32).reshape(2, -1)
        yield program.pair_feedback("flow", 1.0, Pairs(*ends, rng.uniform(-0.2, 1, N // 2)))
    yield Feedback("balance", 1.0, 1.0, rng.standard_normal(N), spread=0.2, step=0.3)


def gram_error(rounds=8, epsilon=2.0, memory=None, **settings):
    """Compare with n·exp(H)/trace, built densely and scaled by the measure."""
    graph = random_graph(0, N, vertex_weighted=True)
    program = program_of(graph, epsilon=epsilon, memory=memory, **settings)
    exponent, total = Exponent(program), np.zeros((N, N))
    for feedback in history(program, rounds):
        exponent.add(feedback)
        total += (feedback.step or epsilon / feedback.width) * dense_feedback(program, feedback)
    scale = np.outer(program.measure, program.measure) ** -0.5
    exact = expm(total * scale)
    exact *= scale * N / np.trace(exact)
    vectors = exponent.embed(np.random.default_rng(1))
    assert program.measure @ (vectors**2).sum(axis=1) == pytest.approx(N, rel=1e-4)
    return np.linalg.norm(vectors @ vectors.T - exact) / np.linalg.norm(exact)


def test_the_exact_embedding_has_the_gram_matrix_of_the_exponential():
    assert gram_error(exponential="exact") < 1e-5


def test_a_bounded_memory_approaches_the_whole_sum_as_it_grows():
    errors = [
        gram_error(rounds=300, epsilon=0.05, exponential="exact", memory=memory)
        for memory in (4, 64, None)
    ]
    assert errors[0] > errors[1] > 1e-5 > errors[2]


@pytest.mark.parametrize("most", [10, 100, 1000])
def test_sparsified_pairs_are_few_and_keep_their_total(most):
    rng = np.random.default_rng(most)
    pairs = Pairs(*rng.integers(50, size=(2, 2000)), rng.pareto(1.5, 2000))

    kept = sparsified(pairs, most)

    assert 0.8 * most <= kept.amounts.size <= most
    assert kept.amounts.sum() == pytest.approx(pairs.amounts.sum(), rel=1 / most)


@pytest.mark.parametrize("exponential", ["lanczos", "taylor"])
def test_the_sketch_approaches_the_exact_embedding_as_d_grows(exponential):
    errors = [gram_error(exponential=exponential, d=d) for d in (3, 50, 4096)]
    assert errors[0] > errors[1] > errors[2]
    assert errors[2] < np.sqrt(N / 4096)


@pytest.mark.parametrize("exponential", ["lanczos", "taylor"])
def test_the_sketch_approaches_the_exact_embedding_as_p_grows(exponential):
    errors = [gram_error(exponential=exponential, d=4096, p=p) for p in (1, 2, 40)]
    assert errors[0] > errors[1] > errors[2]
    assert errors[2] < np.sqrt(N / 4096)


@pytest.mark.parametrize("seed", range(5))
def test_the_dual_point_is_valid_and_orthogonal_to_its_vectors(seed):
    program = program_of(random_graph(seed, 10, weighted=True, vertex_weighted=True))
    vectors = unit_rows(np.random.default_rng(seed).standard_normal((10, 3), np.float32))

    point = dual_point(program, vectors)

    assert_valid(program, point)
    assert_bounded(program, point)
    slack = (dense_feedback(program, point) @ vectors * vectors).sum(axis=1)
    assert slack == pytest.approx(np.zeros(10), abs=1e-4)


def test_a_warm_start_embeds_near_its_start():
    program, signs = program_of(two_cliques(30)), np.repeat([1.0, -1.0], 30)
    start = signs[:, None].astype(np.float32)
    exponent = Exponent(program, start)
    exponent.add(dual_point(program, start))
    vectors = exponent.embed(np.random.default_rng(0))
    assert vectors @ vectors.T == pytest.approx(np.outer(signs, signs), abs=0.1)


@pytest.mark.parametrize("exponential", ["lanczos", "exact"])
@pytest.mark.parametrize("precise", [0, 10**6])
def test_the_projection_on_a_cut_is_that_of_the_exact_vectors(exponential, precise, monkeypatch):
    monkeypatch.setattr("semicut.paper.exponent._PRECISE_VERTICES", precise)
    program = program_of(random_graph(0, N), opening=6, exponential=exponential)
    exponent, feedback = Exponent(program), opening_feedback(program, 1.0)
    exponent.add(feedback)
    sides = (np.arange(N) < 10).astype(np.uint8)
    scores = exponent.embed_along(np.random.default_rng(0), sides)[1]
    exponent = feedback.step * dense_feedback(program, feedback) / program.measure[:, None]
    exact = expm(exponent / 2) @ (sides - np.average(sides, weights=program.measure))
    assert scores / np.linalg.norm(scores) == pytest.approx(exact / np.linalg.norm(exact), abs=0.01)
