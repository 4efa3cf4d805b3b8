"""Cuts of least ratio cut / (w(S)·w(V∖S)), in one graph or in thousands at once."""
