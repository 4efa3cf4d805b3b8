# The exact-SDP algorithm of Makarychev, Makarychev and Vijayaraghavan. Needs the extra exact.
name: mmv
refine: false
