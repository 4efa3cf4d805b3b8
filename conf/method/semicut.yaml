# The whole pipeline.
name: semicut
preset: default       # fast, default or strong
refine: null          # null is on
low_rank_start: null  # true or false switches a stage; null leaves it to the preset
multilevel: null
paper_loop: null
kappa: null           # null is the default; any other setting of the paper may be added
d: null
p: null
T: null
epsilon: null
delta: null
alpha: null
