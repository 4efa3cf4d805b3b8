title: Growth and memory
question: How do work, time and memory grow with the number of edges?

common: {imbalance: 0.03}

# At 12 edges a vertex, the sizes run from 10⁵ to 10⁷ edges, and the huge graph has 10⁸.
full:
  - &growth
    model.n: [8333, 26352, 83333, 263523, 833333]
    seed: range(seeds)
    for_contender:
      - {part: fast, method.preset: fast, scipy_input: true}
      - {part: default, scipy_input: true}
      - {part: METIS, method: rival}
      - {part: matrix-vector product, method: probe, method.function: semicut.lab.measure.probes.scale:product}
  - &memory
    model.n: 1000000
    method: probe
    method.function: semicut.lab.measure.probes.scale:memory
    for_family:
      - {part: random 20/4}
      - {part: cliques 12/4, model.interior: cliques, model.degree_inside: 12}
      - {part: a mesh of degree 6, model.interior: geometric, model.degree_inside: 6, model.degree_across: 0.01}
    for_preset: [{method.preset: [fast, default]}, {part: fast memory, method.preset: fast}, {part: default memory, method.preset: default}]
  - &huge {part: huge, model.n: 8343333, method: probe, method.function: semicut.lab.measure.probes.scale:memory, method.preset: default}
quick:
  - {<<: *growth, model.n: [83, 833, 8333]}
  - {<<: *memory, model.n: 10000}
  - {<<: *huge, model.n: 933}

targets:
  - name: "{of}: counted work, exponent in m"
    of: [fast, default]
    value: exponent({of}.arcs_visited)
    at_most: 1.05
  - name: "{of}: time, exponent in m"
    of: [fast, default, METIS, matrix-vector product]
    value: exponent({of}.seconds)
  - name: "{of}: peak bytes an edge"
    of: [random 20/4, cliques 12/4, a mesh of degree 6]
    value: worst({of}.bytes_per_edge)
    at_most: 60
    detail: {fast: max(fast memory.bytes_per_edge), default: max(default memory.bytes_per_edge)}
  - name: "{m:,} edges: peak bytes an edge"
    value: max(huge.bytes_per_edge)
    at_most: 60
    detail: {seconds: max(huge.seconds), cut / planted: max(huge.cut / huge.planted_cut)}
