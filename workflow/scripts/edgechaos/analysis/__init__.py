"""Reweighting, errors, fits and claims: tables in, tables out."""
