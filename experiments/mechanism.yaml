title: Mechanism
question: What do the paper's steps add to Sherman's and to the textbook game, and what do ours add?

# Every variant meets the same graphs and seeds, and runs to its own end.
common: {model: planted, method: paper, seed: range(seeds)}

full:
  - for_variant: &all
      - &alone {part: paper}
      - &plain {part: sherman, method: sherman}
      - &game {part: cut matching, method: cut_matching}
      - &ours {part: paper + ours, method.additions: true}
      - &heavy {part: no heavy-vertex removal, method.heavy_removal: false}
      - {part: no later phases, method.phases: 1}
      - {part: no chaining, method.chaining: false}
      - {part: no feedback, method.epsilon: 1.0e-9, method.T: 10}
      - {part: ours without the opening, method.additions: true, method.opening: 0}
      - {part: ours without graded terminals, method.additions: true, method.graded_terminals: false}
      - {part: ours without guided flows, method.additions: true, method.guided: false}
    for_adversary:
      - {model.interior: [random, geometric, powerlaw, cliques, blocks, pockets, tails, torus, hypercube, hubs, decoy]}
      - {model.cross: pie}
      - {model.delete_targeted: 0.5}
    for_point:
      - {model.n: "${params.n}", model.degree_across: [0.1, 1, 4]}
      - {model.n: 500, model.eta: "${eta_threshold:500,1}", model.degree_inside: 190, seed: 0}
  # Sharp points, of over two million edges each.
  - for_variant: [*alone, *plain, *game, *ours, *heavy]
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
    where: &four part in ['paper', 'sherman', 'cut matching', 'paper + ours']
    caption: The textbook game, Sherman's algorithm, the paper's, and the paper's with our additions.
  - {name: families, x: family, y: cut_over_known, hue: part, log: [y], where: *four, finding: none, caption: "The same, by adversary."}
  - name: paper_over_sherman
    x: regime
    y: [cut, arcs_visited]
    hue: regime
    log: [y]
    where: part == 'paper'
    against: part == 'sherman'
    caption: "The paper's contribution: its algorithm over Sherman's."
  - name: steps
    x: part
    y: cut
    hue: part
    col: regime
    log: [y]
    where: part.str.startswith('no ')
    against: part == 'paper'
    caption: The cut without one of the paper's steps, over the cut with all of them.
  - name: additions
    x: part
    y: [cut, arcs_visited]
    hue: part
    log: [y]
    where: part.str.startswith('ours ')
    against: part == 'paper + ours'
    caption: Cut and work without one of our additions, over those with all three.
  - {name: credit, x: stage, y: runs, hue: part, where: *four, caption: The step that found each cut.}
  - name: expansion
    x: eta_over_threshold
    y: attacked_expansion
    hue: model.cross
    col: model.n
    log: [x, y]
    mark: 10
    caption: Geometric expansion under an embedding built to break it. The definition allows 10.
