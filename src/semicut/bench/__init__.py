"""Benchmarks that set semicut beside its peers. Each suite is a module with `run(options)`."""
