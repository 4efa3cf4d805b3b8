# A random balanced cut, or a random tree.
name: random
refine: false
