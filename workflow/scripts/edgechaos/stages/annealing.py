"""One annealing run."""

import numpy as np

from edgechaos.model.response import Perturbation, make_probe
from edgechaos.sampling.annealing import Annealing
from edgechaos.stages.common import dynamics_of, objective_of
from edgechaos.stages.job import Job


def run(job: Job) -> None:
    change = Perturbation(job["norm"], job["draws"], job["entries"] == "links")
    probe, quench_at = (
        make_probe(dynamics_of(job), *job.size, change),
        round(job["quench"] * job["steps"]),
    )
    sampler = Annealing(
        objective_of(job), probe, *job.size, job["steps"], job["beta_slope"], quench_at, job.rng()
    )
    state = job.drive(sampler)
    history = {"Gamma": state.responses, "lambda": state.exponents, "accepted": state.accepted}
    job.write("annealing", {"step": np.arange(job["steps"] + 1), **history})
    last = {"Gamma": state.responses[-1:], "lambda": state.exponents[-1:]}
    job.write("annealed", {**last, **state.network._asdict()})
