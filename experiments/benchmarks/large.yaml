title: Large meshes and networks
question: Is `fast` as quick as METIS's k-way mode on large graphs, and what does a second thread gain?

common: {model: shape, imbalance: 0.03, seed: 0, scipy_input: true}

full:
  - for_graph:
      - &triangles {model.shape: triangles, model.n: 1000000}
      - &tetrahedra {model.shape: tetrahedra, model.n: 300000}
      - {model.shape: rmat, model.n: 262144}
    <<: &presets
      parts: [8, 64]
      for_contender:
        - {part: fast, method.preset: fast, repeats: 3}
        - {part: fast on two, method.preset: fast, threads: 2, repeats: 3}
        - {part: default}
        - {part: default on two, threads: 2}
        - {part: METIS k-way, method: rival, method.peer: METIS k-way, repeats: 3}
        - {part: other peers, method: rival, method.peer: [KaMinPar, Mt-KaHyPar]}
  - for_graph: [*triangles, *tetrahedra]
    <<: &ends
      for_contender:
        - {part: thousand, parts: 1000, method.preset: fast, repeats: 3}
        - {part: two, parts: 2}
        - {part: METIS at the ends, parts: [2, 1000], method: rival, method.peer: METIS k-way, repeats: 3}
  - for_graph: [*triangles, *tetrahedra, {model.shape: rmat, model.n: 262144}]
    <<: &memory {part: memory, method: probe, method.function: "semicut.lab.measure.probes.scale:memory", method.preset: [fast, default], method.parts: 64}
  - &scraps
    part: scraps
    model.shape: [pairs, star, isolated, hubs]
    method: probe
    method.function: semicut.lab.measure.probes.scale:beside_a_mesh
    method.preset: [fast, default]
    method.parts: [2, 7]
  - &planted
    model: sbm
    model.n: 400000
    model.k: [2, 8, 64]
    for_contender:
      - {part: planted, method.preset: fast, repeats: 3}
      - {part: METIS on planted, method: rival, method.peer: METIS k-way}
  - &huge {<<: *memory, part: huge, model: sbm, model.n: 8343333, model.k: 64, method.preset: fast}
quick:
  - {<<: *presets, model.n: 2000, parts: 64}
  - {<<: *ends, model.n: 4000}
  - {<<: *memory, model.n: 2000, method.preset: fast}
  - {<<: *scraps, model.n: 500, model.shape: star, method.preset: fast}
  - {<<: *planted, model.n: 2000, model.k: 8}
  - {<<: *huge, model.n: 2000}

targets:
  - &cut {name: "{of}: cut / METIS k-way", of: [fast], value: "geomean({of}.cut / METIS k-way.cut)", at_most: 0.98}
  - {<<: *cut, of: [default], at_most: 0.92}
  - &time {name: "{of}: time / METIS k-way", of: [fast], value: "geomean({of}.seconds / METIS k-way.seconds)", at_most: 1}
  - {<<: *time, of: [default], at_most: 15}
  - name: "{of}, {shape}: cut / METIS k-way"
    of: [fast, default, KaMinPar, Mt-KaHyPar]
    each: [model.shape]
    value: geomean({of}.cut / METIS k-way.cut)
    detail: {time: "geomean({of}.seconds / METIS k-way.seconds)"}
  - &threads
    name: "{of}, {shape}, {parts} parts: speed-up on two threads"
    of: [fast, default]
    each: [model.shape]
    where: {parts: [8]}
    value: geomean({of}.seconds / {of} on two.seconds)
  - {<<: *threads, where: {parts: [64], model.shape: [triangles, tetrahedra]}, at_least: 1.6}
  - {<<: *threads, where: {parts: [64], model.shape: [rmat]}, at_least: 1.4}
  - {name: "{parts} planted parts: cut / planted", each: [parts], value: max(planted.cut_over_planted), at_most: 1.02}
  - {name: "{parts} planted parts: time / METIS k-way", each: [parts], value: max(planted.seconds / METIS on planted.seconds), at_most: 1}
  - &thousand
    name: "{shape}, {parts} parts: time / METIS k-way"
    of: [thousand]
    each: [model.shape]
    value: geomean({of}.seconds / METIS at the ends.seconds)
    at_most: 1.5
    detail: {cut: "geomean({of}.cut / METIS at the ends.cut)"}
  - {<<: *thousand, of: [two], at_most: 15}
  - {name: "{shape}: peak bytes an edge", each: [model.shape], value: worst(memory.bytes_per_edge), at_most: 60}
  - name: "{shape}, {preset}: time / a mesh's"
    each: [model.shape, method.preset, method.parts]
    value: max(scraps.seconds / scraps.mesh_seconds)
    at_most: 3
    detail: {parts: max(scraps.method.parts)}
  - name: "{m:,} edges in 64 parts: peak bytes an edge"
    value: max(huge.bytes_per_edge)
    at_most: 60
    detail: {seconds: max(huge.seconds)}
  - {name: "{m:,} edges in 64 parts: cut / planted", value: max(huge.cut / huge.planted_cut), at_most: 1.02}

figures:
  - {name: cut_and_time, x: contender, y: [cut, seconds], col: parts, log: [y], where: threads == 1, against: part == 'METIS k-way', finding: none, caption: "Cut and time, both over METIS k-way's."}
