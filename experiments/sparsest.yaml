title: Sparsest cut
question: Does the paper's approach extend to sparsest cut, as it remarks, however small the planted side?

# With η fixed, the planted cut has the same expected sparsity at every a. Methods other than
# semicut cut at the balances 0.4, 0.2, 0.1 and so on, and keep the sparsest.
common:
  model: planted
  task: sparsest
  model.a: [0.01, 0.03, 0.1, 0.3, 0.5]
  model.eta: 0.0004
  method: [semicut, paper, spectral, metis]
  seed: range(seeds)
  for_adversary:
    - {model.interior: [random, powerlaw, blocks, decoy]}
    - {model.interior: random, model.interior_b: pockets}
    - {model.delete_targeted: 0.5}

full: [{model.n: "${params.n}"}]
quick: [{model.n: 100, model.eta: 0.02, model.a: [0.1, 0.5], seed: 0, for_adversary: [{model.interior: random}]}]

figures:
  - {name: sparsest, x: model.a, y: sparsity_over_known, col: family, log: [x, y], caption: "The best known is the least of the planted cut's sparsity and every method's."}
  - {name: planted, x: model.a, y: [sparsity_over_planted, seconds], log: [x, y], caption: Over all adversaries. Some build a cut that is sparser than the planted one.}
