"""The algorithm of Cohen-Addad, d'Orsi and Mousavifar.

Read it from the outside in: `outer_loop` (Theorem 1.2), `weights_loop` (matrix multiplicative
weights on `program`), the `oracles`, then `carving` (heavy-vertex removal). Names such as
`lemma:jl` are the labels of the paper's source. What is ours lies in `additions`, which nothing
else here imports. docs/paper.md lists the departures.
"""
