title: Ablation
question: What do heavy-vertex removal, chaining, the low-rank start and refinement each contribute?

common:
  model: planted
  model.n: 4000
  model.degree_across: 2
  model.interior: [random, geometric, blocks, pockets]
  seed: [0, 1, 2, 3, 4]

# The report compares each part with the one that is named after its method.
full:
  - {part: paper, method: paper}
  - {part: paper without heavy-vertex removal, method: paper, method.heavy_removal: false}
  - {part: paper without chaining, method: paper, method.chaining: false}
  - {part: paper with refinement, method: paper, method.refine: true}
  - {part: semicut, method: semicut}
  - {part: semicut without the low-rank start, method: semicut, method.low_rank_start: false}
  - {part: semicut without refinement, method: semicut, method.refine: false}
  - {part: semicut without the paper's loop, method: semicut, method.paper_loop: false}
quick:
  - {part: paper, method: paper, <<: &small {model.n: 400, model.interior: [random, blocks], seed: [0, 1]}}
  - {part: paper without heavy-vertex removal, method: paper, method.heavy_removal: false, <<: *small}
  - {part: paper without chaining, method: paper, method.chaining: false, <<: *small}
  - {part: semicut, method: semicut, <<: *small}
  - {part: semicut without the low-rank start, method: semicut, method.low_rank_start: false, <<: *small}
  - {part: semicut without refinement, method: semicut, method.refine: false, <<: *small}
