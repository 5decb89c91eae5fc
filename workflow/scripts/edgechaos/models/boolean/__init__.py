"""The dynamics of Boolean rules, for thousands of starts at once. It knows nothing of files."""

LANES = 2048  # runs that are computed at once
WIDEST_TABLE = 12  # inputs of a rule whose table is shuffled. It takes about 2^k operations a step
MOST_ENTRIES = 2**17  # in all such tables together
