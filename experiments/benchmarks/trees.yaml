title: Trees and sparsest cuts
question: How do trees compare with the peers' and the generating tree, and sparsest cuts with the optimum?

full:
  - &hsm
    model: hsm
    model.n: 10000
    model.p_min: 0.0001
    model.growth: 5
    model.shape: [balanced, skewed]
    seed: range(seeds)
    for_deletions:
      - {part: no deletions}
      - {part: random deletions, model.delete_random: 0.5}
      - {part: targeted deletions, model.delete_targeted: 0.3}
    for_contender: [{}, {part: random tree, method: random}]
  # A dense and a sparse graph of 10⁶ edges, since Paris is much faster on the first.
  # At depth 4 and growth 4, the mean degree is 23.5·n·p_min.
  - &speed
    model: hsm
    for_size: [{model.n: 10000, model.p_min: 0.000851063829787}, {model.n: 100000, model.p_min: 0.00000851063829787}]
    for_contender: [{part: fast, method.preset: fast}, {part: Paris, method: paris}]
  - &tiny {part: tiny, method: probe, method.function: semicut.lab.measure.probes.tiny:sparsest, method.graphs: 500}
  - &shapes
    part: shapes
    model: shape
    model.shape: [star, hubs, pairs, isolated, attachment_tree, powerlaw]
    model.n: [10000, 100000]
    method: probe
    method.function: semicut.lab.measure.probes.trees:beside_grid
  - &real
    model: file
    model.listed: real/
    model.least_n: 1000
    model.largest_component: true
    task: tree
    for_contender:
      - {part: real, seed: range(seeds)}
      - {part: paris, method: paris}
      - {part: average, method: average}
quick:
  - {<<: *hsm, model.n: 500, model.p_min: 0.002}
  - {<<: *speed, for_size: [{model.n: 100, model.p_min: 0.0851063829787}, {model.n: 1000, model.p_min: 0.000851063829787}]}
  - {<<: *tiny, method.graphs: 20}
  - {<<: *shapes, model.shape: star, model.n: [100, 1000]}
  - {<<: *real, model.smallest: 2}

targets:
  - name: "HSM, {shape}, {of}: cost / generating tree, worst"
    of: [no deletions, random deletions, targeted deletions]
    each: [model.shape]
    value: max({of}.cost_over_generating)
    at_most: 1.02
    detail:
      "n": max({of}.n)
      m: max({of}.m)
      random tree: min(random tree.cost_over_generating)
  - name: "HSM: random tree / generating tree, least"
    value: min(random tree.cost_over_generating)
    at_least: 2.0
  - name: "HSM, n = {n:,}: time of fast / Paris"
    each: [model.n]
    value: max(fast.seconds / Paris.seconds)
    at_most: 0.2
    detail:
      m: max(fast.m)
      seconds: max(fast.seconds)
      Paris seconds: max(Paris.seconds)
      cost / Paris: max(fast.cost / Paris.cost)
  - name: "shapes: time / a grid's at equal n + m, worst"
    value: max(shapes.seconds / shapes.grid_seconds)
    at_most: 2
    detail: {"on": argmax(shapes.seconds / shapes.grid_seconds)}
  - name: "{shape}: time at ten times the size"
    each: [model.shape]
    value: growth(shapes.seconds)
    at_most: 15
    detail: {seconds: max(shapes.seconds)}
  - name: "weighted graphs of up to 12 vertices: share of exact sparsest cuts"
    value: min(tiny.exact_share)
    at_least: 0.98
    detail: {graphs: sum(tiny.method.graphs)}
  - name: "{graph}: cost / better of Paris and average"
    each: [model.path]
    value: mean(real.cost / paris.cost | average.cost)
    detail: {"n": max(real.n), paris: max(paris.cost), average: max(average.cost), seconds: max(real.seconds)}
  - name: "real networks: cost / better peer, geometric mean"
    value: geomean(real.cost / paris.cost | average.cost)
    at_most: 0.85
  - name: "real networks: cost / better peer, worst"
    value: worst(real.cost / paris.cost | average.cost)
    at_most: 1.0
