"""A seed gives the same answer with the BLAS and NumPy kernels of another processor.

Run as a program, this file prints a hash of each call's answer.
"""

import hashlib
import json
import os
import platform
import subprocess
import sys
from functools import partial

import numpy as np
import pytest

import semicut
from semicut.models.blocks import block_instance
from semicut.models.labelled import neighbour_instance
from semicut.models.planted import planted_instance
from semicut.models.shapes import shaped_graph

N = 600
#: Each method bisects each of the graphs.
METHODS = ("semicut", "spectral", "paper", "sherman")
GRAPHS = {
    "image": partial(shaped_graph, N, "image"),
    "grid": partial(shaped_graph, N, "grid"),
    "roads": partial(shaped_graph, N, "roads"),
    "mesh": partial(shaped_graph, 1500, "weighted_triangles", seed=1),
    "planted": lambda: planted_instance(N, interior="powerlaw", strength=0.8).graph,
    "blocks": lambda: block_instance(N, k=5, size_ratio=3).graph,
    "points": lambda: neighbour_instance("stretched", N)[0],
}


def parts(graph, count=2, **options):
    found = semicut.partition(graph, count, **options)
    return found.labels, found.value


def tree(graph, **options):
    return [semicut.hierarchy(graph, **options).linkage]


def moved(graph):
    costs = np.random.default_rng(0).random(graph.n) / 100
    return parts(graph, 3, initial=np.arange(graph.n) % 3, move_cost=costs, preset="fast")


#: Each call takes a graph, and returns the arrays and numbers to compare.
CALLS = {
    "graph": lambda graph: graph.csr,
    **{method: partial(parts, method=method) for method in METHODS},
    "game": partial(parts, method="cut_matching", T=8),
    "additions": partial(parts, method="paper", additions=True),
    "chains": partial(parts, method="paper", kappa=0.4, d=12, T=8),
    "taylor": partial(parts, method="paper", exponential="taylor", T=3),
    "paper loop": partial(parts, paper_loop=True, preset="fast"),
    "seven parts": partial(parts, count=7, preset="fast"),
    "loose balance": partial(parts, count=3, imbalance=2.0),
    "move costs": moved,
    "sparsest cut": lambda graph: [semicut.sparsest_cut(graph, preset="fast").labels],
    "tree": partial(tree, preset="fast"),
    "spectral tree": partial(tree, method="spectral", n0=100),
    "clusters": lambda graph: [semicut.cluster(graph).labels],
    "five clusters": lambda graph: [semicut.cluster(graph, 5).labels],
    "order": lambda graph: [semicut.order(graph).permutation],
    "separator": lambda graph: [semicut.separator(graph).labels],
}


def digest(answer):
    return hashlib.sha256(b"".join(np.asarray(item).tobytes() for item in answer)).hexdigest()


def all_digests():
    graphs = {name: build() for name, build in GRAPHS.items()}
    return {
        call: {name: digest(solve(graph)) for name, graph in graphs.items()}
        for call, solve in CALLS.items()
    }


def digests_with(**variables):
    """Both libraries choose their kernels on import, so each choice needs a process."""
    command = [sys.executable, __file__]
    output = subprocess.check_output(command, env=os.environ | variables, text=True)
    return json.loads(output)


def test_answers_are_the_same_with_the_kernels_of_an_older_processor():
    if platform.machine().lower() not in ("x86_64", "amd64"):
        pytest.skip("the kernels to choose between are those of x86-64")
    extensions = np.show_config(mode="dicts")["SIMD Extensions"].get("found", [])
    # A processor with AVX2 can run Nehalem's kernels, and would not choose them.
    if not {"AVX2", "X86_V3"}.intersection(extensions):
        pytest.skip("without AVX2, there are no newer kernels to compare with")

    native = digests_with()
    older = digests_with(OPENBLAS_CORETYPE="Nehalem", NPY_DISABLE_CPU_FEATURES=" ".join(extensions))

    changed = [
        f"{call} of {name}"
        for call in CALLS
        for name in GRAPHS
        if native[call][name] != older[call][name]
    ]
    assert not changed, ", ".join(changed)


if __name__ == "__main__":
    print(json.dumps(all_digests()))
