"""A user's network file: its formats, and the rules that make a wiring of it."""
