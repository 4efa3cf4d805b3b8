title: Ablation
question: What do the low-rank start and refinement contribute, and would the paper's loop add to them?

common:
  model: planted
  model.n: 4000
  model.degree_across: 2
  model.interior: [random, geometric, blocks, pockets]
  seed: [0, 1, 2, 3, 4]
  # The report compares each part with the one that is named after its method.
  for_variant:
    - {part: paper, method: paper}
    - {part: paper with refinement, method: paper, method.refine: true}
    - {part: semicut, method: semicut}
    - {part: semicut without the low-rank start, method: semicut, method.low_rank_start: false}
    - {part: semicut without refinement, method: semicut, method.refine: false}
    # No preset runs the loop.
    - {part: semicut with the paper's loop, method: semicut, method.paper_loop: true}

full: [{}]
quick: [{model.n: 400, model.interior: [random, blocks], seed: [0, 1]}]
