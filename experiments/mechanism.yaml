title: Mechanism
question: When does heavy-vertex removal matter, and by how much? And the opening, the later phases and chaining?

# Each variant lacks one thing, and meets the graphs and seeds of the whole algorithm. The degree
# inside is at least 20, and otherwise two to three times that across, so that a random cut is
# no answer. Tori and hypercubes keep their own.
common: {model: planted}

full:
  # Equal budgets: every variant may visit each edge 300 times, and stops sooner if it is done.
  - for_variant: &capped
      - {part: whole, method: [paper, sherman], method.work: 300}
      - {part: heavy-vertex removal, method: paper, method.heavy_removal: false, method.work: 300}
      - {part: the opening, method: paper, method.opening: 0, method.work: 300}
      - {part: baselines, method: [semicut, spectral, metis, random]}
    for_adversary: &adversaries
      - {model.interior: [random, geometric, powerlaw, cliques, blocks, pockets, tails, torus, hypercube]}
      - {model.cross: pie}
      - {model.delete_targeted: 0.5}
    for_point:
      - &small_sparse {model.n: 500, model.eta: ["${eta_threshold:500,0.01}", "${eta_threshold:500,0.1}"], seed: [0, 1]}
      - &small_at {model.n: 500, model.eta: "${eta_threshold:500,1}", model.degree_inside: 190, seed: [0, 1]}
      - {model.n: 500, model.eta: "${eta_threshold:500,1.5}", model.degree_inside: 249, seed: 0}
      - &medium_sparse {model.n: 2000, model.eta: ["${eta_threshold:2000,0.001}", "${eta_threshold:2000,0.01}"], seed: [0, 1]}
      - {model.n: 2000, model.eta: "${eta_threshold:2000,0.1}", model.degree_inside: 36, seed: 0}
      - {model.n: 2000, model.eta: "${eta_threshold:2000,1}", model.degree_inside: 300, seed: 0}
      - {model.n: 10000, model.eta: ["${eta_threshold:10000,0.001}", "${eta_threshold:10000,0.01}"], seed: 0}
  # Three million edges a graph.
  - for_variant: *capped
    model.interior: [geometric, blocks, pockets]
    model.n: 10000
    model.eta: ${eta_threshold:10000,1}
    model.degree_inside: 420
    seed: 0
  # Each to its own end, as later phases and chaining begin only after that much work.
  - for_variant: &uncapped
      - {part: whole, method: [paper, sherman]}
      - {part: heavy-vertex removal, method: paper, method.heavy_removal: false}
      - {part: the opening, method: paper, method.opening: 0}
      - {part: later phases, method: paper, method.phases: 1}
      - {part: chaining, method: paper, method.chaining: false}
    for_adversary: *adversaries
    for_point: [*small_sparse, *small_at, *medium_sparse]
  # More seeds where a part is likeliest to matter. The report keeps these graphs out of its means.
  - for_variant: &focused
      - {part: [whole, focus], method: paper, method.work: 300}
      - {part: heavy-vertex removal, method: paper, method.heavy_removal: false, method.work: 300}
      - {part: the opening, method: paper, method.opening: 0, method.work: 300}
    model.interior: pockets
    for_point:
      - {model.n: 4000, model.eta: "${eta_threshold:4000,0.01}", seed: range(6 * seeds)}
      - {model.n: 1000, model.eta: "${eta_threshold:1000,1}", model.degree_inside: 300, seed: range(4 * seeds)}
  - for_variant:
      - {part: [whole, focus], method: paper}
      - {part: heavy-vertex removal, method: paper, method.heavy_removal: false}
      - {part: the opening, method: paper, method.opening: 0}
      - {part: later phases, method: paper, method.phases: 1}
    for_point:
      - {model.interior: pockets, model.n: 4000, model.eta: "${eta_threshold:4000,0.01}", seed: range(6 * seeds)}
      - {model.interior: torus, model.n: 4050, model.eta: 0.00005, seed: range(3 * seeds)}
  # The control is a PIE cut of as many edges, which lie in dense bicliques.
  - &expansion
    part: expansion
    method: probe
    method.function: semicut.lab.measure.probes.expansion:attacked
    method.delta: 0.1
    model.cross: [random, pie]
    model.degree_inside: 0
    model.n: [2000, 10000]
    model.eta:
      - ${eta_threshold:${model.n},0.01}
      - ${eta_threshold:${model.n},0.03}
      - ${eta_threshold:${model.n},0.1}
      - ${eta_threshold:${model.n},0.3}
      - ${eta_threshold:${model.n},1}
      - ${eta_threshold:${model.n},1.5}
    seed: [0, 1]
quick:
  - {for_variant: *capped, <<: &tiny {model.n: 100, model.eta: [0.01, "${eta_threshold:100,1}"], model.interior: pockets, model.degree_inside: 40, seed: [0, 1]}}
  - {for_variant: *uncapped, <<: *tiny}
  - {for_variant: *focused, <<: *tiny, model.n: 120, model.eta: 0.01}
  - {<<: *expansion, model.n: 1000, model.eta: [0.01, 0.2]}
