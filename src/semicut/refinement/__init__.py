"""Refinement: local searches that improve a partition or restore its balance."""
