"""Meshes, each read as its dual graph."""
