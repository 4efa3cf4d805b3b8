"""A partition in progress: its labels, its limits and its cut."""
