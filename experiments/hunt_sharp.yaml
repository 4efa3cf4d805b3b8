title: The sharp hunt
question: What is the worst that an adversary can do inside Theorem 1.2's range, where a random cut is no answer?

# With these deletions every composition is sharp.
common:
  model.interior: &interiors [random, geometric, powerlaw, cliques, blocks, pockets, tails, decoy]
  model.interior_b: *interiors
  model.strength: [0.3, 1, 3]
  model.degree_inside: [700, 990]
  model.eta: ${eta_threshold:${model.n},1}
  model.a: [0.4, 0.5]
  model.delete_random: [0.5, 0.8]
  model.delete_targeted: [0.5, 0.9]

full:
  - {model.n: "${params.n}", method: [paper, spectral], seed: range(seeds)}
quick:
  - {model.n: 100, method: [paper, spectral], seed: [0, 1]}

search:
  draws: 24
  rounds: 3
  leaders: 2
  changes: 2
  references: [{method: semicut, method.preset: fast}]
  judges: [{method: semicut, certify: true}]
  quick: {draws: 4, rounds: 1, leaders: 1, changes: 1, judges: []}
