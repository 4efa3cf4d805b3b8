title: A first look
question: How do time and quality grow on a planted cut with pockets that mislead spectral methods?

common:
  model: planted
  model.interior: pockets
  model.degree_across: 1
  method: [semicut, paper, spectral]
  seed: [0, 1]

full:
  - {model.n: [1000, 4000, 16000], method: semicut, certify: true, certify_preset: fast}
  - {model.n: [1000, 4000, 16000], method: [paper, spectral]}
quick:
  - {model.n: [200, 400, 800], seed: 0}

figures:
  - {name: scaling, x: m, y: [cut_over_planted, seconds], log: [x, y], caption: Quality and time against the edges.}
