# Tunes the paper's κ, d and T with Optuna. From this folder, with the extra `tune`:
#   semicut run --config-name tune
defaults:
  - config
  - override method: paper
  - override hydra/sweeper: optuna
  - _self_

model:
  n: 2000
  interior: geometric
  degree_across: 0.3
# One metric, or several for the trials that no other beats in all of them.
objective_metric: [cut, arcs_visited]

hydra:
  mode: MULTIRUN
  sweeper:
    direction: [minimize, minimize]
    n_trials: 30
    n_jobs: 1
    sampler: {seed: 0}
    params:
      method.kappa: tag(log, interval(0.25, 4))
      method.d: choice(4, 8, 16)
      method.T: int(interval(2, 20))
