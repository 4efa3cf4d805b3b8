"""The drivers, which run the phases in order, and their presets."""
