title: Reading
question: Is every public graph read rightly, and a large file as fast as igraph reads it?

common: {method: probe}

# The sampled graphs have ten edges a vertex.
full:
  - &public
    part: public
    model: file
    model.listed: ""
    model.weights: ignore
    method.function: semicut.lab.measure.probes.reading:misread
  - &tenth
    part: sizes
    model.n: 100000
    model.degree_inside: 16
    method.function: semicut.lab.measure.probes.reading:speed
    method.kind: [edge list, METIS file, weighted CSV with CRLF]
  - {<<: *tenth, part: [sizes, large], model.n: 1000000}
quick:
  - *public
  - {<<: *tenth, model.n: 200}
  - {<<: *tenth, part: [sizes, large], model.n: 2000}

targets:
  - name: public graphs misread
    value: count(public.misread > 0)
    at_most: 0
    detail: {graphs: count(public.misread), wrong: names(public.misread > 0)}
  - name: "{kind}: time / igraph's"
    each: [method.kind]
    value: max(large.seconds / large.igraph_seconds)
    at_most: 1
    detail: {edges: max(large.m), seconds: max(large.seconds), igraph_seconds: max(large.igraph_seconds)}
  - name: "{kind}: time per edge / that at a tenth of the size"
    each: [method.kind]
    value: growth(sizes.seconds / sizes.m)
    at_most: 1.5
    detail: {seconds: max(large.seconds), seconds_at_a_tenth: min(sizes.seconds)}
  - name: "{kind}: memory per edge / that at a tenth of the size"
    each: [method.kind]
    value: growth(sizes.peak_bytes / sizes.m)
    at_most: 1.5
    detail: {bytes_per_edge: max(large.peak_bytes / large.m)}
