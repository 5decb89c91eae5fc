"""Weighted samples of networks and their λ, as tables store them."""

from typing import Any

import numpy as np

from edgechaos.models.maps.networks import Networks
from edgechaos.sampling.sample import Sample


def sample_in(table: Any, N: int, k: int) -> Sample:
    return Sample(Networks.from_columns(table, N, k), table["lambda"], table["log_mass"])


def columns_of(sample: Sample) -> dict[str, np.ndarray]:
    return {"lambda": sample.values, "log_mass": sample.log_mass, **sample.members.columns()}


def distinct(sample: Sample) -> Sample:
    """Merge the copies of each network, which a walker left by staying put, and their masses."""
    sources, weights, starts = sample.members
    links = np.concatenate([sources, weights], axis=2).reshape(sample.size, -1)
    rows = np.hstack([links, starts])
    _, first, group = np.unique(rows, axis=0, return_index=True, return_inverse=True)
    log_mass = np.full(len(first), -np.inf)
    np.logaddexp.at(log_mass, group.ravel(), sample.log_mass)
    return sample.take(first)._replace(log_mass=log_mass)


def spliced(walked: Sample, deep: Sample, splice: float) -> Sample:
    """Put the networks of ``deep`` in place of those that the walk found below that value."""
    return walked.take(~(walked.values < splice)).joined(deep.below(splice))
