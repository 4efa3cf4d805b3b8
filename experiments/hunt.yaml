title: The hunt
question: What is the worst that an adversary who searches the model's legal moves can do to each method?

# Each method is hunted by itself. The search never sees these seeds, which confirm what it finds.
common:
  model.interior: &interiors [random, geometric, powerlaw, cliques, blocks, pockets, tails, torus, hypercube, hubs, decoy]
  model.interior_b: *interiors
  model.strength: [0.3, 1, 3, 8]
  model.degree_inside: [4, 8, 12, 20]
  model.degree_across: [0.1, 0.3, 1, 2, 4]
  model.a: [0.3, 0.4, 0.5]
  model.cross: [random, pie]
  model.delete_random: [0, 0.5]
  model.delete_targeted: [0, 0.5, 0.9]

full:
  - {model.n: "${params.n}", method: [semicut, paper, sherman, cut_matching, spectral, metis, kahip, kaminpar], seed: range(seeds)}
quick:
  - {model.n: 200, method: [semicut, spectral], seed: [0, 1]}

search:
  draws: 44
  rounds: 5
  leaders: 3
  changes: 2
  references: [{method: semicut}, {method: metis, method.refine: true}, {method: kaminpar}]
  judges:
    - {method: semicut, certify: true}
    - {method: spectral, method.refine: true}
    - {method: kahip, method.refine: true}
  quick: {draws: 4, rounds: 1, leaders: 1, changes: 1, references: [{method: semicut}], judges: [{method: semicut, certify: true, certify_preset: fast}]}
