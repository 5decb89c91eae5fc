"""Tables whose verdicts are known by construction."""

import numpy as np
import pandas as pd

from edgechaos.analysis.edge import SHARES
from edgechaos.analysis.joint import Population

CASE = {"N": 10, "k": 2, "a": 1.8, "epsilon": 0.1, "variant": "base", "wiring": "random"}
SIZES = np.array([4, 6, 8, 10, 14, 20])
SERIES = {"2": [[N, 2] for N in SIZES]}


def table(**columns):
    return pd.DataFrame({**CASE, **columns})


def stable(log10_p, error=0.01, **columns):
    values = {"p_stable": 10.0 ** np.asarray(log10_p), "log10_p": log10_p, "log10_p_err": error}
    return table(**{"N": SIZES, **values, "dof": 1e9, "converged": True, **columns})


def population(exponents, gammas, **features):
    replica = np.arange(len(exponents)) % 10
    mass = np.array([replica != left_out for left_out in range(-1, 10)], dtype=float)
    networks = pd.DataFrame({"lambda": exponents, "gamma": gammas, **features})
    return Population(networks, mass, np.zeros((len(exponents), 2)))


def shares(values, error=None, **columns):
    """Every reading of the share at the edge says the same."""
    errors = {} if error is None else {f"{name}_err": error for name in SHARES}
    return table(**{**dict.fromkeys(SHARES, values), **errors, "dof": 1e9, **columns})


def verdicts(rows):
    return [row.verdict for row in rows]
