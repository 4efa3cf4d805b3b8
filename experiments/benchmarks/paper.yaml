title: The paper's algorithm alone
question: Is it near-linear, and does it come close to the best known cut whatever the interior?

common: {method: paper, model.degree_across: 1, imbalance: 0.03, seed: range(seeds)}

full:
  - &interiors
    part: paper
    model.interior: [random, geometric, powerlaw, cliques, blocks, pockets, tails]
    model.n: 20000
    imbalance: 0.2
  # From 10⁵ to 10⁷ edges.
  - &growth {part: growth, model.interior: [random, pockets], model.n: [10000, 50000, 200000, 1000000]}
  - &top {<<: *growth, model.n: 1000000, for_contender: [{part: top}, {part: METIS at the top, method: rival}]}
  # Two 45 × 45 tori, and two 11-cubes.
  - &lattices
    part: lattices
    for_interior:
      - {model.interior: torus, model.n: 4050, model.degree_across: 0.1}
      - {model.interior: hypercube, model.n: 4096, model.degree_across: 2}
  - &compositions
    draws: 27
    model.n: 4000
    model.interior: &all [random, geometric, powerlaw, cliques, blocks, pockets, tails, torus, hypercube]
    model.interior_b: *all
    model.strength: [0.5, 1, 2]
    model.degree_inside: [8, 12, 20]
    model.degree_across: [0.3, 1, 2]
    model.delete_targeted: [0, 0.5]
    for_contender:
      - {part: compositions}
      - {part: others, method: [semicut, metis, kaminpar]}
quick:
  - {<<: *interiors, model.n: 1000}
  - {<<: *growth, model.n: [100, 300, 1000]}
  - {<<: *top, model.n: 1000}
  - {<<: *lattices, for_interior: [{model.interior: [torus, hypercube], model.n: 128}]}
  - {<<: *compositions, draws: 2, model.n: 200}

targets:
  - name: paper / planted cut, {interior}
    each: [model.interior]
    value: max(paper.cut / paper.planted_cut)
    at_most: 1.2
    detail:
      "n": max(paper.n)
      median_ratio: median(paper.cut / paper.planted_cut)
      seconds: median(paper.seconds)
      carved_pieces: sum(paper.carved_pieces)
  - {name: "{interior}: counted work, exponent in m", each: [model.interior], value: exponent(growth.arcs_visited), at_most: 1.08}
  - {name: "{interior}: time, exponent in m", each: [model.interior], value: exponent(growth.seconds), at_most: 1.15}
  - name: "{interior}, {m:,} edges: time / METIS's"
    each: [model.interior]
    value: geomean(top.seconds / METIS at the top.seconds)
    at_most: 4
    detail: {seconds: median(top.seconds)}
  - {name: "{interior}, {m:,} edges: paper / planted cut", each: [model.interior], value: max(top.cut / top.planted_cut), at_most: 1.05}
  - {name: "paper / planted cut, {interior}", each: [model.interior], value: max(lattices.cut / lattices.planted_cut), at_most: 1.1}
  - name: "paper / best known cut, {cases} random compositions"
    value: max(compositions.cut / others.cut | compositions.planted_cut)
    at_most: 1.1
    detail:
      "on": argmax(compositions.cut / others.cut | compositions.planted_cut)
      geometric mean: geomean(compositions.cut / others.cut | compositions.planted_cut)
      instances above 1.1: count(compositions.cut / others.cut | compositions.planted_cut > 1.1)
