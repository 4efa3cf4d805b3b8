title: Recovery of communities
question: Are planted communities found as soon as theory allows, with and without an adversary?

common: {task: cluster, seed: range(seeds)}

full:
  - &detection
    part: detection
    model: threshold
    model.n: ${params.n}
    model.signal: [0.6, 0.8, 1.0, 1.2, 1.4, 1.6, 2.0, 2.4]
    model.density: [3, 6, 12]
    model.interior: [random, pockets]
    method: [semicut, spectral]
  - &exact
    <<: *detection
    part: exact
    model.recovery: exact
    model.n: 2000
    model.signal: [0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.4]
    model.density: [0.5, 2]
    seed: range(2 * seeds)
  - &blocks
    part: blocks
    model: sbm
    model.n: 3000
    model.k: 5
    model.size_ratio: 4
    model.interior: [random, geometric, powerlaw, cliques, blocks, pockets, tails]
    for_method: &methods [{method: [semicut, spectral, leiden, infomap]}, {clusters: null}]
  # Name a folder with an index.csv in SEMICUT_NETWORKS or model.path.
  - &networks
    part: networks
    model: file
    model.path: ${oc.env:SEMICUT_NETWORKS,null}
    model.listed: real/
    model.labels: listed
    model.largest_component: true
    for_method: *methods
quick:
  - {<<: *detection, model.n: 400, model.signal: [0.2, 4], model.density: 8, seed: 0}
  - {<<: *exact, model.n: 200, model.signal: [0.3, 1.6], model.density: 1, seed: 0}
  - {<<: *blocks, model.n: 300, model.interior: [random, cliques], seed: 0}
  - {<<: *networks, model.smallest: 1, seed: 0}

figures:
  - {name: blocks, x: family, y: ari, where: part == 'blocks', caption: Five planted parts of uneven sizes.}
  - {name: networks, x: model.path, y: ari, where: part == 'networks', caption: Networks with known labels.}
  - &onset
    name: detection
    x: model.signal
    y: overlap
    hue: method
    col: model.density
    row: family
    where: part == 'detection'
    mark: 0.1
    finding: onset
    caption: Overlap with the planted sides. Theory allows detection above a signal of 1.
  - {<<: *onset, name: exact, y: exact, where: part == 'exact', mark: 0.5, caption: Theory allows exact recovery above a signal of 1.}
