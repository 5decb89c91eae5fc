"""γ of one replica's stored networks, and for a few of them how it grows with the horizon."""

from dataclasses import replace

import numpy as np

from edgechaos.model.sensitivity import sensitivities
from edgechaos.sampling.batches import Batches
from edgechaos.sampling.sample import Sample
from edgechaos.stages.common import dynamics_of, sample_columns, sample_of
from edgechaos.stages.job import Job

_FOR_HORIZONS = 16  # stable networks, and as many chaotic ones


def _merge_copies(sample: Sample) -> Sample:
    """A walker that stayed put was stored several times. One copy takes the mass of all."""
    links = np.concatenate([sample.sources, sample.weights], axis=2).reshape(len(sample.values), -1)
    _, first, group = np.unique(links, axis=0, return_index=True, return_inverse=True)
    log_mass = np.full(len(first), -np.inf)
    np.logaddexp.at(log_mass, group.ravel(), sample.log_mass)
    return sample.take(first)._replace(log_mass=log_mass)


def _gamma(job: Job, sample: Sample, stretch: int, rng: np.random.Generator) -> np.ndarray:
    dynamics = replace(dynamics_of(job), steps=stretch * dynamics_of(job).steps)

    def measure(indices: np.ndarray) -> np.ndarray:
        return sensitivities(dynamics, sample.take(indices).networks, job["entries"] == "links")

    return np.asarray(
        job.drive(Batches(measure, len(sample.values), rng), part=f"x{stretch}").results
    )


def run(job: Job) -> None:
    rng, splice = job.rng(), job.one("weights").summary["splice"]
    walked = sample = sample_of(job.one("samples"))
    for stored in job.read("tail_samples"):
        deep = sample_of(stored)
        sample = walked.take(~(walked.values < splice)).joined(deep.take(deep.values < splice))
    sample = _merge_copies(sample)
    job.write("gamma", {"gamma": _gamma(job, sample, 1, rng), **sample_columns(sample)})

    chosen = Sample.empty(*job.size)
    for side in (walked.values < 0, walked.values > 0):
        if job["horizons"] and side.any():
            chosen = chosen.joined(walked.take(side).resampled(_FOR_HORIZONS, rng))
    longer = {f"gamma_x{stretch}": _gamma(job, chosen, stretch, rng) for stretch in (2, 4)}
    job.write("horizon", {"lambda": chosen.values, **longer})
