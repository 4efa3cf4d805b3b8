title: Real networks
question: Does the default preset match the best peer on networks of 1,000 vertices or more?

common:
  model: file
  model.listed: real/
  model.least_n: 1000
  imbalance: 0.03
  seed: range(seeds)
  for_contender:
    - {part: default, scipy_input: true}
    - part: peers
      method: rival
      method.peer: [METIS, METIS k-way, KaMinPar, KaMinPar strong, KaHIP fast social, KaHIP strong, KaHIP strong social]

full: [{}]
quick: [{model.smallest: 2}]

targets:
  - name: "{file}: cut / best peer"
    each: [model.path]
    value: mean(default.cut / peers.cut)
    detail:
      cut: mean(default.cut)
      seconds: mean(default.seconds)
      "{rival}": mean(peers.cut)
      its seconds: mean({rival}.seconds)
  - name: cut / best peer, geometric mean
    value: geomean(default.cut / peers.cut)
    at_most: 1.0
