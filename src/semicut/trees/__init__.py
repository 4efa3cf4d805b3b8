"""Hierarchical clusterings of low Dasgupta cost."""
