"""Figures, tables and findings, computed from stored records. Nothing here solves."""
