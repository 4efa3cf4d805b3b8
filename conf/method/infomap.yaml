# igraph's Infomap.
name: infomap
