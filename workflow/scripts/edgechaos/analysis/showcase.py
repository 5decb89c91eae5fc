"""Chooses the network that Figure 5 shows from those that were found."""

import numpy as np
import pandas as pd

from edgechaos.analysis.errors import log10_mean
from edgechaos.analysis.example import alternation, choose
from edgechaos.analysis.frames import CASE, rows_of
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.networks import Networks
from edgechaos.models.maps.orbit import orbits
from edgechaos.models.maps.sensitivity import sensitivities


def _networks(rows: pd.DataFrame) -> Networks:
    """Return the networks of rows that have one size."""
    return Networks.from_columns(rows, rows.N.iloc[0], rows.k.iloc[0])


def with_gamma(rows: pd.DataFrame, dynamics: Dynamics, links_only: bool) -> pd.DataFrame:
    """Return the rows of stored networks, each with its γ."""
    gamma = pd.Series(np.nan, rows.index)
    for _, own in rows.groupby(["N", "k"]):
        gamma[own.index] = sensitivities(dynamics, _networks(own), links_only)
    return rows.assign(gamma=gamma)


def _rarity(network: pd.Series, robust: pd.DataFrame) -> dict[str, float]:
    """Return log10 of the share of all networks that are stable, and at least as robust."""
    own = rows_of(robust, network[CASE].to_dict())
    masses = (own.mass * (own.gamma <= network.gamma)).groupby(own.replica).sum().to_numpy()
    return log10_mean(masses * len(masses)).columns("log10_p")


def showcase(found: pd.DataFrame, robust: pd.DataFrame, dynamics: Dynamics) -> pd.DataFrame:
    """Return the row of the chosen network, with its rarity and the phase of each node."""
    chosen = choose(found, papers_model=dynamics == Dynamics())
    (states,) = orbits(dynamics, _networks(chosen))
    return chosen.assign(phase=[alternation(states)], **_rarity(chosen.iloc[0], robust))
