"""Coarsening: cluster the vertices, contract the clusters, and repeat."""
