"""The wiring and the attractor of one replica's measured networks."""

from edgechaos.analysis.features import attractor, wiring
from edgechaos.model.orbit import orbits
from edgechaos.stages.common import dynamics_of, sample_of
from edgechaos.stages.job import Job


def run(job: Job) -> None:
    stored = job.one("gamma")
    networks = sample_of(stored).networks
    found = [attractor(states) for states in orbits(dynamics_of(job), networks)]
    columns = {name: stored[name] for name in ("lambda", "gamma", "log_mass")}
    columns |= wiring(networks.matrices())
    job.write("features", columns | {name: [each[name] for each in found] for name in found[0]})
