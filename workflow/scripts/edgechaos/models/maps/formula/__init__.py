"""Formulas in x are parsed into trees and differentiated, and never executed."""
