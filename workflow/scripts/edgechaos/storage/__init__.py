"""The files that are written: their format, and how they survive a crash."""
