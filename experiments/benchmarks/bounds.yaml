title: Certificates
question: How close does the verified lower bound come to the cut, and what does it cost?

common: {method: probe, imbalance: 0.03}

full:
  - &planted
    model.n: 20000
    model.interior: &interiors [random, powerlaw, cliques, blocks, pockets, tails]
    seed: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]
    for_contender:
      - {part: planted, method.function: &certified "semicut.lab.measure.probes.bounds:certified"}
      - {part: METIS, method: rival}
  - &eight
    part: eight
    model: sbm
    model.n: 16000
    model.interior: *interiors
    seed: range(seeds)
    method.function: *certified
    method.parts: 8
  - &tiny {part: tiny, method.function: "semicut.lab.measure.probes.tiny:bounds", method.graphs: 200, method.parts: [2, 3]}
  - &meshes {part: meshes, model: shape, model.shape: [triangles, strip], model.n: 100000, method.function: *certified}
  - &tenth {part: sizes, method.function: "semicut.lab.measure.probes.bounds:round_trip", model.n: 100000}
  - {<<: *tenth, part: [sizes, stored], model.n: 1000000}
  - &large
    model.n: 1000000
    seed: [1, 2, 3, 4, 5]
    for_contender: [{part: large, method.function: *certified}, {part: large METIS, method: rival}]
  - &hurried
    part: hurried
    model: shape
    method.function: semicut.lab.measure.probes.bounds:in_a_hurry
    method.short: 2
    for_graph:
      - {model.shape: grid, model.n: 90000, method.parts: 8}
      - {model.shape: triangles, model.n: 20000, method.parts: 2}
      - {model.shape: powerlaw, model.n: 10000, method.parts: 4}
  - &walshaw
    model: file
    model.listed: walshaw/
    imbalance: 0.05
    for_contender:
      - &two {part: walshaw, method.function: *certified}
      - &many {part: walshaw in eight, method.function: *certified, method.parts: 8}
      - &spectral {part: spectral, method.function: "semicut.lab.measure.probes.bounds:spectral"}
quick:
  - {<<: *planted, model.n: 600, model.interior: [random, pockets], seed: 0}
  - {<<: *eight, model.n: 400, model.interior: random, seed: 0}
  - {<<: *tiny, method.graphs: 3}
  - {<<: *meshes, model.n: 300}
  - {<<: *tenth, model.n: 600}
  - {<<: *tenth, part: [sizes, stored], model.n: 6000}
  - {<<: *large, model.n: 1000, seed: 0}
  - {<<: *hurried, for_graph: [{model.shape: grid, model.n: 100, method.parts: 2}]}
  - {<<: *walshaw, model.smallest: 1, method.preset: fast, for_contender: [*two, *many]}
  - {<<: *walshaw, model.smallest: 1, for_contender: [*spectral]}

targets:
  - name: "{interior}: cut / bound, worst seed"
    each: [model.interior]
    value: max(planted.cut / planted.lower_bound)
    at_most: 1.04
  - name: "{interior}: time to cut, certify and verify / METIS's"
    each: [model.interior]
    value: mean(planted.seconds / METIS.seconds)
    at_most: 50
    detail: {seconds: mean(planted.seconds), metis_seconds: mean(METIS.seconds)}
  - name: "{interior} in 8 parts: cut / bound, worst seed"
    each: [model.interior]
    value: max(eight.cut / eight.lower_bound)
    at_most: 1.1
    detail: {seconds: mean(eight.seconds)}
  - name: "up to 12 vertices: median bound / optimum"
    each: [method.parts]
    value: min(tiny.median)
    at_least: 0.9
    detail: {parts: max(tiny.method.parts), graphs: sum(tiny.method.graphs), least: min(tiny.least)}
  - {name: "up to 12 vertices: greatest bound / optimum", value: worst(tiny.greatest), at_most: 1}
  - {name: "{shape}: cut / bound", each: [model.shape], value: max(meshes.cut / meshes.lower_bound), at_most: 1.3}
  - {name: "{shape}: seconds", each: [model.shape], value: max(meshes.seconds), at_most: 60}
  - {name: "{n:,} vertices: cut / bound", value: max(large.cut / large.lower_bound), at_most: 1.03}
  - name: "{n:,} vertices: time to cut, certify and verify / METIS's"
    value: max(large.seconds / large METIS.seconds)
    at_most: 2.5
    detail: {seconds: max(large.seconds)}
  - name: "{n:,} vertices: memory per edge / that at a tenth the size"
    value: growth(sizes.peak_bytes / sizes.m)
    at_most: 1.5
    detail:
      verify_seconds: max(stored.verify_seconds)
      file_bytes: max(stored.file_bytes)
      peak_bytes_per_edge: max(stored.peak_bytes / stored.m)
  - name: "under a time limit: time / limit, worst"
    value: max(hurried.limit_share)
    at_most: 1.2
  - name: "{shape}: bound in a quarter of the time / unlimited bound"
    each: [model.shape]
    value: min(hurried.bound_share)
    at_least: 0.5
    detail: {unlimited seconds: max(hurried.seconds)}
  - name: "{graph}, {of}: cut / bound"
    of: [walshaw, walshaw in eight]
    each: [model.path]
    value: max({of}.cut / {of}.lower_bound)
    detail: {cut: "max({of}.cut)", bound: "max({of}.lower_bound)", seconds: "max({of}.seconds)"}
  - name: "Walshaw: cut / bound, geometric mean"
    value: geomean(walshaw.cut / walshaw.lower_bound)
    at_most: 1.1
  - name: "Walshaw in 8 parts: cut / bound, geometric mean"
    value: geomean(walshaw in eight.cut / walshaw in eight.lower_bound)
    at_most: 2
  - name: "Walshaw: cut / spectral bound, geometric mean of the connected graphs"
    value: geomean(walshaw.cut / spectral.estimate)
    detail: {graphs: count(spectral.estimate)}
  - {name: "Walshaw: seconds for the slowest graph", value: max(walshaw.seconds), at_most: 60}
