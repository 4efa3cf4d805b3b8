# The textbook cut-matching game, a yardstick for paper and sherman.
name: cut_matching
refine: false
T: null               # rounds; null is 40
