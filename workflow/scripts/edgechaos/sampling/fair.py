"""Small samples that stand for a walk's stored networks, for measurements that are dear."""

import numpy as np

from edgechaos.sampling.sample import Sample


def of_the_stable(walked: Sample, count: int, rng: np.random.Generator) -> Sample:
    """At most ``count`` different networks, with the mass of all the stable ones."""
    stable = walked.stable()
    return stable.resampled(count, rng).distinct() if stable.size > 0 else stable


def of_both_sides(walked: Sample, stable: int, chaotic: int, rng: np.random.Generator) -> Sample:
    """So many networks with λ < 0, and then so many with λ > 0, if there are any."""
    chosen = walked.emptied()
    for side, count in ((walked.values < 0, stable), (walked.values > 0, chaotic)):
        if side.any():
            chosen = chosen.joined(walked.take(side).resampled(count, rng))
    return chosen
