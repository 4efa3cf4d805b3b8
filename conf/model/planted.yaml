# A random cut under monotone perturbations.
name: planted
n: 10000
a: 0.5                # the smaller side's share of the vertices
eta: null             # the probability of each cross edge; replaces degree_across
degree_across: 4.0
degree_inside: 20.0
interior: random      # random, geometric, powerlaw, cliques, blocks, hubs, pockets, tails, torus, hypercube,
                      # decoy, or your own function as FILE.py:NAME
interior_b: null      # the second side's interior, if it differs
options: {}           # the interior's own parameters, as model.options.NAME=VALUE
options_b: {}
strength: 1.0         # how pronounced the interior's misleading structure is
cross: random         # or pie, for a permutation-invariant cut
delete_random: 0.0    # shares of the cross edges that the adversary deletes
delete_targeted: 0.0
