"""This package turns tables into tables: it reweights, estimates errors, fits and judges claims."""
