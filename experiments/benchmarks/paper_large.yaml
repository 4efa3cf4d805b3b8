title: The paper's algorithm as the graph grows
question: Does it still reach the planted cut at 4·10⁶ edges, and does its counted work grow no faster than m·ln²m?

common:
  method: paper
  model.degree_across: [1, 4]
  imbalance: 0.3333
  for_contender:
    - {part: paper}
    - {part: tight, method.additions: true, imbalance: 0.03}

# About 10⁵, 10⁶ and 4·10⁶ edges. Over that range m·ln²m is m^1.15.
full:
  - seed: [0, 1, 2, 3, 4]
    for_graph:
      - {model.interior: &free [random, geometric, powerlaw, cliques, blocks, pockets, tails, hubs, decoy], model.n: [9000, 90000]}
      - {model.interior: torus, model.n: [28800, 320000]}
      - {model.interior: hypercube, model.n: [16384, 131072]}
  - for_graph:
      - {model.interior: *free, model.n: 360000}
      - {model.interior: torus, model.n: 1155200}
      - {model.interior: hypercube, model.n: 524288}
quick:
  - {model.n: [200, 400, 800]}

targets:
  - &cut
    name: paper / planted cut, 4 across
    where: {model.degree_across: [4]}
    value: worst(paper.cut_over_planted)
    at_most: 1.1
    detail: {"on": argmax(paper.cut_over_planted), above 1.05: count(paper.cut_over_planted > 1.05), of: count(paper.cut)}
  - {<<: *cut, name: "paper / planted cut, 1 across", where: {model.degree_across: [1]}, at_most: 1.25}
  - name: tight / planted cut
    value: worst(tight.cut_over_planted)
    at_most: 1.05
    detail: {"on": argmax(tight.cut_over_planted), above 1.05: count(tight.cut_over_planted > 1.05), of: count(tight.cut)}
  - name: "exponent of paper's work, {interior}"
    each: [model.interior]
    value: exponent(paper.arcs_visited)
    at_most: 1.16
    detail: {most rounds: worst(paper.rounds)}
