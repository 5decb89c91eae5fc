"""Samplers, one to a file. They know an ensemble and an observable, and nothing else.

Begin at landscape.py, which says what those are.
"""
