"""Each module here draws one figure from tables, and computes no science."""
