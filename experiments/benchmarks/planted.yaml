title: Large planted cuts
question: How do cut and time compare with METIS's, and what does a second thread gain?

common:
  model.interior: [random, pockets]
  imbalance: 0.03
  seed: range(seeds)
  scipy_input: true
  # Our runs are short enough for a moment's noise to decide a ratio.
  repeats: 3

full:
  - model.n: 100000
    for_contender: &medium
      - &metis {part: METIS, method: rival, repeats: 1, scipy_input: false}
      - {part: medium fast, method.preset: fast}
  - model.n: 1000000
    for_contender: &large
      - *metis
      - {part: fast, method.preset: fast}
      - {part: default}
      - {part: fast on two, method.preset: fast, threads: 2}
      - {part: default on two, threads: 2}
quick:
  - {model.n: 200, for_contender: *medium}
  - {model.n: 2000, for_contender: *large}

targets:
  - name: "{interior}, n = {n:,}, {preset}: worst cut / planted"
    of: [medium fast, fast, default]
    each: [model.interior]
    value: max({of}.cut / {of}.planted_cut)
    at_most: 1.01
    detail: {METIS: max(METIS.cut / METIS.planted_cut)}
  - &time
    name: "{interior}, n = {n:,}, {preset}: time / METIS"
    of: [medium fast]
    each: [model.interior]
    value: median({of}.seconds / METIS.seconds)
    at_most: 0.5
    detail:
      seconds: median({of}.seconds)
      METIS seconds: median(METIS.seconds)
  - {<<: *time, of: [fast], at_most: 0.2}
  - {<<: *time, of: [default], at_most: 1.0}
  - name: "{interior}, n = {n:,}, {preset}: speed-up on two threads"
    of: [fast, default]
    each: [model.interior]
    value: median({of}.seconds / {of} on two.seconds)
    at_least: 1.5
    detail:
      cut / planted: max({of} on two.cut / {of} on two.planted_cut)
