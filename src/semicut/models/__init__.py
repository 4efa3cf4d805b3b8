"""The semi-random models: a planted cut, and a planted hierarchy."""
