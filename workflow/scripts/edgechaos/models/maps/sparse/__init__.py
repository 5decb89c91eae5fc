"""Many draws of one wiring, in time and memory that grow with its links.

Rows are not padded to the largest in-degree, eight draws advance together, and one compilation
serves every wiring. The orbits are those of the other kernels, bit for bit.
"""

KNOCKOUT_STEPS = 100  # for which an orbit is watched after a loss
