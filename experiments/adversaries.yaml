title: Adversaries
question: Which methods are fooled by what an adversary adds inside the sides, or deletes across?

common:
  model: planted
  model.n: ${params.n}
  model.degree_across: 1
  method: [semicut, paper, sherman, cut_matching, spectral, metis, kahip, kaminpar]
  seed: range(seeds)

full:
  - {part: families, model.interior: [random, geometric, powerlaw, cliques, blocks, pockets, tails, hubs, decoy]}
  - {part: families, model.interior: blocks, model.interior_b: powerlaw}
  - {part: families, model.cross: pie}
  - {part: strength, model.interior: [blocks, pockets, tails, decoy], model.strength: [0, 0.5, 1, 2], method: &few [semicut, paper, spectral, metis]}
  - {part: deletions, model.delete_targeted: [0, 0.5, 0.9], method: *few}
quick:
  - {part: families, model.interior: [pockets, tails], model.n: 500, seed: [0, 1]}
  - {part: families, model.cross: pie, model.n: 500, seed: 0}
  - {part: strength, model.interior: pockets, model.strength: [0, 1], model.n: 500, seed: 0, method: [semicut, spectral]}
  - {part: deletions, model.delete_targeted: [0, 0.5], model.n: 500, seed: 0, method: [semicut, spectral]}

figures:
  - {name: adversaries, x: family, y: [cut_over_planted, seconds], log: [y], where: part == 'families', caption: "Each method's cut and time on each adversary."}
  - {name: strength, x: model.strength, y: cut_over_planted, col: family, log: [y], where: part == 'strength', caption: As the misleading structure grows.}
  - {name: deletions, x: model.delete_targeted, y: cut_over_planted, log: [y], where: part == 'deletions', caption: As cross edges are deleted.}
