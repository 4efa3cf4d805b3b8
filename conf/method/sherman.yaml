# The paper's algorithm without heavy-vertex removal.
name: sherman
refine: false
kappa: null           # null is the default; any other setting of the paper may be added
d: null
p: null
T: null
epsilon: null
delta: null
alpha: null
