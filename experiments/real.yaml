title: Real graphs
question: How close to optimal are the cuts, provably, and how do the peers compare?

# Name one or more folders in SEMICUT_GRAPHS, joined as in PATH, or in model.path.
common:
  model: file
  model.path: ${oc.env:SEMICUT_GRAPHS,null}
  imbalance: 0.05

full:
  - {method: semicut, seed: 0, certify: true}
  - {method: semicut, seed: [1, 2]}
  - {method: [metis, kahip, kaminpar], seed: [0, 1, 2]}
quick:
  - {model.smallest: 2, method: semicut, seed: 0, certify: true, certify_preset: fast}
  - {model.smallest: 2, method: semicut, seed: 1}
  - {model.smallest: 2, method: [metis, kahip, kaminpar], seed: [0, 1]}
