"""Monte Carlo over networks. Compiled, and free of I/O."""
