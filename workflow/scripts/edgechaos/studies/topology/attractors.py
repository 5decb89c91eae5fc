"""The wiring and the attractor of one replica's measured networks."""

from typing import Any

from edgechaos.engine.cases import Case, Run
from edgechaos.engine.job import Job
from edgechaos.engine.stage import ReplicaStage
from edgechaos.stages.gamma import Gamma
from edgechaos.studies.topology.features import attractor, signs, wiring


class Attractors(ReplicaStage):
    name = "attractors"
    reads = ("gamma",)
    writes = ("features",)

    @staticmethod
    def cases(run: Run) -> dict[str, Case]:
        return Gamma.cases(run)

    @staticmethod
    def evaluations(case: Case) -> float:
        return 30 * case.config.production.samples

    def run(self, job: Job) -> None:
        from edgechaos.model.orbit import orbits
        from edgechaos.sampling.sample import Sample

        stored = job.one("gamma")
        networks = Sample.from_columns(stored, *self.size).networks
        columns: dict[str, Any] = {name: stored[name] for name in ("lambda", "gamma", "log_mass")}
        W = networks.matrices()
        columns |= wiring(W)
        if self.dynamics.signed:
            columns |= signs(W)
        domain = self.dynamics.local_map.domain
        found = [attractor(states, domain) for states in orbits(self.dynamics, networks)]
        columns |= {name: [each[name] for each in found] for name in found[0]}
        job.write("features", columns)
