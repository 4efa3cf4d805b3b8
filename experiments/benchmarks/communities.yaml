title: Communities
question: Does semicut recover communities as well as the better of Leiden and spectral clustering, also on families that it was not tuned on?

common:
  task: cluster
  seed: range(seeds)
  for_contender:
    - {part: given}
    - {part: chosen, clusters: null}
    - {part: Leiden, method: leiden}
    - {part: spectral, method: spectral}

# A generated graph has a seed of its own, so that the three seeds meet one graph.
full:
  - &blocks
    tags.kind: planted
    model: sbm
    model.n: 4000
    model.seed: 0
    model.k: [3, 8]
    model.size_ratio: [1, 4]
    for_half: &interiors
      - {tags.half: tuned, model.interior: [random, geometric, cliques, blocks, pockets, torus]}
      - {tags.half: held out, model.interior: [powerlaw, tails, hypercube]}
  - {<<: *blocks, tags.kind: uneven, model.k: 4, model.size_ratio: 20}
  - &lfr
    tags.kind: planted
    model: lfr
    model.n: 3000
    model.seed: 0
    for_half: [{tags.half: tuned, model.mixing: [0.1, 0.3, 0.5]}, {tags.half: held out, model.mixing: [0.2, 0.4]}]
    for_sizes: [{}, {model.degree: 10, model.min_size: 60, model.max_size: 600}]
  - &points
    tags.kind: points
    model: points
    model.seed: 0
    for_half:
      - {tags.half: tuned, model.points: [moons, blobs, uneven, digits]}
      - {tags.half: held out, model.points: [circles, stretched, varied, iris, wine]}
  - tags.kind: pictures
    model: picture
    model.seed: 0
    for_half: [{tags.half: tuned, model.regions: [2, 4]}, {tags.half: held out, model.regions: 8}]
  - tags.kind: networks
    model: file
    model.labels: listed
    model.largest_component: true
    for_half:
      - {tags.half: tuned, model.listed: [real/polblogs, real/cora_edgelist]}
      - {tags.half: held out, model.listed: [real/football.gml, real/email-Eu-core.txt]}
  - &unlabelled
    model: shape
    model.n: 10000
    model.seed: 0
    model.shape: [triangles, roads, attachment_tree, small_world, powerlaw, image]
    for_contender: [{part: unlabelled, clusters: null}, {part: unlabelled Leiden, method: leiden}]
  - &large
    model: sbm
    model.n: 84000
    model.interior: [random, pockets]
    seed: 0
    for_contender:
      - {part: large given}
      - {part: large chosen, clusters: null}
      - {part: large Leiden, method: leiden}
quick:
  - {<<: *blocks, model.n: 300, model.k: 3, for_half: [{tags.half: tuned}]}
  - {<<: *points, model.n: 200, for_half: [{tags.half: held out, model.points: circles}]}
  - {<<: *unlabelled, model.n: 300, model.shape: roads}
  - {<<: *large, model.n: 1000, model.interior: random}

targets:
  - name: "k given, {half}: most that {of} is ahead in adjusted Rand index, {cases} graphs"
    of: [Leiden, spectral]
    each: [tags.half]
    value: max({of}.ari - given.ari)
    at_most: 0.03
    detail:
      "on": argmax({of}.ari - given.ari)
      graphs above 0.03: count({of}.ari - given.ari > 0.03)
  - name: "k given, planted parts and LFR: mean adjusted Rand index"
    where: {tags.kind: [planted]}
    value: mean(given.ari)
    at_least: 0.84
  - name: "k given, {kind}: mean adjusted Rand index, {cases} graphs"
    each: [tags.kind]
    value: mean(given.ari)
    detail: {k chosen: mean(chosen.ari), Leiden: mean(Leiden.ari), spectral: mean(spectral.ari)}
  - name: "k chosen, {cases} graphs without labels: most that Leiden is ahead in modularity"
    value: max(unlabelled Leiden.modularity - unlabelled.modularity)
    at_most: 0.02
  - name: "10⁶ edges, {of}: time / Leiden's"
    of: [large given, large chosen]
    value: max({of}.seconds / large Leiden.seconds)
    at_most: 3
    detail: {seconds: "max({of}.seconds)", ari: "min({of}.ari)", Leiden's: min(large Leiden.ari)}
