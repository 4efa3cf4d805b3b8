"""Carrying out a sweep, here or through a launcher, so that nothing is lost."""
