# `dvc repro` runs each study whose code or definition has changed, and redraws its report.
# Git holds the outputs (cache: false), and a stage never deletes them first (persist: true).
vars:
  - studies: [scaling, theorem, adversaries, knobs, ablation, hierarchy, real]

stages:
  run:
    foreach: ${studies}
    do:
      cmd: semicut run experiment=${item} report=false track=false
      deps:
        - experiments/${item}.yaml
        - conf
        # The sources of the code version.
        - src/semicut/__init__.py
        - src/semicut/api
        - src/semicut/baselines
        - src/semicut/bounds
        - src/semicut/certificate
        - src/semicut/checks.py
        - src/semicut/cuts
        - src/semicut/errors.py
        - src/semicut/flow
        - src/semicut/formats
        - src/semicut/graph
        - src/semicut/jit.py
        - src/semicut/lab/measure
        - src/semicut/linalg
        - src/semicut/models
        - src/semicut/monitor.py
        - src/semicut/sdp
        - src/semicut/team.py
        - src/semicut/trees
      outs:
        - results/${item}/runs: {cache: false, persist: true}
        - results/${item}/study.json: {cache: false, persist: true}

  report:
    cmd: semicut report
    deps:
      - src/semicut/lab/reports
      - src/semicut/lab/style.py
      - results/scaling/runs
      - results/theorem/runs
      - results/adversaries/runs
      - results/knobs/runs
      - results/ablation/runs
      - results/hierarchy/runs
      - results/real/runs
    outs:
      - results/report.html: {cache: false, persist: true}
      - results/scaling/report: {cache: false, persist: true}
      - results/theorem/report: {cache: false, persist: true}
      - results/adversaries/report: {cache: false, persist: true}
      - results/knobs/report: {cache: false, persist: true}
      - results/ablation/report: {cache: false, persist: true}
      - results/hierarchy/report: {cache: false, persist: true}
      - results/real/report: {cache: false, persist: true}
