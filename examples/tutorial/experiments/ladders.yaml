title: Balls on ladders
question: Does a breadth-first ball keep up with semicut on long, narrow grids?

common:
  model: ladder
  method: [ball, semicut]
  seed: [0, 1, 2]

full:
  - model.n: [200, 1000, 5000]

figures:
  - {name: growth, x: model.n, y: [cut, seconds], hue: method, log: [x, seconds]}
