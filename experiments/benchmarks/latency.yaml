title: Waiting for an answer
question: How soon does the command answer at first, later, at a time limit and on Ctrl-C?

common: {model.interior: cliques, model.degree_inside: 8}

full:
  - &limited
    part: limited
    model.n: 1000000
    method: [semicut, paper]
    method.preset: strong
    time_limit: 2
  - &interrupted
    part: interrupted
    model.n: 1000000
    method: probe
    method.function: semicut.lab.measure.probes.latency:interrupt
    method.delay: [2, 4, 6, 10]
  - &small
    part: small
    model.n: 1000
    method: probe
    method.function: semicut.lab.measure.probes.latency:start_up
    method.cold: true
quick:
  - {<<: *limited, model.n: 2000, time_limit: 0.1}
  - {<<: *interrupted, model.n: 2000, method.delay: [0.1, 0.5]}
  - {<<: *small, method.cold: false}

targets:
  - name: "{method}, {m:,} edges: seconds at time_limit {time_limit:g}"
    each: [method]
    value: max(limited.seconds)
    at_most: 2.5
  - {name: "first run on a small file, compiling: seconds", value: max(small.first_seconds), at_most: 60}
  - {name: "later runs on a small file: seconds", value: max(small.seconds), at_most: 1.5}
  - name: "Ctrl-C on {m:,} edges: longest seconds to exit"
    value: worst(interrupted.seconds)
    at_most: 2
