title: Real graphs
question: How close to optimal are the cuts, provably, and how do the paper and the peers compare?

# Name one or more folders in SEMICUT_GRAPHS, joined as in PATH, or in model.path.
common:
  model: file
  model.path: ${oc.env:SEMICUT_GRAPHS,null}
  imbalance: ${params.imbalance}

full:
  - {method: semicut, seed: 0, certify: true}
  - {method: &all [semicut, paper, sherman, cut_matching, spectral, metis, kahip, kaminpar], seed: range(seeds)}
quick:
  - {model.smallest: 1, method: semicut, seed: 0, certify: true, certify_preset: fast}
  - {model.smallest: 1, method: *all, seed: 0}

figures:
  - {name: real, x: model.path, y: [cut_over_known, cut_over_bound, seconds], log: [y], where: not certify, caption: Bisections. The bound is the one that semicut proves.}
