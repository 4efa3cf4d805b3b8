# `dvc repro` runs each study whose code or definition has changed, and redraws its report.
# Git holds the outputs (cache: false), and a stage never deletes them first (persist: true).
vars:
  - studies: [scaling, theorem, adversaries, hunt, knobs, mechanism, ablation, hierarchy, recovery, real]

stages:
  run:
    foreach: ${studies}
    do:
      cmd: semicut run experiment=${item} report=false track=false
      deps:
        - experiments/${item}.yaml
        - conf
        - src/semicut/lab/runner/hunt.py
        # The sources of the code version.
        - src/semicut/__init__.py
        - src/semicut/api
        - src/semicut/baselines
        - src/semicut/bounds
        - src/semicut/certificate
        - src/semicut/checks.py
        - src/semicut/coarsening
        - src/semicut/communities
        - src/semicut/errors.py
        - src/semicut/flow
        - src/semicut/formats
        - src/semicut/graph
        - src/semicut/initial
        - src/semicut/lab/config
        - src/semicut/lab/measure
        - src/semicut/linalg
        - src/semicut/models
        - src/semicut/paper
        - src/semicut/partitioning
        - src/semicut/refinement
        - src/semicut/runtime
        - src/semicut/sparsest
        - src/semicut/state
        - src/semicut/trees
      outs:
        - results/${item}/records.jsonl: {cache: false, persist: true}
        - results/${item}/study.json: {cache: false, persist: true}

  report:
    cmd: semicut report
    deps:
      - src/semicut/lab/reports
      - src/semicut/lab/style.py
      - results/scaling/records.jsonl
      - results/theorem/records.jsonl
      - results/adversaries/records.jsonl
      - results/hunt/records.jsonl
      - results/knobs/records.jsonl
      - results/mechanism/records.jsonl
      - results/ablation/records.jsonl
      - results/hierarchy/records.jsonl
      - results/recovery/records.jsonl
      - results/real/records.jsonl
    outs:
      - results/report.html: {cache: false, persist: true}
      - results/scaling/report: {cache: false, persist: true}
      - results/theorem/report: {cache: false, persist: true}
      - results/adversaries/report: {cache: false, persist: true}
      - results/hunt/report: {cache: false, persist: true}
      - results/knobs/report: {cache: false, persist: true}
      - results/mechanism/report: {cache: false, persist: true}
      - results/ablation/report: {cache: false, persist: true}
      - results/hierarchy/report: {cache: false, persist: true}
      - results/recovery/report: {cache: false, persist: true}
      - results/real/report: {cache: false, persist: true}
