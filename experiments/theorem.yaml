title: Theorem 1.2
question: Is the cut within a constant of η|A||B|, and balanced, on both sides of the threshold for η?

# Dense sides keep the random cut well above the planted one. The balance asked for is loose,
# so that the balance achieved is the method's own.
common:
  model: planted
  model.n: 1000
  model.degree_inside: ${model.n}
  balance: 0.2
  method: [semicut, paper, random]
  seed: [0, 1, 2]

full:
  - {part: n below, model.n: [500, 2000, 8000, 32000], model.degree_inside: 30, model.eta: "${eta_threshold:${model.n},0.02}"}
  - {part: n above, model.n: [250, 500, 1000, 2000], model.eta: "${eta_threshold:${model.n},1}"}
  - {part: a below, model.a: [0.25, 0.3, 0.4, 0.5], model.n: 2000, model.degree_inside: 30, model.eta: "${eta_threshold:${model.n},0.02}"}
  - {part: a above, model.a: [0.25, 0.3, 0.4, 0.5], model.eta: "${eta_threshold:${model.n},1}"}
  - part: eta
    model.eta:
      - ${eta_threshold:${model.n},0.01}
      - ${eta_threshold:${model.n},0.1}
      - ${eta_threshold:${model.n},0.3}
      - ${eta_threshold:${model.n},1}
      - ${eta_threshold:${model.n},2}
quick:
  - {part: n below, model.n: [100, 200], model.degree_inside: 20, model.eta: "${eta_threshold:${model.n},0.02}", seed: [0, 1]}
  - {part: n above, model.n: [60, 120], model.eta: "${eta_threshold:${model.n},1}", seed: [0, 1]}
  - {part: a below, model.a: [0.3, 0.5], model.n: 100, model.degree_inside: 20, model.eta: 0.01, seed: 0}
  - {part: a above, model.a: [0.3, 0.5], model.n: 60, model.eta: "${eta_threshold:${model.n},1}", seed: 0}
  - {part: eta, model.n: 60, model.eta: [0.05, 0.6], seed: 0}
