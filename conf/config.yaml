defaults:
  - model: planted
  - method: semicut
  - _self_

# What a run computes. Changing any of these makes another run.
seed: 0                  # seeds the instance and the method
task: auto               # cut, cluster, sparsest or tree; auto goes by the model and the method
parts: null              # of a cut; null is k for model=sbm, and otherwise 2
clusters: known          # a number; null to choose one; known for that of the labels, if any
imbalance: null          # give one of these two; the default is imbalance 0.03,
balance: null            # or the planted cut's balance where that is lower
shortfall: null          # how far below its share a part may fall; null is the imbalance, 1 no floor
certify: false           # prove a lower bound, and log it with the gap
certify_preset: default
threads: 1
time_limit: null         # seconds after which the method returns its best so far
repeats: 1               # time a cut this often, and log the median
scipy_input: false       # start a cut from a SciPy matrix, to time its conversion, if vertices weigh 1
save_answer: false       # keep the partition and certificate, or the tree
tags: {}                 # labels of your own, as tags.NAME=VALUE, by which a benchmark groups its rows

# How a sweep is carried out.
size: full               # of a study: full or quick
timeout: 3600            # seconds after which a run is stopped and recorded as overrun
force: false             # repeat finished runs
require_all: false       # fail where a study would leave out absent graphs or methods
objective_metric: null   # what a sweeper such as Optuna is told of a trial; null is its cut or cost
track: true              # log to MLflow
report: true             # draw the figures afterwards
jobs: null               # how many jobs a launcher spreads the runs over
results: results         # the folder for records, reports and the MLflow store

hydra:
  output_subdir: null
  job:
    name: semicut
    chdir: false
