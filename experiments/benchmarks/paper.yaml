title: The paper's algorithm by itself
question: Does it reach the planted cut on every interior and seed, in how many flows, and in how many METIS runs?

# An imbalance of 1/3 leaves each side a third. The suite `paper_large` has the larger sizes.
common: {method: paper, model.degree_across: [1, 4], imbalance: 0.3333}

full:
  # About 10⁵ edges each.
  - &interiors
    seed: [0, 1, 2, 3, 4]
    for_graph: &small
      - {model.interior: &free [random, geometric, powerlaw, cliques, blocks, pockets, tails, hubs, decoy], model.n: 9000}
      - {model.interior: torus, model.n: 28800}
      - {model.interior: hypercube, model.n: 16384}
    for_contender: &contenders
      - {part: game, method: cut_matching}
      - {part: sherman, method: sherman}
      - {part: paper}
      - {part: additions, method.additions: true}
      - {part: tight, method.additions: true, imbalance: 0.03}
  - &mixed
    draws: 20
    model.n: 9000
    model.interior: &all [random, geometric, powerlaw, cliques, blocks, pockets, tails, hubs, decoy, torus, hypercube]
    model.interior_b: *all
    seed: [0, 1, 2, 3, 4]
    for_contender:
      - {part: mixed_paper}
      - {part: mixed_additions, method.additions: true}
      - {part: mixed_tight, method.additions: true, imbalance: 0.03}
  # The weights never move, so every projection is random.
  - &frozen {part: frozen, method.epsilon: 1.0e-9, method.T: 20, for_graph: *small, seed: 0}
  # 30 and 45% of each dense side hang in cliques.
  - &hanging
    model.interior: pockets
    model.n: 3000
    model.strength: [3, 4.5]
    model.degree_inside: 200
    model.degree_across: [20, 40]
    seed: [0, 1, 2, 3, 4]
    for_contender:
      - {part: hanging_paper}
      - {part: hanging_paper_tight, imbalance: 0.03}
      - {part: hanging_additions, method.additions: true}
      - {part: hanging_tight, method.additions: true, imbalance: 0.03}
  # About 10⁶ edges each.
  - &timed
    for_graph:
      - {model.interior: *free, model.n: 90000}
      - {model.interior: torus, model.n: 320000}
      - {model.interior: hypercube, model.n: 131072}
    for_contender:
      - {part: timed_paper}
      - {part: timed_additions, method.additions: true}
      - {part: timed_tight, method.additions: true, imbalance: 0.03}
      - {part: METIS, method: rival, imbalance: [0.3333, 0.03]}
quick:
  - {<<: *interiors, for_graph: &tiny [{model.interior: [random, blocks], model.n: 256}], seed: 0}
  - {<<: *mixed, draws: 2, model.n: 200, seed: 0}
  - {<<: *frozen, for_graph: *tiny}
  - {<<: *hanging, model.n: 200, model.degree_inside: 40, model.degree_across: 2, seed: 0}
  - {<<: *timed, for_graph: [{model.n: 1000}]}

targets:
  - name: "{of} / planted cut"
    of: [sherman, paper, additions, tight, mixed_paper, mixed_additions, mixed_tight]
    value: worst({of}.cut_over_planted)
    at_most: 1.05
    detail: {"on": "argmax({of}.cut_over_planted)", above 1.05: "count({of}.cut_over_planted > 1.05)", of: "count({of}.cut)", flows: "median({of}.flows)"}
  - name: "{of} / planted cut"
    of: [hanging_paper, hanging_paper_tight, hanging_additions, hanging_tight]
    value: worst({of}.cut_over_planted)
    at_most: 1.05
  - name: the game / planted cut
    value: worst(game.cut_over_planted)
    detail: {reaches 1.02 on: count(game.flows_to_planted), of: count(game.cut), after flows: median(game.flows_to_planted)}
  - name: "{of}'s flows to 1.02 / the game's"
    of: [sherman, paper]
    value: max({of}.flows_to_planted / game.flows_to_planted)
    at_most: 2
    detail: {geometric mean: "geomean({of}.flows_to_planted / game.flows_to_planted)", whole run: "geomean({of}.flows / game.flows_to_planted)"}
  - name: without feedback / paper's cut
    value: min(frozen.cut / paper.cut)
    at_least: 1.5
    detail: {median over planted: median(frozen.cut_over_planted)}
  - name: "10⁶ edges: {of} / planted cut"
    of: [timed_additions, timed_tight]
    value: worst({of}.cut_over_planted)
    at_most: 1.05
  - name: "10⁶ edges: paper's time / METIS's"
    value: geomean(timed_paper.seconds / METIS.seconds)
    at_most: 25
    detail: {worst: max(timed_paper.seconds / METIS.seconds), "on": argmax(timed_paper.seconds / METIS.seconds)}
  - name: "10⁶ edges: {of}'s time / METIS's"
    of: [timed_additions, timed_tight]
    value: geomean({of}.seconds / METIS.seconds)
    at_most: 8
  - name: "10⁶ edges: {of}'s time / METIS's, at worst"
    of: [timed_additions, timed_tight]
    value: max({of}.seconds / METIS.seconds)
    at_most: 50
    detail: {"on": "argmax({of}.seconds / METIS.seconds)"}
