import numpy as np
import pytest
from paper_support import dense_feedback, program_of
from scipy.linalg import expm
from support import random_graph

from semicut.flow.pairing import Pairs
from semicut.paper.exponent import Exponent
from semicut.paper.program import Feedback

N = 24


def history():
    rng = np.random.default_rng(0)
    for _ in range(8):
        ends = rng.permutation(N).reshape(2, -1)
        links = Pairs(*ends, rng.uniform(-0.2, 1, N // 2)).matrix(N)
        yield Feedback("flow", 1.0, 2.0, rng.random(N), links=links, routed=True)
    yield Feedback("balance", 1.0, 1.0, rng.standard_normal(N), spread=0.2, mending=0.3)


def embedded(**settings):
    """Return the embedding, and exp(ε·ΣY) as the paper defines it, in the measure's coordinates."""
    program = program_of(random_graph(0, N, vertex_weighted=True), epsilon=2.0, **settings)
    exponent, total = Exponent(program), np.zeros((N, N))
    for feedback in history():
        exponent.add(feedback, exponent.step_for(feedback))
        step = min(2.0 / (2 * feedback.width), feedback.mending)
        total += step * dense_feedback(program, feedback)
    scale = np.outer(program.measure, program.measure) ** -0.5
    return program, exponent.embed(np.random.default_rng(1)), expm(total * scale), scale


def gram_error(**settings):
    program, (vectors, _), weights, scale = embedded(**settings)
    exact = weights * scale * N / np.trace(weights)
    assert program.measure @ (vectors**2).sum(axis=1) == pytest.approx(N, rel=1e-4)
    return np.linalg.norm(vectors @ vectors.T - exact) / np.linalg.norm(exact)


def test_the_exact_embedding_has_the_gram_matrix_of_the_exponential():
    assert gram_error(exponential="exact") < 1e-5


@pytest.mark.parametrize("exponential", ["lanczos", "taylor", "exact"])
def test_the_sketch_estimates_the_trace_of_the_exponential(exponential):
    _, embedding, weights, _ = embedded(exponential=exponential, d=4096)
    assert embedding.log_trace == pytest.approx(np.log(np.trace(weights)), abs=0.05)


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
