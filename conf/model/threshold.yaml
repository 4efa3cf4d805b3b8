# Two equal blocks at a multiple of a known threshold of recovery.
function: semicut.models.thresholds:threshold_instance
n: 10000
recovery: detection   # or exact
signal: 1.0           # (a - b)² / 2(a + b), or (√a - √b) / √2
density: 5.0          # the mean degree, or b
interior: random
