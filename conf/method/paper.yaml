# The paper's algorithm alone.
name: paper
refine: false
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
