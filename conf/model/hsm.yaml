# The semi-random hierarchical stochastic model.
name: hsm
n: 1000
p_min: 0.002          # the edge probability at the root
depth: 4
growth: 4.0           # the probability's factor from one level to the next
shape: balanced       # or skewed
delete_random: 0.0    # shares of the edges that the adversary deletes
delete_targeted: 0.0
