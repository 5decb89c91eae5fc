"""This package plans the jobs of a run, decides which are stale, and runs and follows them."""
