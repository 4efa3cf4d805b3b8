"""From the words of a command line to a validated list of runs."""
