title: Scaling
question: Do time and counted work grow near-linearly with the edges, on every interior?

common:
  model: planted
  model.degree_inside: ${params.degree_inside}
  seed: range(seeds)

full:
  # From 10⁵ to 4·10⁶ edges. A torus and a hypercube keep their own degrees.
  - &sparse
    part: sparse
    method: [paper, semicut, metis]
    model.degree_across: [1, 4]
    for_graph:
      - model.interior: &free [random, geometric, powerlaw, cliques, blocks, pockets, tails, hubs, decoy]
        model.n: [9000, 30000, 95000, 380000]
      - {model.interior: torus, model.n: [28800, 96800, 320000, 1155200]}
      - {model.interior: hypercube, model.n: [16384, 32768, 131072, 524288]}
  - &slow
    part: sparse
    method: [sherman, cut_matching, spectral]
    model.degree_across: 1
    for_graph:
      - {model.interior: *free, model.n: [9000, 30000, 95000]}
      - {model.interior: torus, model.n: [28800, 96800, 320000]}
      - {model.interior: hypercube, model.n: [16384, 32768, 131072]}
  # From 2·10⁶ to 3·10⁷ edges.
  - &sharp
    part: sharp
    method: [paper, semicut]
    model.interior: [random, pockets]
    model.eta: ${eta_threshold:${model.n},1}
    for_size:
      - {model.n: 3000, model.degree_inside: 1450}
      - {model.n: 5500, model.degree_inside: 2000}
      - {model.n: 10000, model.degree_inside: 2500}
      - {model.n: 18000, model.degree_inside: 3100}
  - &small
    part: small
    method: [mmv, paper, semicut]
    model.interior: [random, cliques]
    model.degree_inside: 6
    model.degree_across: 1
    model.n: [16, 32, 64, 128]
quick:
  - {<<: *sparse, model.degree_across: 1, for_graph: &few [{model.interior: [random, pockets], model.n: [100, 300, 1000]}]}
  - {<<: *slow, for_graph: *few}
  - {<<: *sharp, model.interior: random, for_size: [{model.n: [60, 90, 120], model.degree_inside: 50}]}
  - {<<: *small, model.n: 10, model.degree_inside: 3, model.interior: random}

figures:
  - {name: work, x: m, y: arcs_visited, hue: &sparsely model.degree_across, col: family, log: [x, y], where: &paper "part == 'sparse' and method == 'paper'", finding: exponent, caption: "The work that `paper` counts, by the degree across."}
  - {name: rounds, x: m, y: rounds, hue: *sparsely, col: family, log: [x, y], where: *paper, caption: "Its rounds, by the degree across."}
  - {name: round_cost, x: m, y: round_work_per_edge, hue: *sparsely, col: family, log: [x, y], where: *paper, caption: "The cost of one round, by the degree across."}
  - {name: scaling, x: m, y: seconds, col: family, log: [x, y], where: &one "part == 'sparse' and model.degree_across == 1", finding: exponent, caption: "Time, at one cross edge a vertex."}
  - {name: quality, x: m, y: cut_over_known, col: family, log: [x, y], where: *one, caption: The same runs' cuts.}
  - {name: sharp, x: m, y: [arcs_visited, seconds], col: family, log: [x, y], where: part == 'sharp', finding: exponent, caption: Sharp points at the threshold.}
  - {name: mmv, x: model.n, y: [cut_over_known, seconds], log: [x, y], where: part == 'small', caption: The slow algorithm that the paper claims to match.}
