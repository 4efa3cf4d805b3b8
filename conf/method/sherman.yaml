# Sherman's algorithm: the paper's without heavy-vertex removal and later phases.
name: sherman
refine: false
additions: null
kappa: null           # null is the default; any other setting of the paper may be added
d: null
p: null
T: null
epsilon: null
delta: null
alpha: null
