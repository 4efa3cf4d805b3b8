title: Theorem 1.3
question: Is the Dasgupta cost within a constant of the generating tree's, whatever is deleted?

common:
  model: hsm
  model.n: 1000
  model.p_min: 0.003
  method: [semicut, paper, sherman, spectral, average, paris, random, generating]
  seed: [0, 1, 2]

full:
  - {part: n, model.n: [250, 500, 1000, 2000]}
  - {part: p_min, model.p_min: [0.0003, 0.003, 0.02, &least "${p_min_threshold:${model.n},1}", "${p_min_threshold:${model.n},2}"]}
  - {part: random deletions, model.delete_random: [0, 0.4, 0.8]}
  - {part: targeted deletions, model.delete_targeted: [0, 0.2, 0.5]}
  # In the theorem's range, a growth of 4 would make every level but the top two a clique.
  - {part: n inside, <<: &inside {model.p_min: *least, model.growth: 2}, model.n: [250, 500, 1000]}
  - {part: random deletions inside, <<: *inside, model.n: 500, model.delete_random: [0, 0.4, 0.8]}
  - {part: targeted deletions inside, <<: *inside, model.n: 500, model.delete_targeted: [0, 0.2, 0.5]}
quick:
  - {part: n inside, <<: *inside, model.n: [32, 64], seed: 0}
  - {part: n, model.n: [32, 64], seed: [0, 1]}
  - {part: p_min, model.p_min: [0.003, *least], model.n: 32, seed: 0}
  - {part: random deletions, model.delete_random: [0, 0.5], model.n: 32, seed: 0}
  - {part: targeted deletions, model.delete_targeted: [0, 0.5], model.n: 32, seed: 0}
