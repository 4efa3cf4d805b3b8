title: Communities
question: Does semicut recover communities as well as the better of Leiden and spectral clustering, and as fast as Leiden?

common: {task: cluster, seed: range(seeds)}

full:
  - &blocks
    model: sbm
    model.n: 4000
    model.k: [3, 8]
    model.size_ratio: [1, 4]
    model.interior: [random, geometric, powerlaw, cliques, blocks, pockets, tails, torus, hypercube]
    for_contender: &contenders
      - {part: given}
      - {part: chosen, clusters: null}
      - {part: Leiden, method: leiden}
      - {part: spectral, method: spectral}
  - &lfr
    model: lfr
    model.n: 3000
    model.mixing: [0.1, 0.2, 0.3, 0.4, 0.5]
    for_sizes: [{}, {model.degree: 10, model.min_size: 60, model.max_size: 600}]
    for_contender: *contenders
  - &large
    model: sbm
    model.n: 840000
    seed: 0
    for_contender:
      - {part: large given}
      - {part: large chosen, clusters: null}
      - {part: large Leiden, method: leiden}
quick:
  - {<<: *blocks, model.n: 300, model.k: 3, model.interior: random}
  - {<<: *lfr, model.n: 300, model.mixing: 0.1, for_sizes: [{}]}
  - {<<: *large, model.n: 1000}

targets:
  - name: "k given: most that {of} is ahead in adjusted Rand index, {cases} graphs"
    of: [Leiden, spectral]
    value: max({of}.ari - given.ari)
    at_most: 0.02
    detail:
      "on": argmax({of}.ari - given.ari)
      graphs above 0.02: count({of}.ari - given.ari > 0.02)
  - name: "k given: mean lead over {of}"
    of: [Leiden, spectral]
    value: mean(given.ari - {of}.ari)
    at_least: 0
    detail: {ours: mean(given.ari), theirs: "mean({of}.ari)", seconds: median(given.seconds)}
  - name: "k chosen: mean lead over Leiden"
    value: mean(chosen.ari - Leiden.ari)
    at_least: 0
    detail: {ours: mean(chosen.ari), least: min(chosen.ari - Leiden.ari)}
  - name: "{m:,} edges, {of}: time / Leiden's"
    of: [large given, large chosen]
    value: max({of}.seconds / large Leiden.seconds)
    at_most: 1
    detail: {seconds: "max({of}.seconds)", ari: "min({of}.ari)", Leiden's: min(large Leiden.ari)}
