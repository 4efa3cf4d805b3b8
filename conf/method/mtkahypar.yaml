# Mt-KaHyPar. Needs the extra peers.
name: mtkahypar
preset: default
refine: false
