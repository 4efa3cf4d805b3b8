title: Mechanism
question: What do the paper's steps add to Sherman's, and what do ours add to both?

# Every variant meets the same graphs and seeds, and runs to its own end.
common: {model: planted, method: paper, seed: range(seeds)}

full:
  - for_variant: &all
      - &ours {part: paper + ours}
      - &alone {part: paper alone, method.additions: false}
      - &both {part: sherman + ours, method: sherman, method.additions: true}
      - &plain {part: sherman alone, method: sherman}
      - &heavy {part: no heavy-vertex removal, method.heavy_removal: false}
      - {part: no later phases, method.phases: 1}
      - {part: no chaining, method.chaining: false}
      - {part: no opening (ours), method.opening: 0}
      - {part: no guided rounds (ours), method.guided: false}
      - {part: no projection cuts (ours), method.projection_cuts: false}
      - {part: no graded terminals (ours), method.graded_terminals: false}
      - {part: no flow across (ours), method.route_across: false}
    for_adversary:
      - {model.interior: [random, geometric, powerlaw, cliques, blocks, pockets, tails, torus, hypercube, hubs, decoy]}
      - {model.cross: pie}
      - {model.delete_targeted: 0.5}
    for_point:
      - {model.n: "${params.n}", model.degree_across: [0.1, 1, 4]}
      - {model.n: 500, model.eta: "${eta_threshold:500,1}", model.degree_inside: 190, seed: 0}
  # Sharp points, of over two million edges each.
  - for_variant: [*ours, *alone, *both, *plain, *heavy]
    model.interior: [random, geometric, cliques, blocks, pockets, tails, decoy]
    model.delete_targeted: 0.3
    model.n: 3000
    model.eta: ${eta_threshold:3000,1}
    model.degree_inside: 1450
    seed: 0
  # The control is a PIE cut of as many edges, which lie in dense bicliques.
  - &expansion
    part: expansion
    method: probe
    method.function: semicut.lab.measure.probes.expansion:attacked
    method.delta: 0.1
    model.cross: [random, pie]
    model.degree_inside: 0
    model.n: [2000, 10000]
    model.eta:
      - ${eta_threshold:${model.n},0.01}
      - ${eta_threshold:${model.n},0.03}
      - ${eta_threshold:${model.n},0.1}
      - ${eta_threshold:${model.n},0.3}
      - ${eta_threshold:${model.n},1}
      - ${eta_threshold:${model.n},1.5}
quick:
  - {for_variant: *all, model.n: 100, model.eta: [0.01, "${eta_threshold:100,1}"], model.interior: pockets, model.degree_inside: 40}
  - {<<: *expansion, model.n: 1000, model.eta: [0.01, 0.2]}

figures:
  - name: mechanism
    x: regime
    y: [cut_over_known, work_per_edge]
    hue: part
    log: [y]
    where: &four part.str.startswith('paper') or part.str.startswith('sherman')
    caption: Sherman's algorithm and the paper's, each without and with our additions.
  - {name: families, x: family, y: cut_over_known, hue: part, log: [y], where: *four, finding: none, caption: "The same, by adversary."}
  - name: paper_over_sherman
    x: regime
    y: [cut, arcs_visited]
    hue: regime
    log: [y]
    where: part == 'paper alone'
    against: part == 'sherman alone'
    caption: "The paper's contribution: its algorithm over Sherman's, both without our additions."
  - name: steps
    x: part
    y: cut
    hue: part
    col: regime
    log: [y]
    where: part.str.startswith('no ')
    against: part == 'paper + ours'
    caption: The cut without one step, over the cut with all of them.
  - {name: credit, x: stage, y: runs, hue: part, where: *four, caption: The step that found each cut.}
  - name: expansion
    x: eta_over_threshold
    y: attacked_expansion
    hue: model.cross
    col: model.n
    log: [x, y]
    mark: 10
    caption: Geometric expansion under an embedding built to break it. The definition allows 10.
