title: Many parts
question: How do cut and time compare with METIS's k-way mode, on the Walshaw graphs?

common:
  model: file
  model.listed: walshaw/
  imbalance: 0.03
  seed: range(seeds)
  scipy_input: true

full:
  - &presets
    parts: [8, 64]
    for_contender:
      - {part: fast, method.preset: fast, repeats: 3}
      - {part: default}
      - {part: METIS k-way, method: rival, method.peer: METIS k-way, repeats: 3}
      - {part: other peers, method: rival, method.peer: [KaMinPar, Mt-KaHyPar], seed: 0}
  - &strong
    parts: 8
    seed: 0
    for_contender: [{part: strong, method.preset: strong}, {part: KaHIP strong, method: rival, method.peer: KaHIP strong}]
  - &few
    parts: [3, 16]
    for_contender: [{part: few}, {part: METIS, method: rival, method.peer: [METIS, METIS k-way]}]
quick:
  - {<<: *presets, model.smallest: 1, parts: 8}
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
  - &cut
    name: "{of}: cut / METIS k-way"
    of: [fast]
    value: geomean({of}.cut / METIS k-way.cut)
    at_most: 0.98
    detail: {loses on: "names({of}.cut / METIS k-way.cut > 1)"}
  - {<<: *cut, of: [default], at_most: 0.92}
  - &time {name: "{of}: time / METIS k-way", of: [fast], value: "geomean({of}.seconds / METIS k-way.seconds)", at_most: 1.5}
  - {<<: *time, of: [default], at_most: 15}
  - name: "{of}, {parts} parts: cut / METIS k-way"
    of: [fast, default, strong, KaMinPar, Mt-KaHyPar, KaHIP strong]
    each: [parts]
    value: geomean({of}.cut / METIS k-way.cut)
    detail: {time: "geomean({of}.seconds / METIS k-way.seconds)"}
  - {name: "strong: cut / KaHIP strong", value: geomean(strong.cut / KaHIP strong.cut), at_most: 0.97}
  - {name: "strong: time / KaHIP strong", value: geomean(strong.seconds / KaHIP strong.seconds), at_most: 5}
