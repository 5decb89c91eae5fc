"""How the physics gets onto vector units: the code generator, the vector type, the cache."""
