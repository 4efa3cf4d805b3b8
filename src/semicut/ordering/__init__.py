"""Vertex separators, and orderings that keep a Cholesky factor sparse."""
