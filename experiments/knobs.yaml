title: Knobs
question: How do the paper's κ, d, p and T trade quality for time?

common:
  model: planted
  model.n: 4000
  model.degree_across: 2
  model.interior: [random, pockets]
  method: paper
  seed: [0, 1, 2]

full:
  - {part: kappa, method.kappa: [0.25, 0.5, 1, 2, 4]}
  - {part: d, method.d: [2, 4, 8, 16, 32]}
  - {part: p, method.p: [2, 4, 8, 16, 32]}
  - {part: T, method.T: [2, 5, 10, 20, 60]}
quick:
  - {part: kappa, method.kappa: [0.5, 2], model.n: 300, seed: [0, 1], model.interior: random}
  - {part: d, method.d: [2, 8], model.n: 300, seed: [0, 1], model.interior: random}
  - {part: p, method.p: [2, 8], model.n: 300, seed: [0, 1], model.interior: random}
  - {part: T, method.T: [2, 20], model.n: 300, seed: [0, 1], model.interior: random}
