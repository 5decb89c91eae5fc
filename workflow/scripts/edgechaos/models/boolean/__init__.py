"""The dynamics of Boolean rules, for thousands of starts at once. It knows nothing of files."""
