# k planted parts, under the adversaries of model=planted.
name: sbm
n: 10000
k: 8
size_ratio: 1.0       # the largest part over the smallest; the sizes fall geometrically
degree_across: 4.0
degree_inside: 20.0
interior: random      # as for planted; several joined by + go to the parts in turn
options: {}
strength: 1.0
cross: random
delete_random: 0.0
delete_targeted: 0.0
