"""Communities of free sizes; `search` is the driver."""
