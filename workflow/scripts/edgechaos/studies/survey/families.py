"""Medians and shares over the models, with errors that allow for models being related.

Published models borrow from each other. Those that share many genes form a *family*, and whole
families are resampled. Models that share only an author cannot be told from their files.
"""

import math
from itertools import combinations, zip_longest
from typing import Literal

import networkx as nx
import numpy as np
import pandas as pd

from edgechaos.analysis.errors import Estimate

SHARED = 0.5  # of the smaller model's genes, for two to be of one family
LOOSELY = 0.25  # the same, for an error that the verdicts must bear too
_RESAMPLES = 2000
Average = Literal["median", "mean"]


def families(nodes: pd.DataFrame, shared: float) -> pd.Series:
    """Number the wirings so that any chain of related ones is alike."""
    genes = nodes.name.str.casefold().groupby(nodes.wiring, sort=False).agg(frozenset)
    related = nx.empty_graph(genes.index)
    for (one, ours), (other, theirs) in combinations(genes.items(), 2):
        if len(ours & theirs) >= shared * min(len(ours), len(theirs)):
            related.add_edge(one, other)
    groups = nx.connected_components(related)
    return pd.Series({name: number for number, group in enumerate(groups) for name in group})


def over_families(values: pd.Series, family: pd.Series, average: Average) -> Estimate:
    """Take the median or the mean of the models that have a value, with its bootstrap error."""
    values = values.dropna()
    numbers, of_family = values.to_numpy(float), family[values.index].to_numpy()
    groups = [numbers[of_family == each] for each in np.unique(of_family)]
    if len(groups) < 2:
        return Estimate(float(values.agg(average)) if groups else math.nan, math.nan, 1)
    picks = np.random.default_rng(0).integers(len(groups), size=(_RESAMPLES, len(groups)))
    padded = np.transpose(list(zip_longest(*groups, fillvalue=np.nan)))  # the average skips NaN
    resamples = pd.DataFrame(padded[picks].reshape(_RESAMPLES, -1))
    spread = np.std(resamples.agg(average, axis=1).to_numpy())
    error = spread * math.sqrt(len(groups) / (len(groups) - 1))
    if average == "mean":  # of shares, which may all be 0 or 1 by luck
        error = max(error, 1 / (len(groups) + 1) / 2)
    return Estimate(float(values.agg(average)), float(error), len(groups) - 1)
