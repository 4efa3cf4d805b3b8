title: Constraints
question: Are constrained partitions of the Walshaw graphs better than METIS's under the same constraint?

common:
  model: file
  model.listed: walshaw/
  model.largest_component: true
  method: probe
  seed: range(seeds)
  for_constraint:
    - {part: shares, method.function: "semicut.lab.measure.probes.constraints:shares"}
    - {part: connected, method.function: "semicut.lab.measure.probes.constraints:connected"}
    - {part: volume, method.function: "semicut.lab.measure.probes.constraints:volume"}
    - {part: sized volume, method.function: "semicut.lab.measure.probes.constraints:sized_volume"}
    - {part: weights, method.function: "semicut.lab.measure.probes.constraints:weights"}
    - {part: fixed, method.function: "semicut.lab.measure.probes.constraints:fixed"}
    - {part: repartition, method.function: "semicut.lab.measure.probes.constraints:repartition"}

full: [{}]
quick: [{model.smallest: 1}]

targets:
  - &ratio
    name: "{of}: ours / METIS's"
    of: [shares, connected, volume, sized volume, weights]
    value: geomean({of}.ours / {of}.theirs)
    at_most: 0.97
    detail: {worst graph: "max({of}.ours / {of}.theirs)", loses on: "names({of}.ours / {of}.theirs > 1)"}
  - {name: "weights: worst imbalance", value: worst(weights.excess), at_most: 0.03}
  - {<<: *ratio, name: "fixed: cut / the good partition's", of: [fixed], at_most: 1.05}
  - {name: "repartition: worst cut / the old one", value: max(repartition.ours / repartition.theirs), at_most: 1.1}
  - {name: "repartition: largest share moved", value: worst(repartition.moved), at_most: 0.06}
