title: Many parts
question: On the Walshaw graphs, does `strong` beat KaHIP strong, and `default` METIS at other numbers of parts?

common:
  model: file
  model.listed: walshaw/
  imbalance: 0.03
  seed: range(seeds)
  scipy_input: true

full:
  - &strong
    parts: 8
    seed: 0
    for_contender:
      # KaHIP puts no floor under a part.
      - {part: strong, method.preset: strong, shortfall: 1}
      - {part: KaHIP strong, method: rival, method.peer: KaHIP strong}
  - &few
    parts: [3, 16]
    for_contender: [{part: few}, {part: METIS, method: rival, method.peer: [METIS, METIS k-way]}]
quick:
  - {<<: *strong, model.smallest: 1, time_limit: 0.2}
  - {<<: *few, model.smallest: 2}

targets:
  - name: "{parts} parts: cut / METIS"
    each: [parts]
    value: geomean(few.cut / METIS.cut)
    at_most: 0.95
    detail:
      worst graph: max(few.cut / METIS.cut)
      time / METIS: geomean(few.seconds / METIS.seconds)
  - {name: "strong: cut / KaHIP strong", value: geomean(strong.cut / KaHIP strong.cut), at_most: 0.97}
  - name: "strong: worst cut / KaHIP strong"
    value: max(strong.cut / KaHIP strong.cut)
    at_most: 1.01
    detail: {"on": argmax(strong.cut / KaHIP strong.cut)}
  - {name: "strong: time / KaHIP strong", value: geomean(strong.seconds / KaHIP strong.seconds), at_most: 3}
