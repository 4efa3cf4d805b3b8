"""The algorithm of Cohen-Addad, d'Orsi and Mousavifar, and nothing else.

Read it from the outside in: `outer_loop` (Theorem 1.2), `weights_loop` (matrix multiplicative
weights on `program`), the `oracles`, then `carving` (heavy-vertex removal). docs/paper.md maps
each statement of the paper to its function, and lists the departures.
"""
