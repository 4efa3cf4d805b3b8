title: Everyday calls
question: Are parts even, small calls cheap, many parts linear in time, and deadlines kept?

common: {model: shape, imbalance: 0.03, seed: 0}

full:
  - &even
    part: even
    method: probe
    method.function: semicut.lab.measure.probes.everyday:even_parts
    seed: range(seeds)
    for_graph:
      - {model.shape: tetrahedron_dual, model.n: 100000, method.parts: 48, method.connected: true}
      - {model.shape: districts, model.n: 5000, method.parts: 18, method.connected: true, imbalance: 0.005}
      - {model.shape: powerlaw, model.n: 100000, method.parts: 1500}
  - &small
    part: small
    method: probe
    method.function: semicut.lab.measure.probes.everyday:small_call
    method.preset: [fast, default]
    parts: [2, 4, 8]
    method.parts: ${parts}
    model.shape: [triangles, powerlaw]
    model.n: [60, 150, 300]
  - &many
    part: many
    method.preset: [fast, default]
    model.shape: [grid, star, isolated]
    repeats: 3
    for_size: [{model.n: 10000, parts: 1000}, {model.n: 100000, parts: 10000}]
  - &deadline
    part: deadline
    method.preset: [default, strong]
    time_limit: [0.5, 2]
    model.n: 100000
    model.shape: [grid, powerlaw, star]
    parts: [2, 64, 10000]
quick:
  - {<<: *even, for_graph: [{model.shape: districts, model.n: 500, method.parts: 4, method.connected: true}]}
  - {<<: *small, parts: 4, model.shape: triangles, model.n: 60}
  - {<<: *many, model.shape: grid, repeats: 1, for_size: [{model.n: 50, parts: 5}, {model.n: 500, parts: 50}]}
  - {<<: *deadline, method.preset: default, time_limit: 0.5, model.n: 500, model.shape: grid, parts: 50}

targets:
  - name: "{shape}: parts outside the imbalance"
    each: [model.shape]
    value: worst(even.outside)
    at_most: 0
    detail: {lightest / mean: min(even.lightest), cut / METIS: geomean(even.cut / even.metis_cut)}
  - {name: "even parts: cut / METIS", value: geomean(even.cut / even.metis_cut), at_most: 0.97}
  - &call
    name: "{preset}, small graphs in {parts} parts: worst time / pymetis"
    each: [method.preset, parts]
    where: {method.preset: [fast]}
    value: max(small.seconds / small.metis_seconds)
    at_most: 4
    detail: {geometric mean: geomean(small.seconds / small.metis_seconds)}
  - {<<: *call, where: {method.preset: [default]}, at_most: 30}
  - name: "{preset}, {shape} in n/10 parts: time at ten times the size"
    each: [method.preset, model.shape]
    value: growth(many.seconds)
    at_most: 13
    detail: {seconds: max(many.seconds)}
  # A deadline may be overrun by 10% plus 0.2 s.
  - &late
    name: "{parts} parts: longest seconds under a limit of {time_limit}"
    each: [parts]
    where: {time_limit: [0.5]}
    value: worst(deadline.seconds)
    at_most: 0.75
  - {<<: *late, where: {time_limit: [2]}, at_most: 2.4}
