"""The balanced-cut SDP: its low-rank start, the weights loop and the oracles."""
