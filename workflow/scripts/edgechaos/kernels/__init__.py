"""What all compiled code shares: the cache of compilations, a vector type, and LLVM loops."""

LANES = 8  # doubles in a vector
