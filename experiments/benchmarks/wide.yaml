title: Many families
question: Do `fast` and `default` beat the peers on every kind of graph, also those they were not tuned on?

common:
  imbalance: 0.03
  seed: range(seeds)
  scipy_input: true
  for_contender:
    - {part: fast, parts: &parts [2, 8, 64], method.preset: fast}
    # KaMinPar and Mt-KaHyPar put no floor under a part.
    - {part: default, parts: *parts, shortfall: 1}
    - {part: [peers, METIS, METIS k-way], parts: *parts, method: rival, method.peer: METIS k-way}
    # For two parts METIS is credited with the better cut, and the shorter time, of its two schemes.
    - {part: [peers, METIS], parts: 2, method: rival, method.peer: METIS}
    - {part: peers, parts: *parts, method: rival, method.peer: [KaMinPar, Mt-KaHyPar]}

# A generated graph has a seed of its own, so that the three seeds meet one graph.
full:
  - tags.half: tuned
    model: file
    for_family:
      - tags.family: finite elements
        model.listed: [walshaw/data, walshaw/bcsstk33, walshaw/crack, walshaw/fe_, walshaw/vibrobox, walshaw/4elt, walshaw/wing, wide/fe_tooth]
      - {tags.family: roads, model.listed: wide/luxembourg_osm}
      - {tags.family: collaboration, model.listed: [wide/astro-ph, real/ca-GrQc, real/netscience]}
  - tags.half: tuned
    model: shape
    model.seed: 0
    for_family:
      - {tags.family: roads, model.shape: roads, model.n: 60000}
      - {tags.family: lattices, model.shape: grid, model.n: 62500}
      - {tags.family: lattices, model.shape: cube, model.n: 27000}
      - {tags.family: attachment trees, model.shape: attachment_tree, model.n: [20000, 100000]}
      - {tags.family: power laws, model.shape: powerlaw, model.n: 20000}
      - {tags.family: images, model.shape: image, model.n: [22500, 90000]}
  - tags.half: held out
    model: file
    for_family:
      - {tags.family: element duals, model.listed: walshaw/uk}
      - {tags.family: circuits, model.listed: [walshaw/add20, walshaw/memplus]}
      - {tags.family: neighbour graphs, model.listed: wide/rgg_n_2_15_s0}
      - tags.family: social and citation
        model.listed: [real/PGPgiantcompo, real/facebook_combined, real/email-Eu-core.txt, real/polblogs, real/cora_edgelist]
  - tags.half: held out
    model: shape
    model.seed: 0
    for_family:
      - {tags.family: element duals, model.shape: triangle_dual, model.n: 60000}
      - {tags.family: element duals, model.shape: tetrahedron_dual, model.n: 50000}
      - {tags.family: neighbour graphs, model.shape: neighbours, model.n: 30000}
      - {tags.family: uniform trees, model.shape: uniform_tree, model.n: 50000}
      - {tags.family: small worlds, model.shape: small_world, model.n: 20000}
      - {tags.family: weighted meshes, model.shape: weighted_triangles, model.n: 40000}
      - {tags.family: weighted meshes, model.shape: weighted_tetrahedra, model.n: 20000}
      - {tags.family: districts, model.shape: districts, model.n: 20000}
quick:
  - {tags.half: tuned, tags.family: images, model: shape, model.seed: 0, model.shape: image, model.n: 900}
  - {tags.half: held out, tags.family: uniform trees, model: shape, model.seed: 0, model.shape: uniform_tree, model.n: 900}

targets:
  - &fast_cut
    name: "fast, all {cases} cases: cut / METIS"
    value: geomean(fast.cut_plus_parts / METIS.cut_plus_parts)
    at_most: 0.95
  - &fast_worst
    name: "fast: worst cut / METIS"
    value: max(fast.cut_plus_parts / METIS.cut_plus_parts)
    at_most: 1.10
    detail: {"on": argmax(fast.cut_plus_parts / METIS.cut_plus_parts)}
  - &fast_time {name: "fast: time / METIS", value: geomean(fast.seconds / METIS.seconds), at_most: 1}
  - &default_cut
    name: "default, all {cases} cases: cut / best peer"
    value: geomean(default.cut_plus_parts / peers.cut_plus_parts)
    at_most: 0.95
  - &default_worst
    name: "default: worst cut / best peer"
    value: max(default.cut_plus_parts / peers.cut_plus_parts)
    at_most: 1.03
    detail: {"on": argmax(default.cut_plus_parts / peers.cut_plus_parts)}
  - &default_time {name: "default: time / METIS", value: geomean(default.seconds / METIS.seconds), at_most: 10}

  - {<<: *fast_cut, name: "fast, {half}: cut / METIS", each: [tags.half]}
  - {<<: *fast_worst, name: "fast, {half}: worst cut / METIS", each: [tags.half]}
  - {<<: *fast_time, name: "fast, {half}: time / METIS", each: [tags.half]}
  - {<<: *default_cut, name: "default, {half}: cut / best peer", each: [tags.half]}
  - {<<: *default_worst, name: "default, {half}: worst cut / best peer", each: [tags.half]}
  - {<<: *default_time, name: "default, {half}: time / METIS", each: [tags.half]}

  - &fast_group
    name: "fast, {family} ({half}): cut / METIS"
    each: [tags.family]
    value: geomean(fast.cut_plus_parts / METIS.cut_plus_parts)
    detail:
      worst: max(fast.cut_plus_parts / METIS.cut_plus_parts)
      time / METIS: geomean(fast.seconds / METIS.seconds)
  - &default_group
    name: "default, {family} ({half}): cut / best peer"
    each: [tags.family]
    value: geomean(default.cut_plus_parts / peers.cut_plus_parts)
    detail:
      worst: max(default.cut_plus_parts / peers.cut_plus_parts)
      time / METIS: geomean(default.seconds / METIS.seconds)
  - {<<: *fast_group, name: "fast, {parts} parts: cut / METIS", each: [parts]}
  - {<<: *default_group, name: "default, {parts} parts: cut / best peer", each: [parts]}
  - name: "{of}: cut / METIS"
    of: [default, KaMinPar, Mt-KaHyPar]
    value: geomean({of}.cut_plus_parts / METIS.cut_plus_parts)
    detail: {time: "geomean({of}.seconds / METIS.seconds)"}
