"""Maximum flow between sets of terminals, and its paths."""
