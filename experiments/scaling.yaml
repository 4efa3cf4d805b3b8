title: Scaling
question: Do time and counted work grow near-linearly with the edges of a planted cut with random sides?

common:
  model: planted
  model.degree_across: 1
  method: [semicut, paper, sherman, spectral, metis]
  seed: [0, 1, 2]

full:
  - model.n: [100, 300, 1000, 3000, 10000, 25000, 70000, 200000]
  - {method: mmv, model.n: [16, 22, 30], model.degree_inside: 6}
quick:
  - {model.n: [100, 300, 1000], seed: [0, 1]}
  - {method: mmv, model.n: 10, model.degree_inside: 3, seed: 0}
