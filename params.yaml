# Each study's parameters, for `dvc exp run -S knobs.seeds=5`. In a study file, `${params.NAME}`
# stands for its entry here, and `range(seeds)` counts to its `seeds`.
theorem: {seeds: 1, balance: 0.2}
scaling: {seeds: 1, degree_inside: 20}
mechanism: {seeds: 2, n: 2000}
adversaries: {seeds: 3, n: 6000}
hunt: {seeds: 5, n: 3000}
hunt_sharp: {seeds: 3, n: 2000}
sparsest: {seeds: 2, n: 3000}
knobs: {seeds: 3, n: 4000}
ablation: {seeds: 5, n: 4000}
hierarchy: {seeds: 2, n: 1000}
recovery: {seeds: 3, n: 10000}
real: {seeds: 3, imbalance: 0.05}
