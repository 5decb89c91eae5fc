"""This package reads a config, and checks each key against its limits."""
