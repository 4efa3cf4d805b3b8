title: The paper's algorithm alone
question: Does it come close to the planted cut on every interior and seed, and in how many METIS runs?

# The study `scaling` fits the growth of its work.
common: {method: paper, model.degree_across: [1, 4], imbalance: 0.03}

full:
  - &interiors
    part: paper
    model.interior: &all [random, geometric, powerlaw, cliques, blocks, pockets, tails, hubs, decoy, torus, hypercube]
    model.n: 8192
    seed: [0, 1, 2, 3, 4]
  - &mixed {<<: *interiors, part: mixed, draws: 22, model.interior_b: *all}
  # About 10⁶ edges each.
  - &top
    for_graph:
      - {model.interior: [random, geometric, powerlaw, cliques, blocks, pockets, tails, hubs, decoy], model.n: 90000}
      - {model.interior: torus, model.n: 320000}
      - {model.interior: hypercube, model.n: 131072}
    for_contender: [{part: top}, {part: METIS, method: rival}]
quick:
  - {<<: *interiors, model.n: 256, seed: 0}
  - {<<: *mixed, draws: 2, model.n: 200, seed: 0}
  - {<<: *top, for_graph: [{model.n: 1000}]}

targets:
  - name: paper / planted cut, {interior}
    each: [model.interior]
    value: worst(paper.cut_over_planted)
    at_most: 1.05
    detail: {median: median(paper.cut_over_planted), rounds: median(paper.rounds)}
  - name: paper / planted cut, mixed interiors
    value: worst(mixed.cut_over_planted)
    at_most: 1.05
    detail: {"on": argmax(mixed.cut_over_planted), above 1.05: count(mixed.cut_over_planted > 1.05), of: count(mixed.cut)}
  - {name: "10⁶ edges: paper / planted cut", value: max(top.cut_over_planted), at_most: 1.05}
  - {name: "10⁶ edges: time / METIS's, geometric mean", value: geomean(top.seconds / METIS.seconds), at_most: 10}
  - name: "10⁶ edges: time / METIS's, {interior}"
    each: [model.interior]
    value: max(top.seconds / METIS.seconds)
    at_most: 50
    detail: {seconds: max(top.seconds), rounds: max(top.rounds)}
