# METIS. Needs the extra peers.
name: metis
preset: default
refine: false
