title: Orderings
question: Does a Cholesky factor cost fewer operations than under METIS's ordering or AMD's?

common: {method: probe, seed: 0}

full:
  - &peers
    part: all
    method.function: semicut.lab.measure.probes.orderings:beside_peers
    seed: range(seeds)
    model: file
    for_family:
      - tags.family: meshes
        model.listed: [walshaw/data, walshaw/bcsstk33, walshaw/crack, walshaw/fe_, walshaw/vibrobox, walshaw/4elt, walshaw/wing, walshaw/uk, wide/fe_tooth]
      - {tags.family: roads, model.listed: wide/luxembourg_osm}
      - tags.family: networks
        model.listed: [wide/astro-ph, wide/rgg_n_2_15_s0, walshaw/add20, walshaw/memplus, real/ca-GrQc, real/netscience, real/PGPgiantcompo, real/facebook_combined, real/email-Eu-core.txt, real/polblogs, real/cora_edgelist]
  - &shapes
    <<: *peers
    model: shape
    model.seed: 0
    for_family:
      - {tags.family: meshes, model.shape: [triangles, triangle_dual, tetrahedron_dual], model.n: 50000}
      - {tags.family: meshes, model.shape: tetrahedra, model.n: 20000}
      - {tags.family: lattices, model.shape: grid, model.n: [22500, 62500]}
      - {tags.family: lattices, model.shape: cube, model.n: [27000, 64000]}
      - {tags.family: roads, model.shape: roads, model.n: 60000}
      - {tags.family: networks, model.shape: [powerlaw, small_world, neighbours], model.n: 20000}
      - {tags.family: several unknowns, model.shape: [grid, triangles], model.n: 14400, method.unknowns: [2, 5]}
      - {tags.family: several unknowns, model.shape: [cube, tetrahedra], model.n: 10648, method.unknowns: 3}
  - &cholmod
    part: cholmod
    method.function: semicut.lab.measure.probes.orderings:in_cholmod
    model: shape
    model.shape: [cube, tetrahedra]
    model.n: 103823
  - &threads
    part: threads
    method.function: semicut.lab.measure.probes.orderings:on_two_threads
    method.preset: [fast, default]
    model: shape
    model.shape: [triangles, cube]
    model.n: 216000
  - &memory
    part: memory
    method.function: semicut.lab.measure.probes.orderings:memory
    method.preset: default
    model: shape
    model.shape: [grid, triangles]
    model.n: 1000000
quick:
  - {<<: *shapes, for_family: [{tags.family: several unknowns, model.shape: grid, model.n: 400, method.unknowns: 2}]}
  - {<<: *cholmod, model.shape: cube, model.n: 1000}
  - {<<: *threads, method.preset: fast, model.shape: cube, model.n: 1000}
  - {<<: *memory, model.shape: grid, model.n: 1000}

targets:
  - name: "fast, all {cases} cases: operations / better peer"
    value: geomean(all.fast_operations / all.metis_operations | all.amd_operations)
    at_most: 1.0
  - name: "fast: worst operations / better peer"
    value: max(all.fast_operations / all.metis_operations | all.amd_operations)
    at_most: 1.15
    detail: {"on": argmax(all.fast_operations / all.metis_operations | all.amd_operations)}
  - {name: "fast: time / METIS", value: geomean(all.fast_seconds / all.metis_seconds), at_most: 1.2}
  - name: "default, all {cases} cases: operations / better peer"
    value: geomean(all.default_operations / all.metis_operations | all.amd_operations)
    at_most: 0.88
  - name: "default: worst operations / better peer"
    value: max(all.default_operations / all.metis_operations | all.amd_operations)
    at_most: 1.02
    detail: {"on": argmax(all.default_operations / all.metis_operations | all.amd_operations)}
  - {name: "default: time / METIS", value: geomean(all.default_seconds / all.metis_seconds), at_most: 6}
  - name: "{family}, default: operations / better peer"
    each: [tags.family]
    value: geomean(all.default_operations / all.metis_operations | all.amd_operations)
    detail:
      time / METIS: geomean(all.default_seconds / all.metis_seconds)
      fast: geomean(all.fast_operations / all.metis_operations | all.amd_operations)
      fast's time / METIS: geomean(all.fast_seconds / all.metis_seconds)
  - name: "{shape}: CHOLMOD's time / that under METIS's ordering"
    each: [model.shape]
    value: max(cholmod.seconds / cholmod.metis_seconds)
    at_most: 1
    detail: {seconds: max(cholmod.seconds)}
  - name: "{preset}: least gain from a second thread"
    each: [method.preset]
    value: min(threads.speedup)
    at_least: 1.6
  - {name: "places where two threads answer otherwise", value: sum(threads.differences), at_most: 0}
  - name: "{shape}: bytes an edge"
    each: [model.shape]
    value: max(memory.bytes_per_edge)
    at_most: 100
    detail: {seconds: max(memory.seconds)}
