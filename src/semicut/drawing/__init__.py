"""The figure style, and the pictures that `--plot` draws."""
