# igraph's Leiden on modularity, until it converges.
name: leiden
