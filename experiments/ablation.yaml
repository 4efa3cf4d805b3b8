title: Ablation
question: What do the low-rank start and refinement contribute, and would the paper's loop add to them?

common:
  model: planted
  model.n: ${params.n}
  model.degree_across: 2
  model.interior: [random, geometric, blocks, pockets]
  seed: range(seeds)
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

figures:
  - {name: ablation, x: family, y: [cut, seconds], hue: part, log: [y], against: part == 'semicut', caption: Each variant over the whole of semicut on the same graph.}
