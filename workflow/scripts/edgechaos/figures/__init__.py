"""One module a figure. They read tables and compute no science."""
