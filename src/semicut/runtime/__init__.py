"""Compilation, vector intrinsics, threads, deadlines and traces."""
