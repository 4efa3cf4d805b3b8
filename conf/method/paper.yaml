# The paper's algorithm, with our additions unless they are switched off.
name: paper
refine: false
additions: null
heavy_removal: null
chaining: null
opening: null
phases: null
work: null
kappa: null           # null is the default; any other setting of the paper may be added
d: null
p: null
T: null
epsilon: null
delta: null
alpha: null
