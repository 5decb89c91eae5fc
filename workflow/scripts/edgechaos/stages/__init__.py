"""The stages of the paper. Each imports its numba and pandas in `run`, so planning is quick."""
