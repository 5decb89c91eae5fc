"""γ of the annealed networks, and from all that were found, the network of Figure 5."""

from typing import Annotated, Any

import numpy as np

from edgechaos.engine.job import Job
from edgechaos.engine.stage import Stage
from edgechaos.model.dynamics import Dynamics


class Example(Stage):
    name = "example"
    reads = ("networks", "annealed")
    writes = ("annealed_networks", "example")
    kernels = ("lambda", "gamma")

    dynamics: Dynamics
    entries: Annotated[str, "gamma.entries"]

    def run(self, job: Job) -> None:
        from edgechaos.analysis.example import alternation, choose
        from edgechaos.model.network import Networks
        from edgechaos.model.orbit import orbits
        from edgechaos.model.sensitivity import sensitivities

        def links(row: Any) -> Networks:
            return Networks(*(np.array(row[n]).reshape(1, row["N"], -1) for n in Networks._fields))

        annealed, links_only = job.table("annealed"), self.entries == "links"
        rows = annealed.to_dict("records")
        annealed["gamma"] = [sensitivities(self.dynamics, links(r), links_only)[0] for r in rows]
        job.write("annealed_networks", annealed)
        chosen = choose(job.table("networks"), annealed, self.dynamics == Dynamics())
        (states,) = orbits(self.dynamics, links(chosen.iloc[0]))
        job.write("example", chosen.assign(phase=[alternation(states)]))
