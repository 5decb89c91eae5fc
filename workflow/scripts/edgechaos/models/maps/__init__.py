"""Networks, their orbits, and λ, γ and Γ. Compiled, and free of I/O."""
