title: Theorem 1.3
question: Is the Dasgupta cost within a constant of the generating tree's, whatever is deleted?

# The methods that bisect share one cutoff n0, below which a subgraph gets a random tree.
common:
  model: hsm
  model.n: ${params.n}
  model.p_min: 0.003
  seed: range(seeds)
  for_method:
    - {method: [paper, spectral], method.n0: 16}
    - {method: [semicut, average, paris, random]}

full:
  - {part: p_min, model.p_min: [0.0003, 0.003, 0.02, &least "${p_min_threshold:${model.n},1}", "${p_min_threshold:${model.n},2}"]}
  # In the theorem's range, a growth of 4 would make every level but the top two a clique.
  - &sizes
    part: n
    <<: &inside {model.p_min: *least, model.growth: 2}
    for_size: [{model.n: [500, 1000, 2000]}, {model.n: [4000, 10000], seed: 0}]
  # The proof's own cutoff, n^(2/3)·√ln n.
  - &cutoff
    part: cutoff
    <<: *inside
    for_method: [{method: [paper, spectral]}]
    for_size:
      - {model.n: 500, method.n0: 157}
      - {model.n: 1000, method.n0: 262}
      - {model.n: 2000, method.n0: 437}
      - {model.n: 4000, method.n0: 725, seed: 0}
      - {model.n: 10000, method.n0: 1408, seed: 0}
  - {part: random deletions, <<: *inside, model.delete_random: [0, 0.4, 0.8]}
  - {part: targeted deletions, <<: *inside, model.delete_targeted: [0, 0.2, 0.5]}
quick:
  - {part: p_min, model.p_min: [0.003, *least], <<: &small {model.n: 32, seed: 0}}
  - {<<: *sizes, for_size: [{model.n: [32, 48, 64], seed: 0}]}
  - {<<: *cutoff, for_size: [{model.n: [32, 48, 64], method.n0: 20, seed: 0}]}
  - {part: random deletions, model.delete_random: [0, 0.5], <<: *small}
  - {part: targeted deletions, model.delete_targeted: [0, 0.5], <<: *small}

figures:
  - &ratio
    name: hierarchy
    x: model.n
    y: cost_over_generating
    hue: method
    log: [x, y]
    where: part == 'n'
    finding: exponent
    caption: At the theorem's threshold, bisecting down to 16 vertices.
  - {<<: *ratio, name: cutoff, where: part == 'cutoff', caption: "The same, bisecting down to the proof's cutoff."}
  - {<<: *ratio, name: p_min, x: p_min_over_threshold, where: part == 'p_min', finding: mean, caption: Both sides of the threshold.}
  - &deleting {<<: *ratio, name: random_deletions, x: model.delete_random, log: [y], where: part == 'random deletions', finding: mean, caption: Deletions at the threshold.}
  - {<<: *deleting, name: targeted_deletions, x: model.delete_targeted, where: part == 'targeted deletions'}
