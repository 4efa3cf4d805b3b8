title: Scaling
question: Do time and counted work grow near-linearly with the edges, and where do the methods' cuts differ?

common:
  model: planted
  model.degree_across: 1
  seed: [0, 1, 2]

# At 10.5 edges a vertex, the four largest sizes run from 10⁵ to 10⁷ edges.
full:
  - for_family: &both [{model.interior: [random, pockets]}]
    for_size: [{model.n: [300, 1000, 3000, 10000, 50000, 200000]}, {model.n: 1000000, seed: [0, 1]}]
    for_method: &fast
      - {method: [semicut, paper, metis]}
      - {method: probe, method.function: "semicut.lab.measure.probes.scale:product"}
  # This family misleads multilevel methods, as pockets mislead spectral ones.
  - for_family: &mixed [{model.interior: blocks, model.interior_b: powerlaw}]
    model.n: [300, 1000, 3000, 10000, 50000]
    for_method: *fast
  - {for_family: *both, <<: &slow {method: [sherman, spectral, random], model.n: [300, 1000, 3000, 10000]}}
  - {for_family: *mixed, <<: *slow}
  - {method: mmv, model.n: [16, 22, 30], model.degree_inside: 6}
quick:
  - {for_family: *both, for_method: *fast, model.n: [100, 300, 1000], seed: [0, 1]}
  - {for_family: *mixed, method: [sherman, spectral, random], model.n: [100, 300, 1000], seed: 0}
  - {method: mmv, model.n: 10, model.degree_inside: 3, seed: 0}
