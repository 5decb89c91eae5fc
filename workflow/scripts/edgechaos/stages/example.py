"""γ of the annealed networks, and from all that were found, the network of Figure 5."""

from typing import Annotated, Any

import numpy as np

from edgechaos.engine.job import Job
from edgechaos.engine.stage import Stage
from edgechaos.model.dynamics import Dynamics

_STARTS = 8
_TUNED = "weights tuned towards the paper's λ and γ"


class Example(Stage):
    name = "example"
    about = "sizes"
    reads = ("networks", "annealed")
    writes = ("annealed_networks", "example")
    kernels = ("lambda", "gamma")

    dynamics: Dynamics
    entries: Annotated[str, "gamma.entries"]

    def run(self, job: Job) -> None:
        from edgechaos.analysis.example import (
            SIZE,
            all_found,
            alternation,
            choose,
            distance,
        )
        from edgechaos.analysis.frames import rows_of
        from edgechaos.model.lyapunov import exponents
        from edgechaos.model.network import Networks
        from edgechaos.model.orbit import orbits
        from edgechaos.model.sensitivity import sensitivities
        from edgechaos.sampling.approach import approach

        def links(row: Any) -> Networks:
            return Networks(*(np.array(row[n]).reshape(1, row["N"], -1) for n in Networks._fields))

        annealed, links_only = job.table("annealed"), self.entries == "links"
        rows = annealed.to_dict("records")
        annealed["gamma"] = [sensitivities(self.dynamics, links(r), links_only)[0] for r in rows]
        job.write("annealed_networks", annealed)
        found = all_found(job.table("networks"), annealed)
        papers = self.dynamics == Dynamics() and len(rows_of(found, SIZE)) > 0
        chosen = choose(found, papers)
        if papers:

            def measure(networks: Networks) -> dict[str, np.ndarray]:
                gamma = sensitivities(self.dynamics, networks, links_only)
                return {"lambda": exponents(self.dynamics, networks), "gamma": gamma}

            starts = rows_of(found, SIZE).assign(far=distance).nsmallest(_STARTS, "far")
            rng = np.random.default_rng(self.seed)
            stack = Networks(
                *map(np.concatenate, zip(*map(links, starts.to_dict("records")), strict=True))
            )
            best, network = approach(stack, measure, distance, rng)
            chosen = starts.iloc[[best]][chosen.columns.drop("chosen_as")].assign(
                **measure(network)
            )
            chosen = chosen.assign(weights=[network.weights.ravel()], chosen_as=_TUNED)
        (states,) = orbits(self.dynamics, links(chosen.iloc[0]))
        job.write("example", chosen.assign(phase=[alternation(states)]))
