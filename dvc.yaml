# `dvc repro` runs each study whose code, definition or parameters have changed, and redraws its
# report. Git holds the outputs (cache: false), and a stage never deletes them first (persist: true).
vars:
  # Each study's packages, beyond those that all of them use. DVC cannot splice in a list, so every
  # study fills three places, naming a package that all use where it needs fewer.
  - studies:
      theorem: &none {a: errors.py, b: checks.py, c: lab/provenance.py}
      scaling: *none
      mechanism: *none
      adversaries: *none
      hunt: &proving {a: bounds, b: certificate, c: lab/runner/hunt.py}
      hunt_sharp: *proving
      sparsest: {<<: *none, a: sparsest}
      knobs: *none
      ablation: *none
      hierarchy: {<<: *none, a: sparsest, b: trees}
      recovery: {<<: *none, a: communities}
      real: {<<: *none, a: bounds, b: certificate}

stages:
  run:
    foreach: ${studies}
    do:
      cmd: semicut run experiment=${key} report=false track=false require_all=true
      params:
        - ${key}
      deps:
        - experiments/${key}.yaml
        - conf
        - src/semicut/${item.a}
        - src/semicut/${item.b}
        - src/semicut/${item.c}
        - src/semicut/api
        - src/semicut/baselines
        - src/semicut/checks.py
        - src/semicut/coarsening
        - src/semicut/errors.py
        - src/semicut/flow
        - src/semicut/formats
        - src/semicut/graph
        - src/semicut/initial
        - src/semicut/lab/config
        - src/semicut/lab/measure
        - src/semicut/lab/provenance.py
        - src/semicut/linalg
        - src/semicut/models
        - src/semicut/paper
        - src/semicut/partitioning
        - src/semicut/refinement
        - src/semicut/runtime
        - src/semicut/state
      outs:
        - results/${key}/records.jsonl: &kept {cache: false, persist: true}
        - results/${key}/study.json: *kept

  report:
    cmd: semicut report
    deps:
      - experiments
      - src/semicut/lab/reports
      - src/semicut/drawing/style.py
      - results/theorem/records.jsonl
      - results/scaling/records.jsonl
      - results/mechanism/records.jsonl
      - results/adversaries/records.jsonl
      - results/hunt/records.jsonl
      - results/hunt_sharp/records.jsonl
      - results/sparsest/records.jsonl
      - results/knobs/records.jsonl
      - results/ablation/records.jsonl
      - results/hierarchy/records.jsonl
      - results/recovery/records.jsonl
      - results/real/records.jsonl
    outs:
      - results/report.html: *kept
      - results/theorem/report: *kept
      - results/scaling/report: *kept
      - results/mechanism/report: *kept
      - results/adversaries/report: *kept
      - results/hunt/report: *kept
      - results/hunt_sharp/report: *kept
      - results/sparsest/report: *kept
      - results/knobs/report: *kept
      - results/ablation/report: *kept
      - results/hierarchy/report: *kept
      - results/recovery/report: *kept
      - results/real/report: *kept

metrics:
  - results/theorem/report/metrics.json
  - results/scaling/report/metrics.json
  - results/mechanism/report/metrics.json
  - results/adversaries/report/metrics.json
  - results/hunt/report/metrics.json
  - results/hunt_sharp/report/metrics.json
  - results/sparsest/report/metrics.json
  - results/knobs/report/metrics.json
  - results/ablation/report/metrics.json
  - results/hierarchy/report/metrics.json
  - results/recovery/report/metrics.json
  - results/real/report/metrics.json

plots:
  - results/theorem/report/constant.png
  - results/scaling/report/scaling.png
  - results/mechanism/report/mechanism.png
  - results/adversaries/report/adversaries.png
  - results/hunt/report/worst_cases.png
  - results/hunt_sharp/report/worst_cases.png
  - results/sparsest/report/sparsest.png
  - results/knobs/report/kappa.png
  - results/ablation/report/ablation.png
  - results/hierarchy/report/hierarchy.png
  - results/recovery/report/detection.png
  - results/real/report/real.png
