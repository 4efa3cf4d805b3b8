"""The study's runs as a DataFrame."""

import semicut

runs = semicut.load_runs("ladders")
print(runs.groupby(["method", "model.n"])[["cut", "worst_try", "seconds"]].mean())
