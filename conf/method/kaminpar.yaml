# KaMinPar. Needs the extra peers.
name: kaminpar
preset: default
refine: false
