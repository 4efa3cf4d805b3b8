title: Every pair of interiors
question: Is the default preset ever worse than the best of the planted cut and the peers?

common:
  imbalance: 0.03
  seed: range(seeds)
  for_contender:
    - {part: semicut, scipy_input: true}
    - {part: peers, method: rival, method.peer: [METIS, KaMinPar, KaHIP fast social]}

full:
  - model.n: 20000
    for_pair:
      - {model.interior: random, model.interior_b: [random, geometric, powerlaw, cliques, blocks, pockets, tails]}
      - {model.interior: geometric, model.interior_b: [geometric, powerlaw, cliques, blocks, pockets, tails]}
      - {model.interior: powerlaw, model.interior_b: [powerlaw, cliques, blocks, pockets, tails]}
      - {model.interior: cliques, model.interior_b: [cliques, blocks, pockets, tails]}
      - {model.interior: blocks, model.interior_b: [blocks, pockets, tails]}
      - {model.interior: pockets, model.interior_b: [pockets, tails]}
      - {model.interior: tails, model.interior_b: tails}
    for_degrees:
      - {model.degree_inside: [20, 12], model.degree_across: 4}
      - {model.degree_inside: 20, model.degree_across: 1}
quick:
  - {model.n: 1000, model.degree_inside: [20, 12]}

targets:
  - &worst
    name: "{of}: worst cut / best of planted and peers, {cases} instances"
    of: [semicut]
    value: max({of}.cut / peers.cut | {of}.planted_cut)
    at_most: 1.01
    detail:
      "on": argmax({of}.cut / peers.cut | {of}.planted_cut)
      geometric mean: geomean({of}.cut / peers.cut | {of}.planted_cut)
      instances above 1.1: count({of}.cut / peers.cut | {of}.planted_cut > 1.1)
      median seconds: median({of}.seconds)
  - {<<: *worst, of: [METIS, KaMinPar, KaHIP fast social], at_most: null}
