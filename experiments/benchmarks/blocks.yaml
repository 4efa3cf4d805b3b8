title: Planted parts
question: Is `default` fooled by any interior, with 2 to 64 planted parts?

common:
  model: sbm
  parts: ${model.k}
  imbalance: 0.03
  seed: 0
  for_contender:
    - {part: default}
    - {part: peers, method: rival, method.peer: [METIS k-way, KaMinPar, KaHIP fast social]}

full:
  - model.n: 24000
    model.interior: [random, geometric, powerlaw, cliques, blocks, pockets, tails, torus, hypercube, blocks+powerlaw, pockets+cliques+tails, torus+random+geometric]
    for_size: [{model.k: 3, model.degree_across: 1}, {model.k: 8, model.degree_across: 4}, {model.k: 32, model.degree_across: 8}]
  - model.n: 24000
    model.interior: [random, hubs, hubs+random, hubs+powerlaw+blocks, pockets+cliques+tails]
    for_size: [{model.k: 2, model.degree_across: 1}, {model.k: 6, model.degree_across: 4}, {model.k: 64, model.degree_across: 8}]
  # In sparse parts the hubs are fewer, and each decides more.
  - model.n: 24000
    model.k: 6
    model.degree_inside: 8
    model.degree_across: [2, 4]
    model.interior: [hubs+random, hubs+blocks+geometric]
quick:
  - {model.n: 600, model.k: 3, model.interior: [random, pockets, hubs]}

targets:
  - name: "{of}: worst cut / best known, {cases} instances"
    of: [default]
    value: max({of}.cut / peers.cut | default.planted_cut)
    at_most: 1.01
    detail: &detail
      "on": argmax({of}.cut / peers.cut | default.planted_cut)
      geometric mean: geomean({of}.cut / peers.cut | default.planted_cut)
      instances above 1.01: count({of}.cut / peers.cut | default.planted_cut > 1.01)
  - name: "{of}: worst cut / best known"
    of: [METIS k-way, KaMinPar, KaHIP fast social]
    value: max({of}.cut / peers.cut | default.planted_cut)
    detail: *detail
