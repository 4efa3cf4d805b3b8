# Communities and degrees that follow power laws. Needs the extra peers.
name: lfr
n: 5000
mixing: 0.3           # the share of each vertex's edges that leave its community
degree: 20
max_degree: 50
degree_exponent: 2.0
min_size: 20
max_size: 100
size_exponent: 1.0
