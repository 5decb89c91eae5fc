"""One module a study: its table, and the verdicts drawn from it."""
