# A peer as benchmarks run it: timed on its own call, and its cut counts even if unbalanced.
# Needs the extra peers.
name: rival
peer: METIS
