title: Theorem 1.2
question: Is the cut within a constant of η|A||B|, and balanced, where a random cut is not?

# The balance asked for is loose, so that the balance achieved is the method's own.
common:
  model: planted
  model.eta: ${eta_threshold:${model.n},1}
  balance: ${params.balance}
  method: [semicut, paper, random]
  seed: range(seeds)

full:
  # At the threshold, with sides dense enough to be sharp. Hubs and power laws are too sparse for
  # that until cross edges are deleted.
  - &dense
    part: dense
    model.interior: [random, geometric, powerlaw, cliques, blocks, pockets, tails, hubs, decoy]
    for_deletions: [{}, {model.delete_random: 0.3, model.delete_targeted: 0.4}]
    for_size:
      - {model.n: 3500, model.degree_inside: 1700, seed: range(2 * seeds)}
      - {model.n: 6000, model.degree_inside: 2300}
      - {model.n: 10000, model.degree_inside: 2800}
  - &uneven {part: a, model.a: [0.25, 0.3, 0.4, 0.5], model.n: 3500, model.degree_inside: 1700, model.interior: [random, decoy]}
  - &sweep
    part: eta
    model.n: 3500
    model.degree_inside: 1700
    model.interior: [random, decoy]
    model.eta:
      - ${eta_threshold:${model.n},0.1}
      - ${eta_threshold:${model.n},0.3}
      - ${eta_threshold:${model.n},1}
      - ${eta_threshold:${model.n},2}
      - ${eta_threshold:${model.n},4}
quick:
  - {<<: *dense, model.interior: [random, decoy], model.eta: 0.05, for_size: [{model.n: [60, 90, 120], model.degree_inside: 50}]}
  - {<<: *uneven, model.a: [0.3, 0.5], model.n: 60, model.interior: random}
  - {<<: *sweep, model.n: 60, model.interior: random, model.eta: [0.05, 0.6]}

figures:
  - name: constant
    x: model.n
    y: cut_over_expected
    col: model.delete_random
    log: [x, y]
    where: part == 'dense' and chance_over_planted >= 5
    finding: exponent
    caption: The theorem's constant on sharp points, over all interiors, without and with deletions.
  - name: theorem
    x: family
    y: [cut_over_planted, balance]
    log: [cut_over_planted]
    where: part == 'dense'
    caption: Each adversary at the threshold, over all sizes.
  - {name: uneven, x: model.a, y: [cut_over_expected, balance_over_a], log: [cut_over_expected], where: part == 'a', caption: Uneven sides.}
  - {name: eta, x: eta_over_threshold, y: cut_over_expected, col: family, log: [x, y], where: part == 'eta', caption: Both sides of the threshold.}
