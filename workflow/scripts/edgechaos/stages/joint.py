"""D(λ, γ), the small-γ networks, and every measured network with its probability."""

import pandas as pd

from edgechaos.analysis.joint import joint_density, small_gamma_rows
from edgechaos.stages.job import Job
from edgechaos.stages.populations import populations


def run(job: Job) -> None:
    densities, small, networks = [], [], []
    for case, population in populations(job):
        cells = joint_density(population)
        densities.append(pd.DataFrame({**case, **cells}))
        small += [{**case, **row} for row in small_gamma_rows(population, job["small"])]
        networks.append(
            population.networks.drop(columns="log_mass").assign(mass=population.mass[0])
        )
    job.write("joint_density", pd.concat(densities))
    job.write("small_gamma", pd.DataFrame(small))
    job.write("networks", pd.concat(networks))
