"""Small samples that stand for a walk's stored networks, for measurements that are dear."""

import numpy as np

from edgechaos.sampling.sample import Sample
from edgechaos.stability.stored import distinct

_DEEPEST = 10  # deeper networks are favoured no further, and λ = −∞ gets a finite share


def of_the_stable(walked: Sample, count: int, rng: np.random.Generator) -> Sample:
    """Choose at most ``count`` different networks, with the mass of all the stable ones."""
    stable = walked.below(0)
    return distinct(stable.resampled(count, rng)) if stable.size > 0 else stable


def of_both_sides(walked: Sample, stable: int, chaotic: int, rng: np.random.Generator) -> Sample:
    """Choose so many networks with λ < 0, and then so many with λ > 0, if there are any."""
    chosen = walked.emptied()
    for side, count in ((walked.values < 0, stable), (walked.values > 0, chaotic)):
        if side.any():
            chosen = chosen.joined(walked.take(side).resampled(count, rng))
    return chosen


def favouring_depth(sample: Sample, count: int, rng: np.random.Generator) -> Sample:
    """Choose at most ``count`` different networks, with the expected mass of all the stable ones.

    The few networks far below 0 make much of the mean distance, and most of its error. So half of
    the choices go by mass and half by mass times depth, and each mass is corrected for that.
    """
    stable = sample.below(0)
    if stable.size == 0:
        return stable
    depth = np.minimum(-stable.values, _DEEPEST)
    mass = np.exp(stable.log_mass - stable.log_mass.max())
    log_favour = np.log(depth + np.average(depth, weights=mass))
    chosen, log_mass = stable.scaled(log_favour).choose(count, rng, np.argsort(stable.values))
    return distinct(stable.take(chosen)._replace(log_mass=log_mass - log_favour[chosen]))
