# The paper's algorithm. Our additions are off unless they are asked for.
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
