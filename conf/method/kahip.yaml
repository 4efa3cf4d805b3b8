# KaHIP. Needs the extra peers.
name: kahip
preset: default
refine: false
