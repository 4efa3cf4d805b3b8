title: Adversaries
question: Which methods are fooled by what an adversary adds inside the sides, or deletes across?

common:
  model: planted
  model.n: 6000
  model.degree_across: 1
  method: [semicut, paper, sherman, spectral, metis, kahip, kaminpar, random]
  seed: [0, 1, 2]

full:
  - {part: families, model.interior: [random, geometric, powerlaw, cliques, blocks, pockets, tails]}
  - {part: families, model.interior: blocks, model.interior_b: powerlaw}
  - {part: families, model.cross: pie}
  - {part: strength, model.interior: [blocks, pockets, tails], model.strength: [0, 1, 2], method: [semicut, paper, spectral, metis, random]}
  - {part: deletions, model.delete_targeted: [0, 0.5, 0.9], method: [semicut, paper, spectral, metis, random]}
quick:
  - {part: families, model.interior: [pockets, tails], model.n: 500, seed: [0, 1]}
  - {part: families, model.cross: pie, model.n: 500, seed: 0}
  - {part: strength, model.interior: pockets, model.strength: [0, 1], model.n: 500, seed: 0, method: [semicut, spectral]}
  - {part: deletions, model.delete_targeted: [0, 0.5], model.n: 500, seed: 0, method: [semicut, spectral]}
