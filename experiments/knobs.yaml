title: Knobs
question: How do the paper's κ, d, p, T and ε trade quality for time, where the loop must iterate?

# The plain loop, on graphs where it needs many rounds.
common:
  model: planted
  model.n: ${params.n}
  method: paper
  seed: range(seeds)
  for_graph:
    - {model.interior: geometric, model.degree_across: 0.3}
    - {model.interior: torus, model.degree_across: 0.1}
    - {model.interior: blocks, model.degree_across: 4}

full:
  - {part: kappa, method.kappa: [0.25, 0.5, 1, 2, 4]}
  - {part: d, method.d: [2, 4, 8, 16, 32]}
  - {part: p, method.p: [2, 4, 8, 16, 32]}
  - {part: T, method.T: [1, 2, 5, 10, 20, 60]}
  - {part: epsilon, method.epsilon: [1, 10, 40, 160, 640]}
quick:
  - {part: kappa, method.kappa: [0.5, 2], <<: &small {model.n: 200, seed: 0}}
  - {part: d, method.d: [2, 8], <<: *small}
  - {part: p, method.p: [2, 8], <<: *small}
  - {part: T, method.T: [2, 20], <<: *small}
  - {part: epsilon, method.epsilon: [10, 160], <<: *small}

figures:
  - &knob {name: kappa, x: method.kappa, y: [cut_over_known, work_per_edge, rounds], hue: family, log: [x, y], where: part == 'kappa'}
  - {<<: *knob, name: d, x: method.d, where: part == 'd'}
  - {<<: *knob, name: p, x: method.p, where: part == 'p'}
  - {<<: *knob, name: T, x: method.T, where: part == 'T'}
  - {<<: *knob, name: epsilon, x: method.epsilon, where: part == 'epsilon'}
